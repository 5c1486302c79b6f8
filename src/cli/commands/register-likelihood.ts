import { InputError } from "../../data/errors.js";
import { invertWarp } from "../../data/registration.js";
import { displayCell } from "../../io/format.js";
import { defineCommand } from "../command.js";
import { choice, inputFile, number } from "../flags.js";
import { FPCA_FLAGS, readWarps, registrationOutput } from "../register.js";

export default defineCommand({
  name: "register likelihood",
  summary: "Register binary, count or Gaussian curves by likelihood",
  flags: {
    ...FPCA_FLAGS,
    warpBasis: number("KH", "cubic B-splines of each inverse warp (4)"),
    template: inputFile("a mean curve to register to, or one for each id"),
    freeEnds: choice(
      ["none", "start", "end", "both"],
      "for incomplete curves: ends that may move (none)",
    ),
    endPenalty: number("X", "the cost of changing such a curve's length (0)"),
    maxIterations: number("N", "rounds of the joint fit (10)"),
    truth: inputFile(
      "id,t,warp: true warps, to give the MISE of the inverse warps",
    ),
  },
  example: [
    "warpstat simulate register --design binary --subjects 30 --out active.csv --truth warps.csv",
    "warpstat register likelihood active.csv --mean-basis 5 --components 1 --truth warps.csv --out registered.csv",
  ],
  async run({ options, input }) {
    const { registerLikelihood } =
      await import("../../methods/register/likelihood/register.js");
    const { warpMise } = await import("../../methods/register/errors.js");
    const template = options.template
      ? await input.curves(options.template)
      : undefined;
    const truths = options.truth
      ? await readWarps(input, options.truth)
      : undefined;
    const fit = await registerLikelihood(await input.curves(), {
      ...options,
      template,
    });
    const lacking = truths && fit.ids.find((id) => !truths[id]);
    if (lacking)
      throw new InputError(
        `${options.truth} has no warp for subject ${lacking}.`,
      );
    const mise =
      truths &&
      warpMise(
        fit.inverseWarps,
        fit.ids.map((id) => invertWarp(truths[id])),
      );
    const result = { ...fit, mise };
    return {
      ...registrationOutput(result, [
        `Negative ${fit.family} log-likelihood: ${displayCell(fit.negLogLik)}, from ${displayCell(fit.trace[0])}.`,
        ...(mise === undefined
          ? []
          : [`MISE of the inverse warps: ${displayCell(mise)}.`]),
      ]),
      table: {
        *[Symbol.iterator]() {
          for (const { id, t, value, registeredTime } of fit.subjects)
            for (const [j, warp] of t.entries())
              yield { id, t: registeredTime[j], value: value[j], warp };
        },
      },
      report: async () =>
        (await import("../../report/register/likelihood.js")).likelihoodReport(
          fit,
        ),
    };
  },
});
