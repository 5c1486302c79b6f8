import { defineCommand } from "../command.js";
import { number, outputFile } from "../flags.js";

export default defineCommand({
  name: "simulate rhythm",
  summary: "Simulate a cohort's activity counts around extended cosinors",
  kind: "simulation",
  flags: {
    subjects: number("N", "subjects (100)"),
    days: number("D", "days for each (7)"),
    epoch: number("SECONDS", "the length of an epoch (60)"),
    noise: number("SD", "noise in log(1 + count) (1)"),
    autocorrelation: number("R", "of the noise, one minute apart (0.7)"),
    truth: outputFile("FILE.csv", "also write each subject's true parameters"),
  },
  example: ["warpstat simulate rhythm --subjects 20 --days 3 --out cohort.csv"],
  async run({ options }) {
    const { generateRhythms } =
      await import("../../methods/rhythm/simulate.js");
    const { longTable, simulationOutput } = await import("../simulation.js");
    const cohort = generateRhythms(options);
    function* rounded(): typeof cohort {
      // Four decimals of an hour are enough to recover any epoch.
      for (const subject of cohort)
        yield {
          ...subject,
          t: subject.t.map((t) => Math.round(t * 1e4) / 1e4),
        };
    }
    const truth = (): object[] =>
      Array.from(cohort, ({ id, truth }) => ({ id, ...truth }));
    return simulationOutput(options, () => longTable(rounded()), [
      [options.truth, truth],
    ]);
  },
});
