import { type SleepScores } from "../../methods/rhythm/sleep/types.js";
import { number, outputTable } from "../flags.js";
import { defineRhythmCommand, savedTables } from "../rhythm-command.js";
import {
  ALGORITHM_FLAG,
  RECORDING_FLAGS,
  SIMULATE_COHORT,
} from "../rhythm-flags.js";

function* scoreRows(scores: SleepScores[]): Iterable<object> {
  for (const { id, t, asleep } of scores)
    for (let i = 0; i < t.length; i++) yield { id, t: t[i], asleep: asleep[i] };
}

export default defineRhythmCommand({
  name: "rhythm sleep",
  summary: "Each subject's sleep: timing, duration, efficiency and regularity",
  hasShards: true,
  flags: {
    ...ALGORITHM_FLAG,
    onsetMinutes: number("N", "of unbroken sleep start a period (5)"),
    wakeMinutes: number("N", "of unbroken waking end it (10)"),
    minPeriod: number("MINUTES", "the shortest period (160)"),
    maxPeriod: number("MINUTES", "the longest period (1440)"),
    minMoving: number("MINUTES", "with movement, that a period must have (0)"),
    saveNights: outputTable("also write each night"),
    savePeriods: outputTable("also write each sleep period"),
    saveScores: outputTable("also write each minute's score"),
    ...RECORDING_FLAGS,
  },
  example: [
    SIMULATE_COHORT,
    "warpstat rhythm sleep cohort.csv --save-periods periods.csv",
  ],
  async run({ options, input }) {
    const { scoreSleep } = await import("../../methods/rhythm/sleep/sleep.js");
    const { saveScores } = options;
    const { scores = [], ...result } = await scoreSleep(input.stream(), {
      ...options,
      keepScores: saveScores !== undefined,
    });
    return {
      result,
      table: result.subjects,
      summary: [
        "Means over each subject's nights. Times are clock hours; efficiency is in per cent.",
      ],
      columns: [
        "id",
        "status",
        "nights",
        "onset",
        "wake",
        "sleepMinutes",
        "efficiency",
        "sri",
        "flags",
      ],
      files: savedTables(options, {
        saveNights: result.nights,
        savePeriods: result.periods,
        saveScores: scoreRows(scores),
      }),
      report: async () =>
        (await import("../../report/rhythm/sleep.js")).sleepReport(result),
    };
  },
});
