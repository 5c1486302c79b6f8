/** Options and results of size-and-shape regression. */
import type { CovariateIdOption } from "../../../data/covariates.js";
import type { TableInput } from "../../../data/table.js";
import type { Result, RunOptions } from "../../../runtime/run.js";
import type { ChainOptions } from "../../mcmc/options.js";
import type { Draws, ParameterSummary } from "../../mcmc/summary.js";

export const SAMPLERS = ["quaternion", "euler"] as const;

export interface ShapeRegressionOptions
  extends RunOptions, ChainOptions, CovariateIdOption {
  /** Default: every covariate. "1" is the constant model. */
  formula?: string;
  /** Further formulas, to rank by the information criteria. */
  compare?: string[];
  /** The gamma prior of kappa. Defaults 0.001 and 1000, or 1e4 over the residual sum of squares if that is more. */
  priorShape?: number;
  priorScale?: number;
  /** F_0 of the rotations' matrix Fisher prior. Default 0, the uniform law. */
  priorRotation?: number[][];
  /** "euler" is the paper's, which mixes more slowly. Default "quaternion". */
  sampler?: (typeof SAMPLERS)[number];
  /** Of the middle Euler angle; the paper has 0.3. Default: scaled to its concentration. */
  proposalSd?: number;
  /** Three landmarks that fix the axes. Default: a wide triangle of the mean. */
  anchors?: (string | number)[];
  /** The covariate of the predicted path. Default: the first numeric one. */
  along?: string;
  /** Its values. Default: nine over its range. */
  at?: number[];
  /** Rows of covariates to predict, in place of a path. */
  predict?: TableInput;
  /** Keep every draw of every rotation. */
  keepRotations?: boolean;
  /** Also minimise the sum of squares over coefficients and rotations. */
  leastSquares?: boolean;
}

export interface ShapeCriteria {
  meanDeviance: number;
  /** Mean deviance less that at the posterior mean; half the deviance's variance. */
  pD1: number;
  pD2: number;
  dic1: number;
  dic2: number;
  lppd: number;
  pWaic1: number;
  pWaic2: number;
  waic1: number;
  waic2: number;
  /** Free coefficients, kappa, and 1 or 3 angles a specimen. */
  parameterCount: number;
  aic: number;
  bic: number;
}

export interface ShapePrediction {
  covariates: Record<string, unknown>;
  /** The posterior mean of the draws, each turned onto the Procrustes mean. */
  points: number[][];
  centroidSize: ParameterSummary;
  /** From the first landmark to each of the others. */
  distances: ParameterSummary[];
}

export interface ShapeRegression extends Result {
  labels: string[];
  anchors: string[];
  terms: string[];
  /** What was taken from each column of the design. */
  termMeans: number[];
  /** `kappa`, then `beta[term,landmark,axis]`, with mean -+ z sd beside the quantiles. */
  parameters: (ParameterSummary & {
    normalLow: number | null;
    normalHigh: number | null;
  })[];
  /** Posterior means: a centred configuration for each term. */
  coefficients: number[][][];
  procrustesMean: number[][];
  /** Of the Metropolis step on the slopes, or on the middle Euler angle; null if there is none. */
  acceptanceRate: number | null;
  criteria: ShapeCriteria;
  comparison?: ({ formula: string } & ShapeCriteria)[];
  along: string | null;
  predictions: ShapePrediction[];
  /** The centred specimen is about `fitted` times `rotation`. */
  specimens: {
    id: string;
    t?: number;
    fitted: number[][];
    rotation: number[][];
  }[];
  leastSquares?: { residualSumOfSquares: number; coefficients: number[][][] };
  /** Not enumerable, so that JSON leaves it out. */
  draws: Draws;
}
