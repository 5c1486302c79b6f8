/**
 * The limit of the extended cosinor as beta grows: two levels and two edges.
 * Its loss has a local minimum at nearly every epoch, so no grid finds it.
 */
import { TWO_PI } from "../../numerics/angles.js";
import type { Bins } from "./rebin.js";

export interface SquareWave {
  low: number;
  high: number;
  /** Radians. */
  peak: number;
  halfWidth: number;
  /** The fall in the sum of squares from that about the mean. */
  gain: number;
}

/** The arc of bins with the largest sum of (y - threshold), by Kadane's scan. */
function bestArc(
  { count, mean }: Bins,
  threshold: number,
): [from: number, length: number] {
  let total = 0;
  let least = 0,
    leastAt = 0,
    most = 0,
    mostAt = 0;
  let rise = 0,
    riseFrom = 0,
    riseTo = 0;
  let fall = 0,
    fallFrom = 0,
    fallTo = 0;
  for (let b = 1; b <= mean.length; b++) {
    total += count[b - 1] * (mean[b - 1] - threshold);
    if (total - least > rise) {
      rise = total - least;
      riseFrom = leastAt;
      riseTo = b;
    }
    if (total - most < fall) {
      fall = total - most;
      fallFrom = mostAt;
      fallTo = b;
    }
    if (total < least) {
      least = total;
      leastAt = b;
    }
    if (total > most) {
      most = total;
      mostAt = b;
    }
  }
  // An arc that passes the origin is what the worst plain stretch leaves.
  return rise >= total - fall
    ? [riseFrom, riseTo - riseFrom]
    : [fallTo, mean.length - (fallTo - fallFrom)];
}

/** Alternates the best edges for given levels with the best levels for given edges. */
export function fitSquareWave(
  bins: Bins,
  n: number,
  firstThreshold: number,
): SquareWave | undefined {
  const size = bins.mean.length;
  let wave: SquareWave | undefined;
  let threshold = firstThreshold;
  for (let round = 0; round < 4; round++) {
    const [from, length] = bestArc(bins, threshold);
    let count = 0;
    let sum = 0;
    for (let b = from; b < from + length; b++) {
      const bin = b < size ? b : b - size;
      count += bins.count[bin];
      sum += bins.count[bin] * bins.mean[bin];
    }
    if (count === 0 || count === n) break;
    // The standardised values sum to 0.
    const [low, high] = [-sum / (n - count), sum / count];
    const peak = (TWO_PI * (from + (length - 1) / 2)) / size;
    wave = {
      low,
      high,
      peak,
      halfWidth: (Math.PI * length) / size,
      gain: sum * (high - low),
    };
    if (Math.abs((low + high) / 2 - threshold) < 0.01) break;
    threshold = (low + high) / 2;
  }
  return wave;
}
