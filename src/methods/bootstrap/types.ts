/** The options and results of `bootstrap`. */
import type { Family } from "../../kernels/lsq/layout.js";
import type { IntervalKind } from "../../numerics/intervals.js";
import type { Result, RunOptions } from "../../runtime/run.js";
import type { Plan, ResamplingOptions } from "./plan.js";
import type { StatisticFunction } from "./statistic.js";

export interface BootstrapOptions extends RunOptions, ResamplingOptions {
  /**
   * mean (default), median, quantile, variance, sd, cv or angle (circular mean);
   * correlation, slope, ratio or difference, with `against`; or any smooth
   * function of means, as a formula such as "mean(y)/mean(x)" or a function.
   */
  statistic?: string | StatisticFunction;
  /** Default 2000. */
  replicates?: number;
  /** The column of values. Default "value". */
  value?: string;
  /** The second column; for "difference", one with two groups. */
  against?: string;
  /** For "quantile". */
  probability?: number;
  /** For "angle": one whole turn. Default 2 pi. */
  period?: number;
  /** For the scheme "parametric". Default "gaussian". */
  family?: Family;
  /** Also return every replicate. */
  keepReplicates?: boolean;
}

export interface SubjectInterval {
  id: string;
  status: "ok" | "too-short" | "undefined";
  n: number;
  estimate: number | null;
  se: number | null;
  bias: number | null;
  low: number | null;
  high: number | null;
  /** For the scheme "permutation", which gives no interval: two-sided. */
  p?: number | null;
  /** Replicates in which the statistic was undefined. */
  failedReplicates: number;
  replicates?: (number | null)[];
}

export interface BootstrapResult extends Result {
  statistic: string;
  scheme: Plan["name"];
  interval: IntervalKind;
  level: number;
  replicates: number;
  subjects: SubjectInterval[];
}
