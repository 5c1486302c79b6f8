import { defineCommand } from "../command.js";
import {
  choice,
  inputFile,
  number,
  numbers,
  on,
  outputFile,
} from "../flags.js";

export default defineCommand({
  name: "simulate elastic",
  summary: "Simulate warped functions, or irregularly sampled plane curves",
  kind: "simulation",
  flags: {
    design: choice(
      ["functions", "spline", "mixture", "linear"],
      "warped peaks, noisy splines, mixed templates or linear effects (functions)",
    ),
    subjects: number("N", "curves (30)"),
    points: numbers(
      "N[,MOST]",
      "points of a curve (by design: 101; 30,50; 15,20; 10,15)",
    ),
    noise: number("SD", "the noise (by design: 0.1, 0.3, 0.4, 0)"),
    closed: on("closed plane curves"),
    templates: inputFile("for mixture: the two curves at x = -1 and x = 1"),
    truth: outputFile(
      "FILE.csv",
      "also write each subject's group or covariates",
    ),
  },
  example: [
    "warpstat simulate elastic --design mixture --subjects 11 --out fish.csv --truth x.csv",
  ],
  async run({ options, input }) {
    const { simulateElastic } =
      await import("../../methods/elastic/simulate.js");
    const { longTable, simulationOutput } = await import("../simulation.js");
    const templates = options.templates
      ? await input.curves(options.templates)
      : undefined;
    const { curves, covariates } = simulateElastic({ ...options, templates });
    return simulationOutput(options, () => longTable(curves), [
      [options.truth, () => covariates],
    ]);
  },
});
