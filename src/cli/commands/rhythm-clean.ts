import type { Curve } from "../../data/curves.js";
import { displayCell } from "../../io/format.js";
import { outputTable } from "../flags.js";
import { defineRhythmCommand, savedTables } from "../rhythm-command.js";
import { RECORDING_FLAGS, SIMULATE_COHORT } from "../rhythm-flags.js";

function* longRows(curves: Curve[]): Iterable<object> {
  for (const { id, t, value } of curves)
    for (let i = 0; i < t.length; i++) yield { id, t: t[i], value: value[i] };
}

export default defineRhythmCommand({
  name: "rhythm clean",
  summary: "Show what the rhythm commands drop from each recording, and why",
  flags: {
    savePeriods: outputTable("also write each kept and dropped period"),
    saveRows: outputTable("also write the rows that are kept"),
    ...RECORDING_FLAGS,
  },
  example: [
    SIMULATE_COHORT,
    "warpstat rhythm clean cohort.csv --valid-hours 16 --min-days 3 --save-periods periods.csv",
  ],
  async run({ options, input }) {
    const { cleanRecordings } =
      await import("../../methods/rhythm/clean/clean.js");
    const { saveRows } = options;
    const { curves = [], ...result } = await cleanRecordings(input.stream(), {
      ...options,
      keepRows: saveRows !== undefined,
    });
    return {
      result,
      table: result.cleaning.subjects,
      summary: result.cleaning.flow.map(
        ({ step, recordings, hours }, k) =>
          `${k > 0 ? "Without: " : ""}${step}: ${recordings} recordings, ${displayCell(hours / 24)} days.`,
      ),
      columns: [
        "id",
        "status",
        "recordedHours",
        "notWornHours",
        "stillHours",
        "keptHours",
        "validDays",
        "flags",
      ],
      files: savedTables(options, {
        savePeriods: result.periods,
        saveRows: longRows(curves),
      }),
      report: async () =>
        (await import("../../report/rhythm/cleaning.js")).cleaningReport(
          result,
        ),
    };
  },
});
