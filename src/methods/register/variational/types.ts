/** Options and results of variational registration and of its forecasts. */
import type { Registration, Warp } from "../../../data/registration.js";
import type { Result, RunOptions } from "../../../runtime/run.js";
import type { ChainOptions } from "../../mcmc/options.js";
import type { Draws, ParameterSummary } from "../../mcmc/summary.js";

export interface AvbOptions extends RunOptions {
  /** Points of the common even grid. Default: those of the longest curve, up to 101. */
  points?: number;
  /** The weight of misfit. Default 1 for values of order 1 to 10, else rescaled. */
  gammaR?: number;
  /** The penalty on warping, for all curves or by id. Default 100. */
  gammaW?: number | Record<string, number>;
  /** The penalty on the warps' roughness. Default 100. */
  lambdaW?: number;
  /** Which derivative of w that penalises: 1 or 2. Default 2. */
  warpDerivative?: number;
  /** Stiffer gammaW for ten sweeps each, first. Default: ten times gammaW. */
  schedule?: number[];
  /** By id, from the template's time to the curve's. Default: the identity. */
  startWarps?: Record<string, Warp>;
  /** False holds the warps at their start. */
  warp?: boolean;
  /** Smooths and registers in one model. */
  noisy?: boolean;
  /** Default 500. */
  maxIterations?: number;
  /** The relative change of the bound that ends the fit. Default 1e-6. */
  tolerance?: number;
  /** The coverage of bands. Default 0.95. */
  level?: number;
}

export interface VariationalOptions extends AvbOptions, ChainOptions {
  /** Also samples, from the variational fit on. Default: 4 chains of 200 + 500. */
  mcmc?: boolean;
  /** False leaves the mean warp as it is. */
  center?: boolean;
}

export interface Band {
  mean: number[];
  sd: number[];
  low: number[];
  high: number[];
}

export interface VariationalPosterior {
  parameters: ParameterSummary[];
  draws: Draws;
  target: Band;
  /** On the grid. Empty if neither the warps nor the curves are sampled. */
  warps: Band[];
  registered: Band[];
}

export interface VariationalRegistration extends Registration, Result {
  sls: number | null;
  penalties: { gammaR: number; gammaW: number[]; lambdaW: number };
  /** f. Only the prior fixes its scale, so report `template`, the registered mean. */
  target: Band;
  /** Constant curves are here, but not in `ids`. */
  subjects: {
    id: string;
    status: "ok" | "constant" | "outlying-scale";
    z0: number | null;
    z1: number | null;
  }[];
  precisions: { eta: number; lambda: number; tau0: number; tau1: number };
  bound: number;
  trace: number[];
  iterations: number;
  converged: boolean;
  noiseVariance: number | null;
  /** With `noisy`: each curve on its own even grid. */
  smoothed: number[][] | null;
  posterior: VariationalPosterior | null;
}

export interface ForecastOptions extends AvbOptions {
  /** Template times that the seen part may reach. Default: up to nine near its end. */
  candidates?: number[];
  /** Times at which to give the curve. Default: from its start to its forecast end. */
  at?: number[];
  /** Added to the seen part's covariance, as a share of its mean variance. Default 0.1. */
  ridge?: number;
  /** Bootstrap refits; 0 gives no bands. Default 100. */
  bootstrap?: number;
  /** "full" (default) widens the paper's "plug-in" band to the errors on the complete curves. */
  band?: "full" | "plug-in";
  /** Conditional draws from each refit. Default 50. */
  draws?: number;
}

export interface Forecast {
  estimate: number[];
  low: number[] | null;
  high: number[] | null;
}

export interface CurveForecasts extends Result {
  /** The template's times, for `registered` and `warp`. */
  grid: number[];
  forecasts: {
    id: string;
    seenUntil: number;
    /** The template time that matches it. */
    registeredUntil: number;
    /** The last entry of `warp`. */
    endTime: number;
    registered: Forecast;
    warp: Forecast;
    at: number[];
    curve: Forecast;
  }[];
}
