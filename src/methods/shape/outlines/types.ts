/** Options and results of the Gaussian processes for outlines. */
import type { CurveInput } from "../../../data/curves.js";
import type { Result, RunOptions } from "../../../runtime/run.js";

export const MODELS = ["joint", "single", "baseline"] as const;
export const KERNELS = [
  "matern32",
  "matern12",
  "matern52",
  "rbf",
  "arccosine",
] as const;
export type Kernel = (typeof KERNELS)[number];

/** In units of the perimeter. For the arc-cosine kernel `lengthscale` is sqrt(b / w). */
export interface OutlineParameters {
  variance: number;
  lengthscale: number;
  constant: number;
  noise: number;
  period: number;
  /** Between coordinates, curves and groups. */
  D: number[][];
  C: number[][];
  G: number[][];
}

/** Matrices default to the identity. */
type GivenParameters = Partial<OutlineParameters> &
  Pick<OutlineParameters, "variance" | "lengthscale" | "noise">;

export interface OutlineOptions extends RunOptions {
  /** Default "joint" for several curves with up to 200 points in all, or with groups; else "single". */
  model?: (typeof MODELS)[number];
  kernel?: Kernel;
  /** A label for each curve. */
  groups?: readonly (string | number)[];
  /** C: "full", one "common" correlation, or a rank. Default "full" up to 8 curves without groups. */
  curveCovariance?: "full" | "common" | number;
  /** A multiple of the parameter's range, or "estimate". Default 1. */
  period?: number | "estimate";
  /** Defaults [0.001, 0.5] and [1e-6, 1e-4]. Equal ends fix the value. */
  lengthscale?: [number, number];
  noise?: [number, number];
  /** Default 1e-4. */
  constant?: number;
  /** Use these, and fit nothing: one set, or the `fits` of an earlier result. */
  parameters?: GivenParameters | GivenParameters[];
  /** Default 5. */
  starts?: number;
  /** For each start. Default 1000. */
  maxIterations?: number;
  /** Centre, scale and align. Default true. */
  preprocess?: boolean;
  /** Turn each curve, and move its start, to match the first of its group. Default true. */
  align?: boolean;
  /** Evenly spaced predictions (default 100), or those at `at`. */
  points?: number;
  at?: number[];
  /** The coverage of ellipses. Default 0.95. */
  level?: number;
  /** Posterior draws of each curve. */
  draws?: number;
  /** Landmarks to add to each curve, one by one. */
  sequential?: number;
  /** The weight of x in their criterion. Default 0.5. */
  weight?: number;
  /** Choose shared sets of 3 up to this many landmarks. */
  simultaneous?: number;
  /** Random sets of each size. Default 1000. */
  candidates?: number;
  /** The best sets of each size to which the model is fitted afresh. Default 100 over the number of curves, from 3 to 30. */
  refits?: number;
  /** Default "imspe". */
  criterion?: "imspe" | "iuea";
  /** The true curves, by id, to score against. */
  truth?: readonly CurveInput[];
  /** Register the predicted means elastically. */
  register?: boolean;
}

/** In the input's units and position. */
export interface OutlinePoint {
  s: number;
  x: number;
  y: number;
  varX: number;
  covXY: number;
  varY: number;
  /** The ellipse's half axes, and the direction of the longer. */
  major: number;
  minor: number;
  angle: number;
}

export interface OutlineScores {
  imspe: number;
  elasticDistance: number;
  squaredWasserstein: number;
}

export interface LandmarkSets {
  criterion: "imspe" | "iuea";
  /** `score` is of the refitted model, and `heldScore` the least with the parameters held. */
  sets: { p: number; score: number; heldScore: number; s: number[] }[];
  /** The fewest that achieve 95% of the fall in `heldScore`. */
  suggested: number;
}

export interface OutlineFit extends Result {
  model: (typeof MODELS)[number];
  kernel: Kernel;
  level: number;
  logLik: number;
  /** One for a joint model, one a curve, or one a curve and coordinate. */
  fits: (OutlineParameters & {
    ids: string[];
    coordinates: string[];
    logLik: number;
    converged: boolean;
    iterations: number;
    atBound: string[];
  })[];
  curves: ({
    id: string;
    group: string | null;
    /** The model sees (point - centre) / scale turned by `angle`, and its s = 0 is at `shift`. */
    centre: number[];
    scale: number;
    angle: number;
    shift: number;
    observed: number[][];
    predictions: OutlinePoint[];
    /** Like the other scores, in the model's units. */
    iuea: number;
    draws?: number[][][];
    landmarks?: { s: number; x: number; y: number; criterion: number }[];
  } & Partial<OutlineScores>)[];
  /** The pointwise average of the means, in the model's units, for each group. */
  averages: { group: string | null; points: number[][] }[];
  simultaneous?: LandmarkSets;
  /** Each mean against the first. */
  registration?: { id: string; distance: number; points: number[][] }[];
}
