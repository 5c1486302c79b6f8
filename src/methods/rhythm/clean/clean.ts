/** The cleaning step by itself. */
import type { Curve } from "../../../data/curves.js";
import { type Result, Run, type RunOptions } from "../../../runtime/run.js";
import { type Cohort, mapCohort } from "../cohort.js";
import { warnOfUnusable } from "../statuses.js";
import { type CleanOptions, cleanSettingsFrom } from "./settings.js";
import type { Cleaning, WearPeriod } from "./types.js";

export interface CleanRecordingsOptions extends RunOptions, CleanOptions {
  /** Also return the rows that are kept, which holds the whole cohort in memory. */
  keepRows?: boolean;
}

export interface CleanRecordings extends Result {
  cleaning: Cleaning;
  /** Each recording's kept and dropped time. */
  periods: WearPeriod[];
  /** With `keepRows`: the recordings that were not left out, as the methods see them. */
  curves?: Curve[];
}

/** What every rhythm method would drop from these recordings, and why. */
export async function cleanRecordings(
  cohort: Cohort,
  options: CleanRecordingsOptions = {},
): Promise<CleanRecordings> {
  const settings = cleanSettingsFrom(options);
  const run = new Run(options);
  const { rows, cleaning } = await mapCohort(run, cohort, settings, {
    prepare: ({ account: { id, status }, periods, t, value, unit }) => ({
      id,
      status,
      periods: periods(),
      curve:
        options.keepRows && status === "ok"
          ? { id, t, value, dimension: 1, unit }
          : undefined,
    }),
    size: ({ periods }) => 64 + 8 * periods.length,
    finish: async (batch) => batch,
  });
  warnOfUnusable(run, rows);
  return run.finish({
    cleaning,
    periods: rows.flatMap(({ periods }) => periods),
    ...(options.keepRows && {
      curves: rows.flatMap(({ curve }) => curve ?? []),
    }),
  });
}
