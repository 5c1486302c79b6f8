import { cells, FAMILY_FLAGS } from "../angles.js";
import { defineCommand } from "../command.js";
import { number } from "../flags.js";

export default defineCommand({
  name: "simulate direction",
  summary: "Simulate unit vectors",
  kind: "simulation",
  flags: { ...FAMILY_FLAGS, count: number("N", "rows (100)") },
  example: [
    "warpstat simulate direction --kappa 5 --a1 6 --out directions.csv",
  ],
  async run({ options }) {
    const { familyOf } = await import("../../methods/direction/families.js");
    const { simulationOutput } = await import("../simulation.js");
    const rows = familyOf(options).sample();
    return simulationOutput(options, () =>
      rows.map((row, i) => ({ id: String(i + 1), ...cells("x", row) })),
    );
  },
});
