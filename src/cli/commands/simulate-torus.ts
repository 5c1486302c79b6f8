import { cells, WRAPPED_NORMAL_FLAGS } from "../angles.js";
import { defineCommand } from "../command.js";
import { number } from "../flags.js";

export default defineCommand({
  name: "simulate torus",
  summary:
    "Simulate wrapped normal angles, in radians; by default with a random correlation",
  kind: "simulation",
  flags: {
    count: number("N", "rows (100)"),
    dimension: number("P", "angles in a row (2)"),
    sd: number("SD", "of each unwrapped angle (pi/4)"),
    condition: number("CN", "the correlation's condition number (20)"),
    ...WRAPPED_NORMAL_FLAGS,
  },
  example: [
    "warpstat simulate torus --count 300 --dimension 3 --out angles.csv",
  ],
  async run({ options }) {
    const { simulateWrappedNormal } =
      await import("../../methods/torus/simulate.js");
    const { simulationOutput } = await import("../simulation.js");
    const { rows, truth } = simulateWrappedNormal(options);
    const output = simulationOutput(options, () =>
      rows.map((row, i) => ({ id: String(i + 1), ...cells("a", row) })),
    );
    Object.assign(output.result, { truth });
    return output;
  },
});
