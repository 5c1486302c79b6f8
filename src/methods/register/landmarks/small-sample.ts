/**
 * Resampling m curves takes their covariance as known, with divisor m. These widen
 * a normal limit to Student's or Hotelling's, which is exact for normal curves.
 */
import {
  chiSquareQuantile,
  normalCdf,
  tQuantile,
} from "../../../numerics/distributions.js";
import { bootstrapDf, hotellingQuantile } from "../../../numerics/hotelling.js";
import type { ConfidenceBars, Ellipse } from "./types.js";

export interface Resampling {
  curves: number;
  replicates: number;
  level: number;
}

/** With fewer curves, the spread of (time, amplitude) cannot bound an ellipse. */
export const FEWEST_CURVES = 4;

function widening(
  { curves, replicates, level }: Resampling,
  dimension: number,
): number {
  const df = bootstrapDf(curves - 1, replicates);
  return Math.sqrt(
    ((curves / (curves - 1)) * hotellingQuantile(level, dimension, df)) /
      chiSquareQuantile(level, dimension),
  );
}

export function widenedEllipse(ellipse: Ellipse, by: Resampling): Ellipse {
  return { ...ellipse, radius: ellipse.radius * widening(by, 2) };
}

export function widenedBars(
  bars: ConfidenceBars,
  by: Resampling,
): ConfidenceBars {
  const { curves, replicates } = by;
  const pointwise = widening(by, 1);
  // Each time keeps the chance of an error that the multiplier gave it.
  const z = Math.max(1, Math.min(5, bars.multiplier));
  const simultaneous =
    (Math.sqrt(curves / (curves - 1)) *
      tQuantile(normalCdf(z), bootstrapDf(curves - 1, replicates))) /
    z;
  return {
    ...bars,
    pointwise: bars.pointwise.map((width) => width * pointwise),
    simultaneous: bars.simultaneous.map((width) => width * simultaneous),
    multiplier: bars.multiplier * simultaneous,
  };
}
