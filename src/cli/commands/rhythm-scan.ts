import { interval, number } from "../flags.js";
import { defineRhythmCommand } from "../rhythm-command.js";
import {
  RECORDING_FLAGS,
  SIMULATE_COHORT,
  TRANSFORM_FLAG,
} from "../rhythm-flags.js";

export default defineRhythmCommand({
  name: "rhythm scan",
  summary: "Find the period at which each subject's cosinor fits best",
  hasShards: true,
  flags: {
    periods: interval("hours (20..28)"),
    step: number("HOURS", "between periods (0.1)"),
    harmonics: number("H", "harmonics of the cosinor (1)"),
    ...TRANSFORM_FLAG,
    ...RECORDING_FLAGS,
  },
  example: [
    SIMULATE_COHORT,
    "warpstat rhythm scan cohort.csv --periods 22..26",
  ],
  async run({ options, input }) {
    const { scanPeriods } = await import("../../methods/rhythm/scan.js");
    const result = await scanPeriods(input.stream(), options);
    return {
      result,
      table: result.subjects.map(({ spectrum, ...row }) => row),
      report: async () =>
        (await import("../../report/rhythm/scan.js")).periodScanReport(result),
    };
  },
});
