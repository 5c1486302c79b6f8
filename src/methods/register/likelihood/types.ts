/** Options and results of registration by likelihood. */
import type { CurveInput } from "../../../data/curves.js";
import type { Registration } from "../../../data/registration.js";
import type { Result, RunOptions } from "../../../runtime/run.js";

type Family = "gaussian" | "bernoulli" | "poisson" | "gamma";

export interface FunctionalPcaOptions extends RunOptions {
  /** Default: "bernoulli" if every value is 0 or 1, else "gaussian". */
  family?: Family | "binomial";
  /** Cubic B-splines of the mean and of each component. Default 8, or more if Gaussian curves need them. */
  meanBasis?: number;
  /** Default 2. With 0, the default for counts, curves go to one template. */
  components?: number;
  /** Takes the fewest components that explain this share of the variance. */
  varianceShare?: number;
  /** Joins the two ends of the mean and the components smoothly. */
  periodic?: boolean;
}

export interface LikelihoodOptions extends FunctionalPcaOptions {
  /** Cubic B-splines of each inverse warp, the intercept included. Default 4. */
  warpBasis?: number;
  /** One curve for all, or one with each subject's id, on the scale of the mean. */
  template?: readonly CurveInput[];
  /** For incomplete curves: ends that may move. Default "none". */
  freeEnds?: "none" | "start" | "end" | "both";
  /** The cost, for each point, of a squared relative change in length. Default 0. */
  endPenalty?: number;
  /** Rounds of the joint fit. Default 10. */
  maxIterations?: number;
}

export interface FunctionalComponents {
  /** 100 even times. Eigenfunctions have unit Euclidean length on them. */
  grid: number[];
  /** On the link scale. */
  mean: number[];
  eigenfunctions: number[][];
  eigenvalues: number[];
  scores: number[][];
  scoreCovariances: number[][][];
  /** Each subject's probability or mean curve. */
  fitted: number[][];
  /** The inverse link of the mean, and of the mean +- one sd of each component. */
  display: { mean: number[]; plus: number[][]; minus: number[][] };
  noiseVariance: number | null;
  /** The variational lower bound of the log-likelihood. */
  bound: number;
  boundTrace: number[];
  converged: boolean;
}

export interface FunctionalPca extends FunctionalComponents, Result {
  ids: string[];
  family: Family;
  meanBasis: number;
  negLogLik: number;
}

export interface LikelihoodRegistration extends Registration, Result {
  family: Family;
  meanBasis: number;
  /** Of the final fit. Half the residual sum of squares for Gaussian curves. */
  negLogLik: number;
  /** Before any warping, then after each warp step. */
  trace: number[];
  iterations: number;
  converged: boolean;
  subjects: {
    id: string;
    status: "ok" | "constant" | "too-few-points" | "not-converged";
    negLogLik: number;
    /** The inverse warp's spline coefficients. */
    beta: number[];
    /** The observations in time order, without missing ones. */
    t: number[];
    value: number[];
    registeredTime: number[];
  }[];
  fpca: FunctionalComponents | null;
}
