import { LEVEL_FLAG, number, on } from "../flags.js";
import { defineRhythmCommand } from "../rhythm-command.js";
import {
  MEASURE_FLAGS,
  RECORDING_FLAGS,
  SIMULATE_COHORT,
} from "../rhythm-flags.js";

export default defineRhythmCommand({
  name: "rhythm measures",
  summary: "Each subject's IS, IV, M10, L5 and relative amplitude",
  hasShards: true,
  flags: {
    ...MEASURE_FLAGS,
    perDay: on(
      "also M10 and L5 of each valid day; the table then has a row a day",
    ),
    bootstrap: number("B", "replicates of whole days, for intervals (0)"),
    ...LEVEL_FLAG,
    ...RECORDING_FLAGS,
  },
  example: [SIMULATE_COHORT, "warpstat rhythm measures cohort.csv"],
  async run({ options, input }) {
    const { measureRhythms } = await import("../../methods/rhythm/measures.js");
    const result = await measureRhythms(input.stream(), options);
    const days = result.subjects.flatMap(({ id, perDay = [] }) =>
      perDay.map((day) => ({ id, ...day })),
    );
    return {
      result,
      table: options.perDay ? days : result.subjects,
      columns: options.perDay
        ? undefined
        : [
            "id",
            "status",
            "is",
            "iv",
            "l5",
            "l5Start",
            "m10",
            "m10Start",
            "ra",
            "flags",
          ],
      report: async () =>
        (await import("../../report/rhythm/measures.js")).rhythmMeasuresReport(
          result,
        ),
    };
  },
});
