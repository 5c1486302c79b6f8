/** What the fits and the regressions on the sphere share. */
import { InputError } from "../../../data/errors.js";
import { checkInteger } from "../../../data/options.js";
import {
  type Refits,
  refitSphere,
  type SphereModel,
} from "../../../kernels/direction/refit.js";
import { chiSquareQuantile } from "../../../numerics/distributions.js";
import { bootstrapInterval } from "../../../numerics/intervals.js";
import {
  eigenOf,
  inverseOf,
  lowerFactor,
  type Rows,
  scatterOf,
  times,
} from "../../../numerics/row-matrices.js";
import { finiteOrNull } from "../../../numerics/summaries.js";
import type { Run, RunOptions } from "../../../runtime/run.js";
import {
  type DirectionOptions,
  type Directions,
  warnIfUniform,
} from "../directions.js";
import { meanDirection, tangentAxes } from "../frames.js";
import { DEGREE, inNotation, type Notation } from "../notation.js";
import { informationAt } from "./maximise.js";

export interface SphereOptions extends RunOptions, DirectionOptions {
  /** Of intervals, cones and ellipses. Default 0.95. */
  level?: number;
}

export interface ScaledOptions extends SphereOptions {
  /** The tail weight, or how to choose it; "ks" is for a fit without covariates. Default "likelihood". */
  a1?: number | "likelihood" | "ks";
  /** The paper's unnormalised density, which reproduces its tables. It needs a number for a1. */
  asPrinted?: boolean;
  /** The frame of the fit, with its axes as columns. Default: the moment axes. */
  frame?: Rows;
  /** Replicates. Default 0. */
  bootstrap?: number;
}

/** The fields of every fit to independent directions. */
export interface Located {
  n: number;
  notation: Notation;
  /** A unit vector, and the same written as the data were. */
  mean: number[];
  direction: number[];
  /** If the data were declinations and inclinations. */
  dec?: number;
  inc?: number;
  logLik: number;
  level: number;
  /** The data as unit vectors. */
  vectors: Rows;
}

/** A confidence region of the mean. */
export interface Ellipse {
  /** In degrees, the longest first. */
  semiAxes: number[];
  /** Their directions, as unit vectors. */
  axes: Rows;
}

export interface Spread {
  bootstrapSe: number | null;
  low: number | null;
  high: number | null;
}

export function replicatesOf({ bootstrap = 0 }: ScaledOptions): number {
  return bootstrap === 0
    ? 0
    : checkInteger("bootstrap", bootstrap, { min: 2, max: 1e6 });
}

export function locate(
  { rows, notation }: Directions,
  mean: number[],
  logLik: number,
  level: number,
): Located {
  const direction = inNotation(mean, notation);
  const named = notation.kind === "geological" && {
    dec: direction[0],
    inc: direction[1],
  };
  return {
    n: rows.length,
    notation,
    mean,
    direction,
    ...named,
    logLik,
    level,
    vectors: rows,
  };
}

/** `spanned` is how many tangent directions the data must vary in. */
export function checkSample(
  run: Run,
  { rows, table }: Directions,
  least: number,
  spanned: number,
): void {
  if (rows.length < least)
    throw new InputError(
      `This fit needs at least ${least} directions, and ${table.source} has ${rows.length}.`,
    );
  const mean = meanDirection(rows);
  const tangent = tangentAxes(mean);
  const { values } = eigenOf(scatterOf(rows.map((y) => times(tangent, y))));
  if (!(values[spanned - 1] > 1e-14))
    throw new InputError(
      `The directions in ${table.source} ${values[0] > 1e-14 ? "lie on one great circle" : "are all the same or opposite"}, so their spread cannot be fitted.`,
    );
  warnIfUniform(run, rows);
  const opposed = times(rows, mean).filter((cosine) => cosine < -0.5).length;
  if (opposed > 0 && values[0] < 0.15)
    run.warn(
      `${opposed} of the directions point away from the mean. If polarities are mixed, reverse those rows first.`,
    );
}

/** An ellipse takes its estimated covariance as known. At 95% it covers about 85% with 10 directions. */
export function warnIfFew(run: Run, { length }: Rows): void {
  if (length < 25)
    run.warn(
      `With ${length} directions the confidence ellipse is too small, since it holds for large samples. The cone of direction vmf allows for a small one.`,
    );
}

/** From the covariance of the mean on the given tangent axes. */
export function ellipseOf(
  covariance: Rows,
  tangent: Rows,
  level: number,
): Ellipse {
  const { values, vectors } = eigenOf(covariance);
  const critical = chiSquareQuantile(level, values.length);
  return {
    semiAxes: values.map(
      (x) =>
        Math.asin(Math.min(1, Math.sqrt(critical * Math.max(0, x)))) / DEGREE,
    ),
    axes: vectors.map((v) =>
      tangent[0].map((_, j) =>
        v.reduce((total, x, k) => total + x * tangent[k][j], 0),
      ),
    ),
  };
}

/**
 * Estimates of spread are biased, and percentiles would double the bias, so it is corrected
 * (BCa without acceleration). A mean needs no correction, and its first entry lies at a bound.
 */
export function spreadOf(
  estimate: number,
  replicates: number[],
  level: number,
  isMean = false,
): Spread {
  const { se, low, high } = bootstrapInterval(
    { estimate, replicates: Float64Array.from(replicates) },
    level,
    isMean ? "percentile" : "bca",
  );
  return {
    bootstrapSe: finiteOrNull(se),
    low: finiteOrNull(low),
    high: finiteOrNull(high),
  };
}

export async function refit(
  run: Run,
  model: SphereModel,
  plan: Omit<Refits, "root">,
): Promise<Rows> {
  if (plan.replicates === 0) return [];
  const covariance = inverseOf(informationAt(model, plan.theta));
  const root = covariance && lowerFactor(covariance);
  const found = root ? await refitSphere(run, model, { ...plan, root }) : [];
  if (found.length < plan.replicates)
    run.warn(
      `${plan.replicates - found.length} of ${plan.replicates} bootstrap refits did not converge, and are left out.`,
    );
  return found;
}
