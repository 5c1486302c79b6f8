import { defineCommand } from "../command.js";
import { choice, number, numbers, outputFile } from "../flags.js";
import { frameRows, numbered } from "../stiefel.js";

export default defineCommand({
  name: "simulate spiked",
  summary: "Simulate rows whose covariance has a few large eigenvalues",
  kind: "simulation",
  flags: {
    design: choice(
      ["pca", "sparse", "shared", "identical", "unrelated", "dynamic"],
      "one sample, groups, or periods (pca)",
    ),
    variables: number("P", "columns (10)"),
    count: number("N", "rows in each group or period (50)"),
    groupCount: number("K", "groups (5)"),
    times: number("T", "for dynamic: periods (5)"),
    spikes: numbers("L,...", "eigenvalues above a noise of 1 (25,9)"),
    concentration: numbers(
      "A,...",
      "for dynamic: the diagonal of A = B (30,15,...)",
    ),
    truth: outputFile("FILE.csv", "also write the true frames"),
  },
  example: [
    "warpstat simulate spiked --design sparse --variables 20 --out rows.csv",
  ],
  async run({ options }) {
    const { simulateSpiked } =
      await import("../../methods/stiefel/simulate-rows.js");
    const { simulationOutput } = await import("../simulation.js");
    const { rows, groups, truth } = await simulateSpiked(options);
    const column = options.design === "dynamic" ? "period" : "group";
    const table = (): object[] =>
      rows.map((row, i) => ({
        ...(truth.length > 1 && { [column]: groups[i] }),
        ...numbered("x", row),
      }));
    return simulationOutput(options, table, [
      [options.truth, () => frameRows(truth.map(({ frame }) => frame))],
    ]);
  },
});
