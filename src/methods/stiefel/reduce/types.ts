import { type Rows } from "../../../numerics/row-matrices.js";
import { type Result, type RunOptions } from "../../../runtime/run.js";

export interface FrameReductionOptions extends RunOptions {
  /** The rows of a reduced frame. Default: one more than its columns. */
  dimension?: number;
  /** Default "pca". "screened" first sets outliers aside (Algorithm A.1). */
  start?: "pca" | "random" | "screened" | Rows;
  /** False keeps the start, which also transforms new frames by a known embedding. */
  refine?: boolean;
  /** The input is any bases of subspaces (Algorithm 1.2). */
  grassmann?: boolean;
  /** Default 5000. */
  maxIterations?: number;
  /** Also give the start's error for each dimension up to this one. */
  curve?: number;
}

export interface ReducedFrame {
  id: string;
  reduced: Rows;
  /** The Frobenius distance from embedding x reduced. */
  residual: number;
  /** The residual is sqrt(2) or more, so the projection may be unstable. */
  far: boolean;
  /** For single columns in the plane; doubled for lines. */
  angle?: number;
}

export interface FrameReduction extends Result {
  embedding: Rows;
  mse: number;
  startMse: number;
  eigenvalues: number[];
  curve: { dimension: number; mse: number }[];
  /** The mean squared error at each step. */
  trace: number[];
  iterations: number;
  converged: boolean;
  frames: ReducedFrame[];
  /** Ids outside the domain of the projection, and those that screening removed. */
  dropped: string[];
  screened: string[];
  /** The Frechet variance after reduction over that before; null if there was none. */
  varianceRatio: number | null;
  /** With `grassmann`, and at most 2000 subspaces: between the reduced projectors. */
  distances?: Rows;
}
