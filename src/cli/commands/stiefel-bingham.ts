import { defineCommand } from "../command.js";
import { choice, number, on } from "../flags.js";
import { drawsFiles } from "../sampler.js";
import { FRAME_FLAGS, HAMILTONIAN_FLAGS, withoutDraws } from "../stiefel.js";
import { describeRun } from "../summary.js";

export default defineCommand({
  name: "stiefel bingham",
  summary: "Fit a Bingham or generalised Bingham law to frames",
  flags: {
    generalised: on(
      "a concentration for each column (the default for square frames)",
    ),
    constant: choice(
      ["series", "laplace"],
      "the Bingham law's normalising constant (series)",
    ),
    components: number(
      "K",
      "Bingham eigenvalues that are not 0 (the columns, or for axes the rows less 1; up to 3)",
    ),
    ...HAMILTONIAN_FLAGS,
    warmup: number("N", "iterations of each chain that are dropped (500)"),
    targetAcceptance: number("P", "what NUTS tunes its step size to (0.9)"),
    ...FRAME_FLAGS,
  },
  example: [
    "warpstat simulate frames --design bingham --columns 1 --concentration 10,4 --out axes.csv",
    "warpstat stiefel bingham axes.csv --chains 2",
  ],
  async run({ options, input }) {
    const { fitBingham } =
      await import("../../methods/stiefel/models/bingham.js");
    const frames = await input.matrices();
    const result = await fitBingham(frames, options);
    return {
      result: withoutDraws(result),
      table: result.parameters,
      summary: [
        `${frames.ids.length} frames in ${describeRun(result.run)}, with ${result.diagnostics.divergences} divergences.`,
      ],
      files: await drawsFiles(options.saveDraws, result.draws),
      report: async () =>
        (await import("../../report/stiefel/laws.js")).binghamReport(result),
    };
  },
});
