import { displayCell } from "../../io/format.js";
import { defineCommand } from "../command.js";
import { number, off, on } from "../flags.js";
import { AVB_FLAGS, avbFiles, registrationOutput } from "../register.js";
import { drawsFiles, SAMPLER_FLAGS } from "../sampler.js";

export default defineCommand({
  name: "register variational",
  summary: "Register and smooth curves by variational Bayes, then by MCMC",
  flags: {
    ...AVB_FLAGS,
    center: off("leave the mean warp as it is"),
    mcmc: on(
      "also sample, for credible bands; any of the next flags implies it",
    ),
    ...SAMPLER_FLAGS,
    warmup: number("N", "iterations of each chain that are dropped (200)"),
    draws: number("N", "draws kept from each chain (500)"),
  },
  example: [
    "warpstat simulate register --subjects 10 --points 31 --out curves.csv",
    "warpstat register variational curves.csv --out registered.csv",
  ],
  async run({ options, input }) {
    const { registerVariational } =
      await import("../../methods/register/variational/register.js");
    const { chains, warmup, draws, thin, saveDraws } = options;
    const mcmc =
      options.mcmc ??
      [chains, warmup, draws, thin, saveDraws].some((x) => x !== undefined);
    const fit = await registerVariational(await input.curves(), {
      ...options,
      ...(await avbFiles(options, input)),
      mcmc,
    });
    const { posterior } = fit;
    const result = {
      ...fit,
      parameters: posterior?.parameters,
      posterior: posterior && { ...posterior, draws: undefined },
    };
    return {
      ...registrationOutput(result, [
        `Bound ${displayCell(fit.bound)} after ${fit.trace.length} sweeps.`,
        ...(options.noisy
          ? [`Noise variance: ${displayCell(fit.noiseVariance)}.`]
          : []),
      ]),
      files: await drawsFiles(saveDraws, posterior?.draws ?? {}),
      report: async () =>
        (
          await import("../../report/register/variational.js")
        ).variationalReport(fit),
    };
  },
});
