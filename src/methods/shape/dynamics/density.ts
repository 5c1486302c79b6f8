/** The exact offset-normal density (2), (3), (10) for given parameters. */
import { checkCovariance } from "../../../data/covariance.js";
import { InputError } from "../../../data/errors.js";
import type { LandmarksInput } from "../../../data/landmarks.js";
import type { Rows } from "../../../numerics/row-matrices.js";
import { type Result, Run, type RunOptions } from "../../../runtime/run.js";
import { checkLandmarks } from "../configurations.js";
import { cyclicCovariance } from "./covariances.js";
import { checkExactSize, expectations } from "./likelihood.js";
import { preformOf, seriesOf } from "./series.js";
import { whiten } from "./whiten.js";

export interface OffsetNormalOptions extends RunOptions {
  baseline?: (string | number)[];
  /** A configuration for each time. */
  mean: number[][][];
  /** In the order of a fit's `spatialCovariance`. Default: isotropic, with sd 1. */
  spatialCovariance?: number[][];
  /** Default: independent times. */
  temporalCovariance?: number[][];
}

export interface OffsetNormalDensity extends Result {
  logLik: number;
  subjects: { id: string; logDensity: number }[];
}

export async function offsetNormalDensity(
  input: LandmarksInput,
  options: OffsetNormalOptions,
): Promise<OffsetNormalDensity> {
  const run = new Run(options);
  const { ids, times, order, frames } = seriesOf(
    checkLandmarks(input),
    options.baseline,
  );
  const { mean, spatialCovariance, temporalCovariance: sigmaT } = options;
  const isShape = (points: Rows): boolean =>
    points.length === order.length &&
    points.every((p) => p.length === 2 && p.every(Number.isFinite));
  if (mean?.length !== times.length || !mean.every(isShape))
    throw new InputError(
      `Option mean must hold ${times.length} configurations of ${order.length} planar landmarks.`,
    );
  if (spatialCovariance)
    checkCovariance(
      "spatialCovariance",
      spatialCovariance,
      2 * order.length - 2,
    );
  if (sigmaT) {
    checkCovariance("temporalCovariance", sigmaT, times.length);
    checkExactSize(order.length, times.length);
  }
  const data = whiten(frames, spatialCovariance ?? cyclicCovariance(order));
  const [{ logLik, subjects }] = await expectations(
    run,
    [{ data, mean: mean.map((points) => preformOf(points, order)), sigmaT }],
    run.finePrecision,
  );
  return run.finish({
    logLik,
    subjects: subjects.map((subject, n) => ({
      id: ids[n],
      logDensity: subject.logLik,
    })),
  });
}
