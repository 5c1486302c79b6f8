import { defineCommand } from "../command.js";
import { number } from "../flags.js";
import {
  LANDMARK_SIMULATION_FLAGS,
  landmarkRows,
  SIMULATE_SHAPES,
} from "../shape.js";

export default defineCommand({
  name: "simulate shapes",
  summary: "Simulate landmark configurations that change with age",
  kind: "simulation",
  flags: { ...LANDMARK_SIMULATION_FLAGS, dimension: number("D", "2 or 3 (2)") },
  example: [SIMULATE_SHAPES],
  async run({ options }) {
    const { simulateShapes } = await import("../../methods/shape/simulate.js");
    const { simulationOutput } = await import("../simulation.js");
    const specimens = simulateShapes(options);
    return simulationOutput(options, () => landmarkRows(specimens));
  },
});
