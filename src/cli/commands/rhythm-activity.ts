import { outputTable } from "../flags.js";
import { defineRhythmCommand, savedTables } from "../rhythm-command.js";
import {
  CUT_POINTS_FLAG,
  RECORDING_FLAGS,
  SIMULATE_COHORT,
} from "../rhythm-flags.js";

export default defineRhythmCommand({
  name: "rhythm activity",
  summary: "Each subject's minutes by intensity, and their fragmentation",
  hasShards: true,
  flags: {
    ...CUT_POINTS_FLAG,
    saveDays: outputTable("also write each day's minutes"),
    ...RECORDING_FLAGS,
  },
  example: [
    SIMULATE_COHORT,
    "warpstat rhythm activity cohort.csv --cut-points 40,200,800",
  ],
  async run({ options, input }) {
    const { measureActivity } =
      await import("../../methods/rhythm/activity/activity.js");
    const result = await measureActivity(input.stream(), options);
    return {
      result,
      table: result.subjects,
      summary: [
        `Minutes are means over the days with ${result.validHours} hours of data.`,
      ],
      columns: [
        "id",
        "status",
        "validDays",
        "sedentaryMinutes",
        "lightMinutes",
        "mvpaMinutes",
        "astp",
        "satp",
        "flags",
      ],
      files: savedTables(options, { saveDays: result.days }),
      report: async () =>
        (await import("../../report/rhythm/activity.js")).activityReport(
          result,
        ),
    };
  },
});
