/** The non-parametric measures of one subject. */
import type { Days } from "../../kernels/rhythm/windows.js";
import { streamKey } from "../../numerics/random.js";
import { finiteOrNull, range, sum } from "../../numerics/summaries.js";
import type { Run } from "../../runtime/run.js";
import { VALID_HOURS } from "./coverage.js";
import type { MeasureOptions, SubjectMeasures } from "./measures-types.js";
import type { Subject } from "./measures.js";
import {
  averageDay,
  type Binned,
  binRows,
  stabilityOf,
} from "./nonparametric.js";
import { type Recording, spanOf } from "./recording.js";
import { widthOf, type WindowSettings, windowsOf } from "./windows.js";

export type Settings = Required<
  Pick<MeasureOptions, "binMinutes" | "bootstrap" | "level">
> &
  Pick<MeasureOptions, "threshold" | "perDay"> &
  WindowSettings;

/** Periods of 24 hours from the first epoch, so that all but the last are whole. */
function daysOf(
  run: Run,
  id: string,
  { sum: sums, count }: Binned,
  bins: number,
  settings: Settings,
): Days {
  const first = count.findIndex((epochs) => epochs > 0);
  const starts = range(Math.ceil((count.length - first) / bins))
    .map((day) => first + day * bins)
    .filter((start) => count.subarray(start, start + bins).some(Boolean));
  const byBin = (values: Float64Array): Float64Array[] =>
    range(bins).map((bin) => {
      const offset = (bin - (first % bins) + bins) % bins;
      return Float64Array.from(starts, (start) => values[start + offset] ?? 0);
    });
  return {
    key: streamKey(run.seed, "day bootstrap", id),
    sums: byBin(sums),
    counts: byBin(count),
    mostActive: widthOf(settings.activeHours, bins),
    leastActive: widthOf(settings.restHours, bins),
  };
}

export function measure(
  run: Run,
  row: SubjectMeasures,
  recording: Recording,
  settings: Settings,
): Subject {
  const { t, grid, step } = recording;
  const [origin, span] = [grid?.origin ?? t[0], spanOf(recording)];
  const width = settings.binMinutes / 60;
  const { is, iv } = stabilityOf(
    binRows(recording, origin, width, Math.ceil(span / width) + 1),
    1440 / settings.binMinutes,
  );
  // The average day keeps the epochs; irregular times go into minutes.
  const bins =
    grid && Number.isInteger(+(24 / step).toFixed(6))
      ? Math.round(24 / step)
      : 1440;
  const firstDay = Math.floor(origin / 24 + 1e-9);
  const dayCount = Math.ceil((origin + span) / 24 - firstDay);
  const all = binRows(recording, 24 * firstDay, 24 / bins, dayCount * bins);
  const { windows, flags } = windowsOf(averageDay(all, bins), settings, {
    wraps: true,
    step,
  });
  Object.assign(row, windows);
  row.flags.push(...flags);
  if (!row.flags.includes("days-piled"))
    Object.assign(row, { is: finiteOrNull(is), iv: finiteOrNull(iv) });
  if (settings.perDay) {
    row.perDay = range(dayCount).flatMap((d) => {
      const [daySum, count] = [all.sum, all.count].map((values) =>
        values.subarray(d * bins, (d + 1) * bins),
      );
      const isValid = sum(count) * step >= VALID_HOURS - 1e-9;
      return isValid
        ? [
            {
              day: firstDay + d + 1,
              ...windowsOf({ sum: daySum, count }, settings, {
                wraps: false,
                step,
              }).windows,
            },
          ]
        : [];
    });
  }
  return {
    row,
    days:
      settings.bootstrap > 0 && span >= 48 - 1e-9
        ? daysOf(run, row.id, all, bins, settings)
        : undefined,
  };
}
