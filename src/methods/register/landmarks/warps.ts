/** Warps through landmarks (Wang and Gasser, 1998, Def. 2.5). */
import type { Curve } from "../../../data/curves.js";
import { InputError } from "../../../data/errors.js";
import { interpolate } from "../../../numerics/interpolation.js";
import { firstAtLeast, mean } from "../../../numerics/summaries.js";

export const WARP_KINDS = ["linear", "spline", "shift"] as const;
export type WarpKind = (typeof WARP_KINDS)[number];

/** Cubic Hermite pieces whose slopes, harmonic means of the chords', keep them rising. */
function monotone(
  from: number[],
  to: number[],
  at: ArrayLike<number>,
): Float64Array {
  const chords = from
    .slice(1)
    .map((x, k) => (to[k + 1] - to[k]) / (x - from[k]));
  const slopes = from.map(
    (_, k) =>
      2 / (1 / (chords[k - 1] ?? chords[k]) + 1 / (chords[k] ?? chords[k - 1])),
  );
  return Float64Array.from(at, (t) => {
    const k = Math.max(0, Math.min(chords.length, firstAtLeast(from, t)) - 1);
    const gap = from[k + 1] - from[k];
    const u = (t - from[k]) / gap;
    const bend =
      (1 - u) * (slopes[k] - chords[k]) - u * (slopes[k + 1] - chords[k]);
    return (1 - u) * to[k] + u * to[k + 1] + gap * u * (1 - u) * bend;
  });
}

/** Takes the mean landmarks to a curve's own, and ends to ends unless it only shifts. */
export function landmarkWarp(
  kind: WarpKind,
  grid: ArrayLike<number>,
  centre: number[],
  t: ArrayLike<number>,
  own: number[],
): (at: ArrayLike<number>) => Float64Array {
  if (kind === "shift")
    return (at) =>
      Float64Array.from(at).map((x) => x + mean(own) - mean(centre));
  const from = [grid[0], ...centre, grid[grid.length - 1]];
  const to = [t[0], ...own, t[t.length - 1]];
  return (at) =>
    kind === "linear" ? interpolate(from, to, at) : monotone(from, to, at);
}

/** Shifted times, brought back into a periodic curve's cells. */
export function wrapped(t: Float64Array, times: Float64Array): Float64Array {
  const step = (t.at(-1)! - t[0]) / (t.length - 1);
  const period = step * t.length;
  return times.map(
    (x) => x - period * Math.floor((x - t[0] + step / 2) / period),
  );
}

export const inOrder = (times: number[]): boolean =>
  times.every((x, r) => x > (r ? times[r - 1] : -Infinity));

/** Each curve's supplied landmarks, with NaN for those that are missing. */
export function suppliedTimes(
  curves: Curve[],
  given: Record<string, (number | null)[]>,
): number[][] {
  const count = Object.values(given).reduce(
    (most, { length }) => Math.max(most, length),
    0,
  );
  if (count === 0)
    throw new InputError("Option landmarkTimes has no landmarks.");
  return curves.map(({ id, t }) =>
    Array.from({ length: count }, (_, r) => {
      const time = given[id]?.[r] ?? NaN;
      if (typeof time !== "number" || time <= t[0] || time >= t.at(-1)!)
        throw new InputError(
          `Subject ${id}: landmark ${r + 1} is at ${time}, not strictly between ${t[0]} and ${t.at(-1)}.`,
        );
      return time;
    }),
  );
}
