import { cells } from "../angles.js";
import { defineCommand } from "../command.js";
import { number, numbers } from "../flags.js";

export default defineCommand({
  name: "simulate torus-pca",
  summary: "Simulate angles, in radians, near a wrapped subspace",
  kind: "simulation",
  flags: {
    count: number("N", "rows (500)"),
    dimension: number("P", "angles in a row (5)"),
    lengths: numbers("X,...", "of the loadings (2,1.5)"),
    noise: number("SD", "of each angle (pi/8)"),
  },
  example: [
    "warpstat simulate torus-pca --count 300 --dimension 3 --out angles.csv",
  ],
  async run({ options }) {
    const { simulateTorusPca } =
      await import("../../methods/torus/simulate.js");
    const { simulationOutput } = await import("../simulation.js");
    const { rows, truth } = simulateTorusPca(options);
    const output = simulationOutput(options, () =>
      rows.map((row, i) => ({ id: String(i + 1), ...cells("a", row) })),
    );
    Object.assign(output.result, { truth });
    return output;
  },
});
