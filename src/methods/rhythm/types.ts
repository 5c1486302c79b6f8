/** The options and results of `fitRhythms`. */
import type { Result, RunOptions } from "../../runtime/run.js";
import type { CleanOptions } from "./clean/settings.js";
import type { Cleaning } from "./clean/types.js";
import type { RecordingFlag } from "./coverage.js";
import type { RhythmStatus, Transform } from "./recording.js";

export interface RhythmOptions extends RunOptions, CleanOptions {
  /** Default "extended", or "cosinor" if `harmonics` is given. */
  model?: "extended" | "cosinor";
  /** Harmonics of the linear cosinor, or "auto" for 1 to 6 by BIC. Default 1. */
  harmonics?: number | "auto";
  /** Hours. Default 24. */
  period?: number;
  /** Default "log1p": the model is fitted to log(1 + value). */
  transform?: Transform;
  /** Lets the extended cosinor's minimum fall below 0. */
  signed?: boolean;
  /** The coverage of intervals. Default 0.95. */
  level?: number;
  /**
   * What fills `amplitudeSe`, `amplitudeLow` and the rest. Default "days": a
   * jackknife over days. "textbook" skips them, which is faster.
   */
  errors?: "days" | "textbook";
  /** Block-bootstrap replicates, for the rhythm test and for intervals in place of those. Default 0. */
  bootstrap?: number;
  /** The length of its blocks. Default 2. */
  blockHours?: number;
}

export type RhythmFlag =
  | "minimum-at-zero"
  | "square-wave"
  | "alpha-at-bound"
  | "shallow"
  | "not-converged"
  | "under-three-days"
  | "rests-on-one-day"
  | "tiny-values"
  | RecordingFlag;

/** Present if some subject of the cohort has several visits, and with them several rows. */
export interface Visit {
  subject?: string;
  /** From 1. */
  visit?: number;
}

/** A number, or null where it is not defined for the subject. */
export type Estimate = number | null;

/** "Textbook" errors and tests take the epochs as independent. They seldom are. */
type Textbook<Name extends string> = Partial<
  Record<`${Name}Textbook${"Se" | "Low" | "High"}`, Estimate>
>;

/** An interval of clock times that crosses midnight has `Low` above `High`. */
export type Bootstrapped<Name extends string> = Partial<
  Record<`${Name}${"Se" | "Low" | "High"}`, Estimate>
>;

type Parameter =
  "minimum" | "amplitude" | "alpha" | "beta" | "acrophase" | "mesor";

export interface Harmonic
  extends
    Textbook<"amplitude" | "acrophase">,
    Bootstrapped<"amplitude" | "acrophase"> {
  harmonic: number;
  /** Coefficients of cos(h w t) and sin(h w t), with t in clock hours. */
  cos: number;
  sin: number;
  amplitude: number;
  /** The first peak after midnight. */
  acrophase: number;
  /** The test of zero amplitude. */
  textbookF: Estimate;
  textbookP: Estimate;
}

/** Levels are on the transformed scale; times are clock hours in [0, period). */
export interface SubjectRhythm
  extends
    Textbook<Parameter>,
    Bootstrapped<Parameter | "upMesor" | "downMesor">,
    Visit {
  id: string;
  status: RhythmStatus;
  flags: RhythmFlag[];
  /** Epochs with a value. */
  n: number;
  /** Extended: the lower asymptote m. Cosinor: the curve's lowest value. */
  minimum: Estimate;
  /** Extended: the whole range a. Cosinor: half the first harmonic's range. */
  amplitude: Estimate;
  /** Width and steepness; null for the linear cosinor. */
  alpha: Estimate;
  beta: Estimate;
  acrophase: Estimate;
  mesor: Estimate;
  rss: Estimate;
  rSquared: Estimate;
  /** The values that the curve really reaches, and when. */
  lowest: Estimate;
  highest: Estimate;
  troughTime: Estimate;
  peakTime: Estimate;
  /** Extended: when the curve crosses its mesor, and the hours between. */
  upMesor?: Estimate;
  downMesor?: Estimate;
  activeHours?: Estimate;
  /** Extended against the cosinor, as in ActCR and GGIR. It can be negative. */
  pseudoF?: Estimate;
  /** The model against a constant, with its textbook p-value. */
  modelF: Estimate;
  textbookP: Estimate;
  /** With a bootstrap: the test of no rhythm that allows for autocorrelation. */
  rhythmChiSquare?: Estimate;
  rhythmP?: Estimate;
  failedReplicates?: Estimate;
  /** Cosinor only. */
  harmonics?: Harmonic[];
  epochSeconds: Estimate;
  /** Days from the first epoch to the last, and the share of epochs present. */
  days: number;
  coverage: Estimate;
  /** Clock days with at least 16 hours of data. */
  validDays: number;
}

export interface RhythmFits extends Result {
  model: "extended" | "cosinor";
  transform: Transform;
  period: number;
  level: number;
  bootstrap: number;
  blockHours: number;
  nonWear: number;
  subjects: SubjectRhythm[];
  /** Where `amplitudeSe` and the rest come from; "textbook" if they are absent. */
  errors: "days" | "bootstrap" | "textbook";
  cleaning: Cleaning;
}
