/** IS, IV, M10 and L5 (Van Someren and others, 1999), allowing for gaps. */
import { eachPiece } from "./epochs.js";
import type { Recording } from "./recording.js";

/** Sums and numbers of epochs in consecutive bins. */
export interface Binned {
  sum: Float64Array;
  count: Float64Array;
}

/** Bins of `width` hours, the first of which starts at `from`. */
export function binRows(
  { t, y, grid }: Recording,
  from: number,
  width: number,
  bins: number,
): Binned {
  const sum = new Float64Array(bins);
  const count = new Float64Array(bins);
  const add = (row: number, hours: number): void => {
    const bin = Math.floor((hours - from) / width + 1e-7);
    sum[bin] += y[row];
    count[bin]++;
  };
  if (!grid) t.forEach((hours, row) => add(row, hours));
  else {
    eachPiece(grid, Infinity, (row, start, length) => {
      for (let i = 0; i < length; i++)
        add(row + i, grid.origin + (start + i) * grid.epoch);
    });
  }
  return { sum, count };
}

/** Interdaily stability and intradaily variability. An empty bin is missing. */
export function stabilityOf(
  { sum, count }: Binned,
  binsPerDay: number,
): { is: number; iv: number } {
  const x = sum.map((total, i) => total / count[i]);
  const present = x.filter((value) => !Number.isNaN(value));
  const grandMean =
    present.reduce((total, value) => total + value, 0) / present.length;
  const byClock = {
    sum: new Float64Array(binsPerDay),
    count: new Float64Array(binsPerDay),
  };
  let [squares, differences, neighbours] = [0, 0, 0];
  x.forEach((value, i) => {
    if (Number.isNaN(value)) return;
    squares += (value - grandMean) ** 2;
    byClock.sum[i % binsPerDay] += value - grandMean;
    byClock.count[i % binsPerDay]++;
    if (!(count[i - 1] > 0)) return;
    differences += (value - x[i - 1]) ** 2;
    neighbours++;
  });
  // The sum of n_h (mean_h - mean)^2 over the hours of the day.
  const between = byClock.sum.reduce(
    (total, s, h) => total + (s * s) / (byClock.count[h] || 1),
    0,
  );
  return {
    is: between / squares,
    iv: differences / neighbours / (squares / present.length),
  };
}

export interface Window {
  mean: number;
  /** The first such window, and whether another equals it. */
  start: number;
  isTied: boolean;
}

/** The window with the highest (sign 1) or lowest (-1) mean over its non-empty bins. */
export function extremeWindow(
  { sum, count }: Binned,
  width: number,
  sign: number,
  wraps: boolean,
  competes?: (start: number) => boolean,
): Window {
  const bins = sum.length;
  const [totals, present] = [
    new Float64Array(bins + width + 1),
    new Int32Array(bins + width + 1),
  ];
  let largest = 0;
  for (let i = 0; i < bins + width; i++) {
    const bin = i < bins ? i : i - bins;
    const mean = count[bin] > 0 ? sum[bin] / count[bin] : 0;
    totals[i + 1] = totals[i] + mean;
    present[i + 1] = present[i] + Number(count[bin] > 0);
    largest = Math.max(largest, Math.abs(mean));
  }
  const rounding = 1e-11 * largest;
  const best = { mean: NaN, start: NaN, isTied: false };
  for (let start = 0; start < (wraps ? bins : bins - width + 1); start++) {
    if (competes && !competes(start)) continue;
    const mean =
      (totals[start + width] - totals[start]) /
      (present[start + width] - present[start]);
    const gain =
      Number.isNaN(best.mean) && !Number.isNaN(mean)
        ? Infinity
        : sign * (mean - best.mean);
    if (gain > rounding) Object.assign(best, { mean, start, isTied: false });
    else if (gain >= -rounding) best.isTied = true;
  }
  return best;
}

/** Adds whole days together. */
export function averageDay({ sum, count }: Binned, bins: number): Binned {
  const day = { sum: new Float64Array(bins), count: new Float64Array(bins) };
  for (let first = 0; first < sum.length; first += bins) {
    for (let b = 0; b < bins; b++) {
      day.sum[b] += sum[first + b];
      day.count[b] += count[first + b];
    }
  }
  return day;
}
