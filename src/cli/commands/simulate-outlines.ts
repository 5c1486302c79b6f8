import { toCurves } from "../../data/curves.js";
import { defineCommand } from "../command.js";
import { number } from "../flags.js";
import { SIMULATE_OUTLINES } from "../shape.js";

export default defineCommand({
  name: "simulate outlines",
  summary: "Simulate closed outlines, with noise and missing arcs",
  kind: "simulation",
  flags: {
    subjects: number("N", "outlines (3)"),
    points: number("N", "points round a whole outline (20)"),
    noise: number("SD", "the noise of each coordinate, at radius 1 (0.01)"),
    gap: number("SHARE", "the share of each outline that is missing (0)"),
  },
  example: [SIMULATE_OUTLINES],
  async run({ options }) {
    const { simulateOutlines } =
      await import("../../methods/shape/simulate.js");
    const { longTable, simulationOutput } = await import("../simulation.js");
    const curves = toCurves(simulateOutlines(options));
    return simulationOutput(options, () => longTable(curves));
  },
});
