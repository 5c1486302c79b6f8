/** Elastic spline means of sparse or irregular curves (Steyer, Stoecker and Greven, 2023). */
import type { CurveInput } from "../../data/curves.js";
import { checkChoice } from "../../data/options.js";
import { pointwiseMean, type Warp } from "../../data/registration.js";
import { EFFORTS } from "../../kernels/elastic/placement.js";
import { mean } from "../../numerics/summaries.js";
import { type Result, Run, type RunOptions } from "../../runtime/run.js";
import { type FitRule, fitSpline, RULES } from "./fit-spline.js";
import { checkStopping, type Stopping } from "./karcher.js";
import {
  firstTimings,
  placeAll,
  searchesAfresh,
  type Timing,
} from "./placing.js";
import { centroidOf, type Polygon, toPolygons } from "./polygon.js";
import { relativeChange } from "./rules.js";
import {
  asRows,
  basisOf,
  checkSpline,
  drawingTimes,
  checkTimes,
  type SplineOptions,
  type SplineSettings,
} from "./spline-options.js";
import {
  centredCurve,
  integrate,
  splineCurve,
  splineTarget,
} from "./targets.js";
import { describePlacements } from "./template.js";

export interface ElasticMeanOptions
  extends RunOptions, SplineOptions, Stopping {
  /**
   * What the spline is fitted to: each edge's SRV at its "midpoint" (default if
   * smooth), the same "weighted" by its interval, the SRVs of "chords" between the
   * knots (default for polygons), or the "exact" warped SRV, which always descends.
   */
  fit?: FitRule;
}

export interface SplineMean extends SplineSettings {
  fit: FitRule;
  dimension: number;
  /** Of the SRV, a row for each basis function. */
  coefficients: number[][];
  /** The average of the curves' centres, at which the mean is placed. */
  centre: number[];
  /** The mean, point after point; `evaluateElasticMean` gives other times. */
  mean: { t: number[]; value: number[]; dimension: number };
  /** Of a closed mean: the distance between its ends over its length. */
  gap: number | null;
  ids: string[];
  distances: number[];
  /** From the mean's time to each curve's. */
  warps: Warp[];
  /** The mean's time for each vertex of each curve. */
  vertexTimes: number[][];
  meanSquaredDistance: number;
  /** The objective of the first fit and of each round, on the working grid. */
  trace: number[];
  iterations: number;
  converged: boolean;
}

export interface ElasticMean extends Result, SplineMean {}

/** Rounds without a real gain after which the objective counts as settled. */
const PATIENCE = 3;

/** The mean at times from 0 to 1, a row for each. */
export function evaluateElasticMean(
  fit: Pick<SplineMean, keyof SplineSettings | "coefficients" | "centre">,
  times: ArrayLike<number>,
): number[][] {
  const curveAt = (at: number[]): Float64Array =>
    splineCurve(basisOf(fit), fit.coefficients.flat(), at);
  const points = asRows(
    centredCurve(curveAt, fit.knots, checkTimes(times)),
    fit.centre.length,
  );
  return points.map((point) => point.map((x, c) => x + fit.centre[c]));
}

export async function splineMean(
  run: Run,
  polygons: Polygon[],
  options: ElasticMeanOptions,
): Promise<SplineMean> {
  const settings = checkSpline(options, polygons);
  const { closed } = settings;
  const fit = checkChoice(
    "fit",
    options.fit ?? (settings.spline === "smooth" ? "midpoint" : "chords"),
    RULES,
  );
  const { maxIterations, tolerance } = checkStopping({
    maxIterations: options.maxIterations,
    tolerance: options.tolerance ?? 1e-3,
  });
  const basis = basisOf(settings);
  const { dimension } = polygons[0];
  const trace: number[] = [];
  let converged = false;

  // Only the exact rule is sure to descend, so the best round is kept.
  const best = await run.quietly(async (progress) => {
    let timings = await firstTimings(
      run,
      polygons,
      closed && maxIterations > 0,
    );
    let kept!: { coefficients: Float64Array; timings: Timing[] };
    let previous: Float64Array | undefined;
    for (let round = 0; round <= maxIterations && !converged; round++) {
      progress("averaging", round, maxIterations + 1);
      const coefficients = fitSpline(run, basis, fit, polygons, timings);
      const target = splineTarget(basis, coefficients);
      const placings = polygons.map((polygon, i) => ({
        target,
        polygon,
        previous: timings[i],
      }));
      const placed = await placeAll(
        run,
        placings,
        closed,
        EFFORTS.working,
        !searchesAfresh(round),
      );
      const objective = mean(placed.map(({ squared }) => squared));
      if (round === 0 || objective < Math.min(...trace))
        kept = { coefficients, timings: placed };
      trace.push(objective);
      const settled =
        Math.min(...trace) >=
        (1 - tolerance) * Math.min(...trace.slice(0, -PATIENCE));
      converged = settled && relativeChange(previous!, coefficients) < 0.01;
      [timings, previous] = [placed, coefficients];
    }
    return kept;
  });
  if (!converged && maxIterations > 0)
    run.warn(
      `The mean had not settled after ${maxIterations} rounds; the best one is given. Raise option maxIterations, or set option fit to exact.`,
    );

  const target = splineTarget(basis, best.coefficients);
  const placings = polygons.map((polygon, i) => ({
    target,
    polygon,
    previous: best.timings[i],
  }));
  const placed = await placeAll(run, placings, closed, EFFORTS.fine);
  const coefficients = asRows(best.coefficients, dimension);
  const centre = pointwiseMean(
    polygons.map(({ value }) => centroidOf(value, dimension)),
  );
  const t = drawingTimes(settings);
  return {
    ...settings,
    fit,
    dimension,
    coefficients,
    centre,
    mean: {
      t,
      value: evaluateElasticMean(
        { ...settings, coefficients, centre },
        t,
      ).flat(),
      dimension,
    },
    gap: closed
      ? Math.hypot(...integrate(target, [1])) / (target.srv.length || 1)
      : null,
    ...describePlacements(polygons, placed, closed),
    meanSquaredDistance: mean(placed.map(({ squared }) => squared)),
    trace,
    iterations: trace.length - 1,
    converged,
  };
}

/** The spline curve with the least mean squared elastic distance to the curves. */
export async function elasticMean(
  curves: readonly CurveInput[],
  options: ElasticMeanOptions = {},
): Promise<ElasticMean> {
  const run = new Run(options);
  return run.finish(
    await splineMean(run, toPolygons(run, curves, options, true), options),
  );
}
