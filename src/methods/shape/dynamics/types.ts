/** Options and results of the offset-normal models. */
import type { Result, RunOptions } from "../../../runtime/run.js";

export const SPATIAL = ["isotropic", "cyclic", "complex", "general"] as const;
export const TEMPORAL = ["independent", "ar", "general"] as const;
export const LIKELIHOODS = ["auto", "exact", "recursive"] as const;

export interface Structure {
  trend: number | "free";
  spatial: (typeof SPATIAL)[number];
  temporal: (typeof TEMPORAL)[number];
  /** The AR order, or 0. */
  order: number;
  /** Independent errors count as "recursive" here, where the recursion is exact. */
  likelihood: "exact" | "recursive";
}

export interface ShapeDynamicsOptions extends RunOptions {
  /** The labels of two landmarks. Default: the first two. */
  baseline?: (string | number)[];
  /** The mean's degree in time, or a free mean for each time. Default 1; 0 for one time. */
  trend?: number | "free";
  /** The order of autoregressive errors. Default 0. */
  ar?: number;
  /** Sigma_S. Default "isotropic". */
  spatial?: Structure["spatial"];
  /** Sigma_T. Default "ar" if `ar` is given, else "independent". */
  temporal?: Structure["temporal"];
  /** Default "auto": exact where that is cheap. */
  likelihood?: (typeof LIKELIHOODS)[number];
  /** Default 3. */
  starts?: number;
  /** EM steps for a complex or general Sigma_S. Default 200. */
  maxIterations?: number;
  /** Steps to forecast. */
  forecast?: number;
  /** Leave out this many last times, forecast them and score the forecasts. */
  holdout?: number;
  /** Also fit the simpler models, for AICs and likelihood ratio tests. */
  compare?: boolean;
  /** A label for each subject, to test whether the groups share a mean. */
  groups?: readonly (string | number)[];
}

export interface ShapeTest {
  hypothesis: string;
  /** Under the hypothesis. */
  logLik: number;
  aic: number;
  statistic: number;
  df: number;
  p: number;
}

/** Bookstein coordinates, with the baseline at (0, 0) and (1, 0), in the user's order. */
export interface TimedShape {
  t: number;
  points: number[][];
}

export interface ShapeDynamics extends Result {
  labels: string[];
  baseline: string[];
  trend: number | "free";
  spatial: Structure["spatial"];
  temporal: Structure["temporal"];
  likelihood: "exact" | "recursive";
  /** A density of Bookstein coordinates: compare it only under one baseline. */
  logLik: number;
  /** Against the uniform law of shapes, whatever the baseline. */
  logLikRatioToUniform: number;
  parameterCount: number;
  aic: number;
  converged: boolean;
  /** EM steps on a complex or general Sigma_S. */
  iterations: number;
  ar: number[];
  /** The lag-one estimate from Procrustes residuals. */
  tangentAr: number | null;
  cyclicCorrelation: number | null;
  /** For each time, on the scale of the next two fields, as `offsetNormalDensity` takes it. */
  mean: number[][][];
  /** Of the landmarks less the first of the baseline: all x, then all y. */
  spatialCovariance: number[][];
  temporalCorrelation: number[][];
  /** `concentration` is kappa = size^2 / (4 sigma^2), for isotropic landmarks. */
  fitted: (TimedShape & { concentration: number })[];
  subjects: {
    id: string;
    /** Each frame's mean given the earlier ones. */
    conditionalMeans: TimedShape[];
    /** `rmse` is over the landmarks off the baseline. */
    forecasts: (TimedShape & { rmse: number | null })[];
  }[];
  tests: ShapeTest[];
  groups?: { id: string; logLik: number; fitted: TimedShape[] }[];
}
