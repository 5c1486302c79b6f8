/** Options and results of the separable model for sparse surfaces. */
import type { Result, RunOptions } from "../../../runtime/run.js";

/** One number for both axes, or one for t and one for s. */
export type PerAxis = number | readonly number[];

export interface SurfaceGridOptions {
  /** Cells. Default: the data's own lattice if it has at most 50 a side, else 20. */
  grid?: PerAxis;
  /** The grid's outer edges. Default: the range of the data. */
  domainT?: [number, number];
  domainS?: [number, number];
}

export interface SurfaceFitOptions extends SurfaceGridOptions, RunOptions {
  /** Of the two factors, in grid steps. Default: by cross-validation. */
  bandwidth?: PerAxis;
  /** Of the mean and the variance surface. Default: `bandwidth`. */
  meanBandwidth?: PerAxis;
  /** Of the mean. With "gaussian" its bandwidth is a standard deviation. */
  meanKernel?: "epanechnikov" | "gaussian";
  /** False if the mean is known to be 0. */
  center?: boolean;
  /** Passes over both factors. Default 2. */
  steps?: number;
  /** "apart" (default) drops pairs that share the other coordinate; "all" is (2.6)-(2.7). */
  pairs?: "apart" | "all";
  /** A known noise variance. */
  noiseVariance?: number;
  /** Bootstrap refits, with which bands allow for estimation error. Default 20. */
  bootstrap?: number;
}

export interface GridAxis {
  from: number;
  to: number;
  centres: number[];
}

export interface SurfaceGrid {
  t: GridAxis;
  s: GridAxis;
}

/** Matrices have a row for each t. Only the product of the factors is identified. */
export interface SeparableModel {
  mean: number[][];
  covarianceT: number[][];
  covarianceS: number[][];
  noiseVariance: number;
  /** Of a replicate: the variance of detail finer than the bandwidths. */
  unresolvedVariance?: number[][];
}

export interface BandwidthChoice {
  target: "mean" | "covarianceT" | "covarianceS" | "variance";
  step: number | null;
  bandwidths: [number, number];
  /** Nodes whose window had to be widened. */
  widened: number;
  /** Cross-validated error above the least, in standardised units. Empty if given. */
  table: { first: number; second: number; excess: number }[];
}

/** What prediction needs. It survives JSON. */
export interface SavedSurfaceFit extends SeparableModel {
  formatVersion?: number;
  grid: SurfaceGrid;
  replicates?: SeparableModel[];
}

export interface FactorComponents {
  /** Positive eigenvalues of the matrix, largest first. */
  values: number[];
  shares: number[];
  /** A row of unit length for each. */
  functions: number[][];
}

export interface SurfaceFit extends SavedSurfaceFit, Result {
  surfaces: number;
  /** Filled cells of all surfaces. */
  points: number;
  /** The smoothed squares of the centred values: signal and noise. */
  variance: number[][];
  componentsT: FactorComponents;
  componentsS: FactorComponents;
  choices: BandwidthChoice[];
  replicates: SeparableModel[];
}
