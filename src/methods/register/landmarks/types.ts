/** Options and results of landmark registration. */
import type { Registration } from "../../../data/registration.js";
import type { Result } from "../../../runtime/run.js";
import type { SmootherOptions } from "./smooth.js";

export interface LandmarkOptions extends SmootherOptions {
  /**
   * "max:FROM..TO" or "min:FROM..TO", with ":d0", ":d1" or ":d2" for another
   * derivative than the one averaged; "percent:P:I..J" between extrema I and J.
   * Default: the highest interior maximum.
   */
  landmark?: string | string[];
  /** Landmark times by id, in place of a search. */
  landmarkTimes?: Record<string, (number | null)[]>;
  /** c, for amplitudes and the average. Default: 0.6 times `bandwidth`. */
  averageBandwidth?: number;
  /** The oversmoothing h of the bootstrap's pilot. Default: 5/3 of `bandwidth`. */
  pilotBandwidth?: number;
  /** For the residuals that are resampled. Default: 4/3 of `bandwidth`. */
  residualBandwidth?: number;
  /** Default "linear". "shift" is for periodic curves. */
  warp?: "linear" | "spline" | "shift";
  /** Default "across", for the population; "within" is about these curves only. */
  confidence?: "across" | "within" | "full" | "normal" | "none";
  /** Corrects regions for few curves, or few points if "normal". Default true; false gives the paper's. */
  smallSample?: boolean;
  /** Default 1000. */
  bootstrap?: number;
  /** Default 0.95. */
  level?: number;
  /** Of the confidence bars. Default: those of the grid. */
  at?: number[];
}

/** The points x with (center - x)' covariance^-1 (center - x) at most radius^2. */
export interface Ellipse {
  /** Time and amplitude, as in all pairs here. */
  center: number[];
  covariance: number[][];
  radius: number;
  /** The replicates' mean deviation, or the plug-in bias that `center` is rid of. */
  bias: number[];
  /** For "normal": half-widths that hold at all the structural points at once. */
  simultaneous: number[] | null;
}

export interface ConfidenceBars {
  at: number[];
  estimate: number[];
  /** Half-widths. */
  pointwise: number[];
  simultaneous: number[];
  multiplier: number;
}

export interface LandmarkRegistration extends Registration, Result {
  /** For every curve given, in the order of `subjects`. */
  landmarks: (number | null)[][];
  /** Only the curves that are "ok" are averaged, and are in `ids`. */
  subjects: {
    id: string;
    status: "ok" | "constant" | "missing-landmark" | "misordered";
    noiseVariance: number;
    amplitudes: number[] | null;
  }[];
  kernel: string;
  derivative: number;
  bandwidths: {
    landmark: number;
    average: number;
    pilot: number;
    residual: number;
  };
  plainMean: number[];
  confidence: NonNullable<LandmarkOptions["confidence"]>;
  level: number;
  structuralPoints: {
    landmark: string;
    time: number;
    amplitude: number;
    region: Ellipse | null;
  }[];
  bars: ConfidenceBars | null;
  /** The share of resampled curves that lost a landmark, and were left out. */
  failedShare: number;
}
