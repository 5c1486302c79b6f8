/**
 * Warp steps follow slopes or curvatures, where a little noise outweighs the signal
 * and traps the warps at their start. So rough curves start from a fit to smoothed ones.
 */
import type { Curve } from "../../data/curves.js";
import { evenGrid, interpolate } from "../../numerics/interpolation.js";
import { dot, firstAtLeast, mean, range } from "../../numerics/summaries.js";
import { smootherFrom } from "./landmarks/smooth.js";
import { smoothAll } from "./landmarks/smoother.js";

const PILOT_POINTS = 41;

/** The mean square of divided differences, scaled so that white noise gives its variance. */
function differenceVariance({ t, value }: Curve, order: number): number {
  const span = t.at(-1)! - t[0];
  const offsets = range(order + 1);
  return mean(
    range(t.length - order).map((j) => {
      const weights = offsets.map((a) =>
        offsets.reduce(
          (w, b) => (a === b ? w : (w * span) / (t[j + a] - t[j + b])),
          1,
        ),
      );
      return dot(weights, value.subarray(j)) ** 2 / dot(weights, weights);
    }),
  );
}

/** The share of the curves' squared first or second differences that is noise. */
export function noiseShare(curves: Curve[], order: 1 | 2): number {
  // On few points a sharp feature cannot be told from noise.
  const long = curves.filter(({ t }) => t.length >= 20);
  if (long.length < curves.length / 2) return 0;
  const [total, noise] = [order, 6].map((k) =>
    mean(long.map((curve) => differenceVariance(curve, k))),
  );
  return noise / total || 0;
}

/** Kernel estimates on a coarse grid, smooth enough for second derivatives. */
export function smoothedCoarsely(curves: Curve[]): Curve[] {
  const points = Math.min(
    PILOT_POINTS,
    curves.reduce((most, { t }) => Math.max(most, t.length), 0),
  );
  const timesFor = (t: Float64Array): Float64Array =>
    Float64Array.from(evenGrid(t[0], t.at(-1)!, points));
  const smoother = smootherFrom(curves, { kernel: "triweight" }, 2);
  const step = mean(curves.map(({ t }) => t.at(-1)! - t[0])) / PILOT_POINTS;
  const bandwidth = Math.max(smoother.bandwidth, 3 * step);
  return smoothAll(curves, { ...smoother, bandwidth }, timesFor).map(
    (value, i) => ({
      ...curves[i],
      t: timesFor(curves[i].t),
      value: Float64Array.from(value),
    }),
  );
}

/**
 * A cubic through noisy points overshoots where two of them are close, so these
 * are interpolated linearly, or averaged where a step of the grid holds several.
 */
export function roughOnGrid({ t, value }: Curve, points: number): number[] {
  const grid = evenGrid(t[0], t.at(-1)!, points);
  const half = (grid[1] - grid[0]) / 2;
  return Array.from(interpolate(t, value, grid), (y, k) => {
    const cell = value.subarray(
      firstAtLeast(t, grid[k] - half),
      firstAtLeast(t, grid[k] + half),
    );
    return cell.length > 2 ? mean(cell) : y;
  });
}
