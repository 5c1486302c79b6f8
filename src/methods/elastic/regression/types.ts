/** The options and results of elastic regression. */
import type { CovariateIdOption } from "../../../data/covariates.js";
import type { CurveInput } from "../../../data/curves.js";
import type { DesignColumn } from "../../../data/design.js";
import type { Cell, TableInput } from "../../../data/table.js";
import type { Result, RunOptions } from "../../../runtime/run.js";
import type { SplineOptions, SplineSettings } from "../spline-options.js";
import type { AlignedToMean } from "../template.js";

export const METHODS = [
  "quotient",
  "prealign-srv",
  "prealign-curve",
  "iterate-curve",
  "frechet",
] as const;

export const CRITICALS = ["hotelling", "chi-square", "bootstrap"] as const;
export type Critical = (typeof CRITICALS)[number];

export interface RegressionSettings extends SplineSettings {
  /**
   * "quotient" (default) aligns each curve to its own prediction. The "prealign"
   * methods align once, to the mean. The "curve" methods regress coordinates, not
   * SRVs. "frechet" fits a weighted mean for each value of the covariates.
   */
  method: (typeof METHODS)[number];
  /** Fit the SRVs of 100 "chords" (default), or the "exact" warped SRV. */
  fit: "chords" | "exact";
  /** Start from each curve's "own" times (default), or from its alignment to the "mean". */
  start: "own" | "mean";
  /** Rounds of aligning and fitting. */
  iterations: number;
}

export interface ElasticRegressionOptions
  extends
    RunOptions,
    CovariateIdOption,
    SplineOptions,
    Partial<Omit<RegressionSettings, keyof SplineSettings | "iterations">> {
  /** The rounds of every fit. Default 10. */
  maxIterations?: number;
  /** Such as "age + sex". Default: every column, with an intercept. */
  formula?: string;
  /** Further sets of curves of the same subjects. Their squared distances add. */
  parts?: readonly (readonly CurveInput[])[];
  /** Covariates at which to predict. */
  predict?: TableInput;
  /** Also fit the models with fewer terms. */
  subModels?: boolean;
  /** Refits for the test of no effect. Default 0. */
  permutations?: number;
  /** Refits on resampled subjects. Default 0. */
  bootstrap?: number;
  /** With a bootstrap: the error on the subjects not drawn, with each term left out. */
  outOfBag?: boolean;
  /** Of regions and tests. Default 0.95. */
  level?: number;
  /** Of tests and ellipses: "hotelling" (default), or the paper's "chi-square" or "bootstrap". */
  critical?: Critical;
  /** With a bootstrap: regions for predictions and coefficients. Default true; tests alone are quicker. */
  regions?: boolean;
  /** Centre regions on the "fit" (default), or on the replicates' elastic "mean". */
  around?: "fit" | "mean";
}

/** A curve for each part, each as rows of points at the result's times `t`. */
export type Curves = number[][][];

export interface Prediction {
  covariates: Record<string, Cell>;
  curves: Curves;
  /** The replicates' predictions within elastic distance `radius` of `centre`. */
  region?: { radius: number; centre: Curves; members: Curves[] };
}

export interface Effect {
  covariate: string;
  /** As it varies, with the others at their mean or commonest level. */
  predictions: Prediction[];
}

export interface LocalTest {
  /** Both count from 1. */
  part: number;
  basis: number;
  /** Of the replicates when they first settle, so not of the fit's `coefficients`. */
  mean: number[];
  covariance: number[][];
  critical: number | null;
  /** mean' covariance^-1 mean; null if the covariance is singular. */
  statistic: number | null;
  rejected: boolean;
}

/** The x with (x - center)' covariance^-1 (x - center) <= critical. A column's hold at once. */
export interface CoefficientEllipse {
  column: string;
  /** Both count from 1. */
  part: number;
  basis: number;
  center: number[];
  covariance: number[][];
  /** Null if there are too few subjects or replicates. */
  critical: number | null;
}

export interface CoefficientTest {
  column: string;
  /** With Bonferroni's correction over the local tests. */
  pValue: number | null;
  rejected: boolean;
  local: LocalTest[];
}

export interface SubModel {
  terms: string[];
  mse: number;
  rSquared: number | null;
  adjustedRSquared: number | null;
}

export interface Projection {
  effect: string;
  onto: string;
  /** The units of `onto` that come nearest to one unit of `effect`. */
  projection: number | null;
  /** In degrees. */
  angle: number | null;
}

export interface OutOfBag {
  /** null for the full model. */
  without: string | null;
  mse: number | null;
  /** The share of replicates in which leaving the term out raised the error. */
  shareWorse: number | null;
}

export interface RegressionPart extends Omit<AlignedToMean, "ids"> {
  /** [column][basis function][coordinate]. Frechet regression has none. */
  coefficients: number[][][] | null;
}

export interface ElasticRegression extends Result, RegressionSettings {
  ids: string[];
  dimension: number;
  columns: DesignColumn[];
  /** One for the curves, and one for each of option `parts`. */
  parts: RegressionPart[];
  /** Each subject's elastic distance to its prediction. */
  distances: number[];
  mse: number;
  /** Of the same method with an intercept alone. */
  nullMse: number;
  rSquared: number | null;
  adjustedRSquared: number | null;
  /** The mean squared distance before each round, on the working grid. */
  trace: number[];
  /** Whether the last round changed the coefficients' sum of squares by under 0.1%. */
  converged: boolean;
  t: number[];
  effects: Effect[];
  predictions: Prediction[];
  projections: Projection[];
  subModels?: SubModel[];
  permutation?: {
    permutations: number;
    pValue: number;
    rSquared: (number | null)[];
  };
  bootstrap?: {
    replicates: number;
    /** Resamples that could not identify the model, and were drawn again. */
    redrawn: number;
    level: number;
    critical: Critical;
    tests: CoefficientTest[];
    /** Empty without `regions`. */
    ellipses: CoefficientEllipse[];
    outOfBag?: OutOfBag[];
  };
}
