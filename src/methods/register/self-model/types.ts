/** Options and results of self-modelling registration. */
import type { Registration } from "../../../data/registration.js";
import type { Result, RunOptions } from "../../../runtime/run.js";
import type { ScoreClassifier } from "./classify.js";

export interface SelfModelOptions extends RunOptions {
  /** q, the warp components. Several are cross-validated. Default 2. */
  components?: number | number[];
  /** p, their quadratic B-splines. Several are cross-validated. Default 3 q. */
  basis?: number | number[];
  /** The most delimiter sets to try; all are tried if there are no more. Default 50. */
  starts?: number;
  /** Default 5. */
  folds?: number | "loo";
  /** "spline" fits a spline to the raw data, and gives covariances. */
  mean?: "pointwise" | "spline";
  /** Cubic B-splines of that mean. Default: a third of the points, from 6 to 20. */
  meanBasis?: number;
  /** Two labels, by id, to tell apart by one score. */
  groups?: Record<string, string>;
  /** Where a score divides the groups. Default 0. */
  threshold?: number;
  /** Landmark times by id, for the landmark baseline. */
  landmarkTimes?: Record<string, number[]>;
}

export interface SelfModelRegistration extends Registration, Result {
  /** The mean integrated squared error: (3), or (7) for a spline mean. */
  objective: number;
  objectiveWithoutWarping: number;
  trace: number[];
  iterations: number;
  converged: boolean;
  basis: number;
  /** Counted from 1: a component's splines run from one delimiter to before the next. */
  delimiters: number[];
  /** The rows of C. */
  coefficients: number[][];
  /** Each phi on the grid. */
  components: number[][];
  /** Scores are in units of time; positive is late. Constant curves are not in `ids`. */
  subjects: {
    id: string;
    status: "ok" | "constant";
    scale: number | null;
    scores: number[] | null;
  }[];
  crossValidation: {
    basis: number;
    components: number;
    objective: number;
    error: number;
  }[];
  baselines: { plainMean: number[]; landmarkMean: number[] | null };
  splineMean: {
    coefficients: number[];
    /** Of those, then of log(c_lk / c_l1) for each component's later splines. */
    covariance: number[][] | null;
    /** Of the template: for these curves, and for the population that they sample. */
    se: number[] | null;
    populationSe: number[] | null;
  } | null;
  classification: ScoreClassifier | null;
}
