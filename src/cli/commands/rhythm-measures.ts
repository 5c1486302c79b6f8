import { defineCommand } from "../command.js";
import { LEVEL_FLAG, number, on } from "../flags.js";
import { RECORDING_FLAGS, SIMULATE_COHORT } from "../rhythm-flags.js";

export default defineCommand({
  name: "rhythm measures",
  summary: "Each subject's IS, IV, M10, L5 and relative amplitude",
  hasShards: true,
  flags: {
    binMinutes: number("N", "the bins of IS and IV (60)"),
    activeHours: number("H", "the most active window (10)"),
    restHours: number("H", "the least active window (5)"),
    threshold: number("X", "count an epoch as 1 above this, and else as 0"),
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
