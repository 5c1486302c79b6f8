import { defineCommand } from "../command.js";
import { choice, number, outputFile } from "../flags.js";

export default defineCommand({
  name: "simulate circadian",
  summary:
    "Simulate log activity whose amplitude and acrophase depend on covariates",
  kind: "simulation",
  flags: {
    subjects: number("N", "subjects (30)"),
    epochs: number("T", "five-minute epochs for each (1000)"),
    noise: number("SD", "of each epoch (0.5)"),
    design: choice(
      ["tutorial", "text"],
      "with an intercept, or without (tutorial)",
    ),
    saveCovariates: outputFile(
      "FILE.csv",
      "write the covariates here (default: as further columns)",
    ),
    truth: outputFile("FILE.csv", "also write the true effects"),
  },
  example: [
    "warpstat simulate circadian --out cohort.csv --save-covariates people.csv --truth truth.csv",
  ],
  async run({ options }) {
    const { simulateCircadian } =
      await import("../../methods/rhythm/regress/simulate.js");
    const { longTable, simulationOutput } = await import("../simulation.js");
    const { curves, covariates, truth } = simulateCircadian(options);
    function* table(): Iterable<object> {
      for (const [i, curve] of curves.entries()) {
        const further = options.saveCovariates ? {} : covariates[i];
        for (const row of longTable([curve])) yield { ...row, ...further };
      }
    }
    return simulationOutput(options, table, [
      [options.saveCovariates, () => covariates],
      [options.truth, () => truth],
    ]);
  },
});
