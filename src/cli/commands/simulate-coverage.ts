import { defineCommand } from "../command.js";
import { choice, number, on } from "../flags.js";

export default defineCommand({
  name: "simulate coverage",
  summary:
    "How often the ellipse of register landmarks covers a simulated peak",
  kind: "simulation",
  flags: {
    design: choice(
      ["peak", "peak-wide"],
      "Table 1 or Table 2 of Wang and Gasser (peak)",
    ),
    subjects: number("M", "curves (20)"),
    points: number("N", "points of a curve (by design: 100, 200)"),
    runs: number("K", "simulated samples (500)"),
    bootstrap: number("B", "bootstrap replicates of each (200)"),
    level: number("P", "the nominal coverage (0.9)"),
    trueLandmarks: on("use the true landmarks, and no search"),
  },
  example: ["warpstat simulate coverage --runs 50"],
  async run({ options }) {
    const { landmarkCoverage } =
      await import("../../methods/register/landmarks/coverage.js");
    const result = await landmarkCoverage(options);
    const { ellipseCoverage, rectangleCoverage, meanDistance, meanArea } =
      result;
    return {
      result,
      table: [{ ellipseCoverage, rectangleCoverage, meanDistance, meanArea }],
    };
  },
});
