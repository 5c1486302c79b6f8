import { defineCommand } from "../command.js";
import { number } from "../flags.js";
import {
  LANDMARK_SIMULATION_FLAGS,
  landmarkRows,
  SIMULATE_SERIES,
} from "../shape.js";

export default defineCommand({
  name: "simulate shape-series",
  summary: "Simulate planar landmarks over time, with AR(1) errors",
  kind: "simulation",
  flags: {
    ...LANDMARK_SIMULATION_FLAGS,
    times: number("T", "visits of each subject (8)"),
    ar: number("PHI", "the AR(1) coefficient (0.5)"),
    df: number("DF", "Student t innovations (default: Gaussian)"),
  },
  example: [SIMULATE_SERIES],
  async run({ options }) {
    const { simulateShapeSeries } =
      await import("../../methods/shape/simulate.js");
    const { simulationOutput } = await import("../simulation.js");
    const frames = simulateShapeSeries(options);
    return simulationOutput(options, () => landmarkRows(frames));
  },
});
