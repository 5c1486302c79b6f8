/** The options and results of `fitLeastSquares`. */
import type { Family } from "../../kernels/lsq/layout.js";
import type { Result, RunOptions } from "../../runtime/run.js";
import type { Operand, Term } from "../../trace/term.js";
import type { ResamplingOptions } from "../bootstrap/plan.js";
import type { PenaltyInput } from "./penalty.js";

/** The mean of one row; for other families than "gaussian", on the link's scale. */
export type ModelFunction = (
  parameters: Record<string, Term>,
  row: Record<string, Term>,
) => Operand;

export interface LeastSquaresOptions extends RunOptions, ResamplingOptions {
  /** Such as "a*exp(-b*t)", "log(y) ~ a + b*x", or a function. */
  model?: string | ModelFunction;
  /** In place of `model`: linear terms, such as "age + sex + dose^2". */
  formula?: string;
  /** Names the parameters of `model`. With several starts the best fit is kept. */
  start?: Record<string, number> | Record<string, number>[];
  lower?: Record<string, number>;
  upper?: Record<string, number>;
  /** Default "gaussian". Bernoulli has a logit link; Poisson and gamma a log link. */
  family?: Family;
  /** The response column. Default "value", or else "y". */
  value?: string;
  /** A column of weights. */
  weights?: string;
  /** Columns that all subjects share, when they are given one by one. */
  shared?: Record<string, ArrayLike<number>>;
  penalty?: PenaltyInput;
  /** From each start. Default 2000. */
  maxIterations?: number;
  /** Bootstrap replicates. Default 0. */
  bootstrap?: number;
}

export type FitStatus =
  | "ok"
  /** A linear model's column depends on earlier ones; its estimate is null. */
  | "rank-deficient"
  /** The data do not determine the parameters where the search ended. */
  | "singular"
  /** Fitted means of 0 or 1: some estimates are running off to infinity. */
  | "separated"
  /** Only under precision "f32": the estimates may have few correct digits. */
  | "needs-f64"
  | "not-converged"
  /** The model is undefined at every start. */
  | "bad-start"
  | "too-short";

export type ByParameter = Record<string, number | null>;

export interface SubjectFit {
  id: string;
  status: FitStatus;
  n: number;
  estimates: ByParameter;
  /** Textbook errors, for independent rows. Null for an estimate on a bound. */
  se: ByParameter;
  /** Wald limits, or the bootstrap's if there is one. */
  low: ByParameter;
  high: ByParameter;
  /** The weighted sum of squares of response less mean, and the family's deviance. */
  rss: number | null;
  deviance: number | null;
  df: number | null;
  iterations: number;
  atBound: string[];
  bootstrapSe?: ByParameter;
  /** For the scheme "permutation": the share of permuted fits that are as good. */
  p?: number | null;
  failedReplicates?: number;
}

export interface LeastSquaresFits extends Result {
  parameters: string[];
  family: Family;
  level: number;
  subjects: SubjectFit[];
}
