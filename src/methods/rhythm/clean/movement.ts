/** Where a recording changes, and the spells in which it does not. */
import {
  median,
  quantileOfSorted,
  sorted,
} from "../../../numerics/summaries.js";
import type { Bins, Span } from "./bins.js";

/** Anybody who wore the device has ten hours among which the median one is lively. */
const BUSIEST_HOURS = 10;
/** With long epochs more hours are taken, since the largest few changes are bursts. */
const LEAST_CHANGES = 60;
/** A change under this share of a busy hour's is sensor noise; turning in bed is larger. */
const NOISE_SHARE = 0.05;
/** A noisier sensor shows itself in the quietest hours. Its changes seldom pass four times their mean. */
const NOISY = { quantile: 0.05, times: 4, mostShare: 0.15 };
/** Hours. No sleep lasts so long, and a day with handling at its ends still holds it. */
const DAY_LONG = 22;
/** Hours. A longer gap in the rows ends a spell. */
const LONGEST_GAP = 0.5;

export interface Movement {
  /** The number of movements before each bin. */
  before: Int32Array;
  /** The spells between movements that last an hour or more. */
  spells: Span[];
  /** The bins in a day-long window, and the most movements that one holds. */
  window: number;
  most: number;
}

/** The largest change between epochs that is not movement. */
function noiseOf({ mean, width }: Bins): number {
  const perHour = Math.max(1, Math.round(1 / width));
  const hours = new Float64Array(Math.ceil((mean.length - 1) / perHour));
  for (let h = 0, i = 1; h < hours.length; h++) {
    let change = 0;
    for (const end = Math.min(i + perHour, mean.length); i < end; i++)
      change += Math.abs(mean[i] - mean[i - 1]);
    hours[h] = change / perHour;
  }
  const ordered = sorted(hours);
  const busiest = Math.max(BUSIEST_HOURS, Math.ceil(LEAST_CHANGES / perHour));
  const busy = median(ordered.subarray(-busiest));
  const hiss = NOISY.times * quantileOfSorted(ordered, NOISY.quantile);
  return Math.max(NOISE_SHARE * busy, Math.min(hiss, NOISY.mostShare * busy));
}

export function movementIn(bins: Bins): Movement {
  const { t, mean, width } = bins;
  const noise = noiseOf(bins);
  const least = Math.max(2, Math.round(1 / width));
  const longestStep = LONGEST_GAP + width;
  const n = mean.length;
  const before = new Int32Array(n + 1);
  const spells: Span[] = [];
  let from = 0;
  for (let i = 1, count = 0; i < n; i++) {
    const moves = +(Math.abs(mean[i] - mean[i - 1]) > noise);
    before[i + 1] = count += moves;
    const ends = moves | +(t[i] - t[i - 1] > longestStep);
    if (i - from >= least && ends) spells.push({ from, to: i });
    // Without a branch, which the processor would often guess wrong.
    from += ends * (i - from);
  }
  if (n - from >= least) spells.push({ from, to: n });
  const window = Math.round(DAY_LONG / width);
  let most = 0;
  for (let i = 0; i + window <= n; i++) {
    const moves = before[i + window] - before[i + 1];
    if (moves > most) most = moves;
  }
  return { before, spells, window, most };
}
