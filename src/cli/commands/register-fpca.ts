import { displayCell } from "../../io/format.js";
import { defineCommand } from "../command.js";
import { FPCA_FLAGS } from "../register.js";
import { describeRun } from "../summary.js";

export default defineCommand({
  name: "register fpca",
  summary: "Functional PCA of binary or Gaussian curves, without warping",
  flags: FPCA_FLAGS,
  example: [
    "warpstat simulate register --design binary --out active.csv",
    "warpstat register fpca active.csv --components 1",
  ],
  async run({ options, input }) {
    const { functionalPca } =
      await import("../../methods/register/likelihood/components.js");
    const result = await functionalPca(await input.curves(), options);
    return {
      result,
      table: result.ids.map((id, i) => ({
        id,
        ...Object.fromEntries(
          result.scores[i].map((score, k) => [`score${k + 1}`, score]),
        ),
      })),
      summary: [
        `${result.ids.length} curves in ${describeRun(result.run)}; bound ${displayCell(result.bound)}.`,
        `Eigenvalues, which depend on the grid of 100 points: ${result.eigenvalues.map((x) => displayCell(x)).join(", ")}.`,
      ],
      report: async () =>
        (
          await import("../../report/register/likelihood.js")
        ).functionalPcaReport(result),
    };
  },
});
