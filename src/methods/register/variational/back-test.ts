/**
 * The paper's bands take the seen part's warp as known, and amplitude and phase as
 * independent. Forecasting the complete curves from the same times shows all errors at once.
 */
import type { Curve } from "../../../data/curves.js";
import { interpolateCubic } from "../../../numerics/cubic-spline.js";
import { tQuantile } from "../../../numerics/distributions.js";
import { interpolate } from "../../../numerics/interpolation.js";
import { dot, range } from "../../../numerics/summaries.js";
import { type Forecaster, lengthOf, type Path } from "./forecaster.js";

const MOST_CURVES = 60;
export const FEWEST_CURVES = 4;

export interface BackTest {
  curve: Curve;
  truth: Path;
  forecast: Path;
}

/** Each complete curve is cut to these times from its start, and left out of the laws. */
export async function backTest(
  forecaster: Forecaster,
  elapsed: Float64Array,
  candidates: number[],
): Promise<BackTest[]> {
  const { curves, paths, fit } = forecaster;
  const longer = range(curves.length)
    .filter((i) => lengthOf(curves[i]) > elapsed.at(-1)!)
    .sort((i, j) => (curves[i].id < curves[j].id ? -1 : 1));
  if (longer.length < FEWEST_CURVES) return [];
  const count = Math.min(longer.length, MOST_CURVES);
  const chosen = range(count).map(
    (k) => longer[Math.floor((k * longer.length) / count)],
  );
  const parts = chosen.map((i) => {
    const t = elapsed.map((x) => curves[i].t[0] + x);
    const value = Float64Array.from(
      interpolateCubic(curves[i].t, curves[i].value, t),
      (y) => y / fit.unit,
    );
    return { seen: { t, value }, laws: forecaster.laws(i) };
  });
  const pieces = await forecaster.register(parts, candidates);
  return chosen.map((i, k) => ({
    curve: curves[i],
    truth: paths[i],
    forecast: forecaster.extend(pieces[k], parts[k].laws)(),
  }));
}

/** In the data's units, at times from the start. A curve that has ended keeps its last value. */
export function curveErrors(
  { curve, forecast }: BackTest,
  unit: number,
  elapsed: number[],
): number[] {
  const truth = interpolate(
    curve.t,
    curve.value,
    elapsed.map((x) => curve.t[0] + x),
  );
  return Array.from(
    interpolate(forecast.elapsed, forecast.values, elapsed),
    (y, j) => y * unit - truth[j],
  );
}

/** The half-width of a prediction interval for one more error like these. */
export function reachOf(errors: number[], level: number): number {
  if (errors.length === 0) return 0;
  return (
    tQuantile((1 + level) / 2, errors.length) *
    Math.sqrt(dot(errors, errors) / errors.length)
  );
}
