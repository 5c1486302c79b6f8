/** Grids, and piecewise linear functions on them. */
import { firstAtLeast } from "./summaries.js";

/** `count` evenly spaced numbers, with both ends exact. */
export function evenGrid(from: number, to: number, count: number): number[] {
  return Array.from({ length: count }, (_, i) =>
    i > 0 && i === count - 1
      ? to
      : from + ((to - from) * i) / Math.max(1, count - 1),
  );
}

/** 0, then the running sums. */
export function cumulative(steps: ArrayLike<number>): Float64Array {
  const sums = new Float64Array(steps.length + 1);
  for (let i = 0; i < steps.length; i++) sums[i + 1] = sums[i] + steps[i];
  return sums;
}

/**
 * The polygon through `values` (points of `dimension` numbers) at the times `at`.
 * It is constant beyond its ends. Times may repeat: a jump is taken just after
 * its time, except at the last time, which gives the last point.
 */
export function interpolate(
  t: ArrayLike<number>,
  values: ArrayLike<number>,
  at: ArrayLike<number>,
  dimension = 1,
): Float64Array {
  const result = new Float64Array(at.length * dimension);
  const last = t.length - 1;
  for (let k = 0, above = 0; k < at.length; k++) {
    const x = at[k];
    if (x >= t[last]) above = last;
    else if (!(above > 0 && t[above - 1] < x && x <= t[above]))
      above = firstAtLeast(t, x);
    const below = Math.max(0, above - 1);
    const back =
      x >= t[above] || above === 0 ? 0 : (t[above] - x) / (t[above] - t[below]);
    for (let c = 0; c < dimension; c++) {
      const high = values[above * dimension + c];
      result[k * dimension + c] =
        high + back * (values[below * dimension + c] - high);
    }
  }
  return result;
}

/** Slopes by central differences, one-sided at the ends. */
export function centralDifferences(
  t: ArrayLike<number>,
  values: ArrayLike<number>,
  dimension = 1,
): Float64Array {
  return Float64Array.from(values, (_, k) => {
    const [i, c] = [Math.floor(k / dimension), k % dimension];
    const [low, high] = [Math.max(i - 1, 0), Math.min(i + 1, t.length - 1)];
    return (
      (values[high * dimension + c] - values[low * dimension + c]) /
      (t[high] - t[low])
    );
  });
}
