import type { Merge } from "../../../numerics/clustering.js";
import type { Rows } from "../../../numerics/row-matrices.js";
import type { Result, RunOptions } from "../../../runtime/run.js";
import type { ChainOptions } from "../../mcmc/options.js";
import type { ParameterSummary } from "../../mcmc/summary.js";
import type { Preparation } from "./prepare.js";

export interface SharedSubspaceOptions
  extends RunOptions, ChainOptions, Preparation {
  /** Default: by a threshold on the singular values. All variables give separate fits. */
  dimension?: number;
  /** Spikes in each group. Default: the largest count of any one group, at least 1. */
  rank?: number;
  /** Default: the leading axes of the pooled, scaled groups. */
  start?: Rows;
  /** All but the first are random, and the best is kept. Default 1. */
  starts?: number;
  /** Default 5000. */
  maxIterations?: number;
  /** False skips the Gibbs sampler. */
  sample?: boolean;
  /** Also give the goodness of fit for each dimension up to this one. */
  curve?: number;
  /** One group, or two to contrast. Default: the mean of all. */
  view?: string[];
  /** A region's second axis. Default "ratio", and "first" for rank 1. */
  regionAxis?: "ratio" | "first";
  /** Of the variables. */
  names?: string[];
}

export interface SubspaceGroup {
  id: string;
  df: number;
  noiseVariance: number;
  /** V'S V / n, and its eigenvalues. */
  covariance: Rows;
  eigenvalues: number[];
  /** Near 1 if the subspace holds the group's leading variation. */
  gamma: number;
  /** How many of the group's own eigenvalues were too small to correct for bias. */
  weakEigenvalues: number;
  /** What was subtracted from its rows. */
  means: number[];
  /** Its centred rows that the covariances alone assign to it. */
  correct: number;
  /** The posterior mean of sigma^2 Psi. */
  signal?: Rows;
  /** The Bayes estimate under Stein's loss: noise I + V core V'. */
  stein?: { noise: number; core: Rows };
  /** The corners of the credible region, as (angle, `regionAxis`). */
  region?: Rows;
}

export interface SharedSubspaceFit extends Result {
  dimension: number;
  rank: number;
  /** V. Only V V' is identified. */
  basis: Rows;
  centerRows: boolean;
  groups: SubspaceGroup[];
  profileLogLik: number;
  trace: number[];
  iterations: number;
  converged: boolean;
  /** The distinct maxima that the starts reached. */
  modes: number[];
  curve: { dimension: number; id: string; gamma: number }[];
  /** Frobenius, between the groups' projected covariances less their noise. */
  distances: Rows;
  tree: Merge[];
  /** sigma2 and lambda[j] of each group. */
  parameters: ParameterSummary[];
  level: number;
  regionAxis: "ratio" | "first";
  /** The variables' loadings on the view's two axes, longest first. */
  loadings: { name: string; x: number; y: number }[];
}
