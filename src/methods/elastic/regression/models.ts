/** What is linear in the covariates: the SRV, or the curve's coordinates. */
import { evenGrid } from "../../../numerics/interpolation.js";
import type { SplineBasis } from "../../../numerics/splines.js";
import type { Run } from "../../../runtime/run.js";
import type { Timing } from "../placing.js";
import { centred, type Polygon } from "../polygon.js";
import {
  addMoments,
  chordDesign,
  exactSample,
  pointsOnGrid,
  solverFor,
} from "../rules.js";
import { basisOf } from "../spline-options.js";
import {
  centredCurve,
  closedTarget,
  splineCurve,
  splineTarget,
  type Target,
  velocityTarget,
} from "../targets.js";
import { chordProjector } from "./chords.js";
import type { RegressionSettings } from "./types.js";

export type ModelSettings = Omit<RegressionSettings, "start" | "iterations">;

export interface Model {
  basis: SplineBasis;
  /** One aligned curve's least-squares coefficients. All curves share a grid, so these are regressed. */
  project(polygon: Polygon, timing: Timing): Float64Array;
  target(coefficients: Float64Array): Target;
}

const onCurveLevel = ({ method }: ModelSettings): boolean =>
  method.endsWith("curve");

/** The centred curve of one row's coefficients. */
export function curveOf(
  settings: ModelSettings,
  coefficients: ArrayLike<number>,
  times: number[],
): Float64Array {
  const basis = basisOf(settings, Number(onCurveLevel(settings)));
  const curveAt = (at: number[]): Float64Array =>
    onCurveLevel(settings)
      ? basis.evaluate(coefficients, at, 0, coefficients.length / basis.size)
      : splineCurve(basis, coefficients, at);
  return centredCurve(curveAt, settings.knots, times);
}

export function makeModel(run: Run, settings: ModelSettings): Model {
  const { closed, knots } = settings;
  const basis = basisOf(settings, Number(onCurveLevel(settings)));
  // 100 chords, as in the authors' software, or more if the basis needs them.
  const chords = 100 * Math.ceil(basis.size / (basis.degree === 0 ? 100 : 60));
  const grid = evenGrid(0, 1, chords + 1);
  const design = onCurveLevel(settings)
    ? { times: grid, weights: grid.map(() => 1) }
    : chordDesign(grid);
  const onGrid = solverFor(
    run,
    basis,
    basis.crossProducts(design.times, design.weights),
  );
  const onInterval = solverFor(run, basis, basis.gram());
  const byChords =
    !onCurveLevel(settings) && chordProjector(basis, grid, onGrid);
  return {
    basis,
    project(polygon, timing) {
      const isExact = settings.fit === "exact" && timing.target;
      if (byChords && !isExact) return byChords(polygon, timing);
      const moments = new Float64Array(basis.size * polygon.dimension);
      if (isExact)
        return onInterval(
          addMoments(
            basis,
            exactSample(polygon, timing as Required<Timing>),
            moments,
          ),
        );
      const value = centred(polygon.value, polygon.dimension);
      const values = pointsOnGrid({ ...polygon, value }, timing, grid, closed);
      return onGrid(addMoments(basis, { ...design, values }, moments));
    },
    target(coefficients) {
      if (!onCurveLevel(settings))
        return (closed ? closedTarget : splineTarget)(basis, coefficients);
      return velocityTarget(knots, basis.degree > 1, (times) =>
        basis.evaluate(
          coefficients,
          times,
          1,
          coefficients.length / basis.size,
        ),
      );
    },
  };
}

/** The sum of weights[i] vectors[i]. Vectors of weight 0 need not exist. */
export function combine(
  weights: ArrayLike<number>,
  vectors: ArrayLike<number>[],
): Float64Array {
  const total = new Float64Array(vectors.find(Boolean)!.length);
  for (let i = 0; i < vectors.length; i++) {
    const [vector, weight] = [vectors[i], weights[i]];
    if (!vector) continue;
    for (let k = 0; k < total.length; k++) total[k] += weight * vector[k];
  }
  return total;
}
