/** A recording in quarters of an hour: day by day, and as its average day. */
import type { Curve } from "../../../data/curves.js";
import { finiteOrNull, range, sum } from "../../../numerics/summaries.js";
import { averageDay, binRows } from "../nonparametric.js";
import { type Recording, spanOf } from "../recording.js";

export const DAY_BINS = 96;
const MOST_DAYS_SHOWN = 14;
const CENTRES = Float64Array.from(
  range(DAY_BINS),
  (b) => (24 * (b + 0.5)) / DAY_BINS,
);

export interface Actogram {
  id: string;
  /** For each of the first clock days, each bin's mean on the transformed scale. */
  days: (number | null)[][];
}

/** A bin that no day has lies on the line between its neighbours, round the clock. */
function filled(means: Float64Array): Float64Array {
  const at = (bin: number): number => means[(bin + DAY_BINS) % DAY_BINS];
  return means.map((mean, bin) => {
    if (!Number.isNaN(mean)) return mean;
    const [back, on] = [-1, 1].map((way) =>
      range(DAY_BINS).find((k) => !Number.isNaN(at(bin + way * k)))!,
    );
    return (on * at(bin - back) + back * at(bin + on)) / (back + on);
  });
}

/** A triangular average round the clock. Elastic distances would otherwise match the noise. */
function smoothed(means: Float64Array, minutes: number): Float64Array {
  const reach = minutes / (1440 / DAY_BINS) / 2 + 1;
  const weights = range(DAY_BINS).map((k) =>
    Math.max(0, reach - Math.min(k, DAY_BINS - k)),
  );
  const total = sum(weights);
  return means.map((_, bin) =>
    weights.reduce(
      (mean, w, k) => mean + (w * means[(bin + k) % DAY_BINS]) / total,
      0,
    ),
  );
}

export function daysOf(
  recording: Recording,
  smoothMinutes: number,
): { average: Curve; actogram(): Actogram } {
  const { id, grid, t } = recording;
  const origin = grid?.origin ?? t[0];
  const firstDay = Math.floor(origin / 24 + 1e-9);
  const count = Math.ceil((origin + spanOf(recording)) / 24 - firstDay - 1e-9);
  const all = binRows(
    recording,
    24 * firstDay,
    24 / DAY_BINS,
    count * DAY_BINS,
  );
  const day = averageDay(all, DAY_BINS);
  const meanAt = (bin: number): number | null =>
    finiteOrNull(all.sum[bin] / all.count[bin]);
  return {
    average: {
      id,
      t: CENTRES,
      value: smoothed(
        filled(day.sum.map((total, b) => total / day.count[b])),
        smoothMinutes,
      ),
      dimension: 1,
    },
    actogram: () => ({
      id,
      days: range(Math.min(count, MOST_DAYS_SHOWN)).map((d) =>
        range(DAY_BINS).map((b) => meanAt(d * DAY_BINS + b)),
      ),
    }),
  };
}
