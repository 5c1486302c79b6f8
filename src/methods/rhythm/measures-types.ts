/** The options and results of `measureRhythms`. */
import type { Result, RunOptions } from "../../runtime/run.js";
import type { RhythmStatus } from "./recording.js";
import type { Bootstrapped, Estimate } from "./types.js";

export interface MeasureOptions extends RunOptions {
  /** The bins of IS and IV. Default 60. */
  binMinutes?: number;
  /** The windows of "M10" and "L5". Default 10 and 5. */
  activeHours?: number;
  restHours?: number;
  /** Counts an epoch as 1 above this value, and otherwise as 0. */
  threshold?: number;
  /** Masks runs of zeros of at least this many minutes. Default: none. */
  nonWear?: number;
  /** Also give M10 and L5 within each valid clock day. */
  perDay?: boolean;
  /** Replicates of whole days, for intervals of M10, L5 and RA. Default 0. */
  bootstrap?: number;
  /** Default 0.95. */
  level?: number;
}

/** Levels are counts per epoch; starts are clock hours. */
export interface Windows {
  l5: Estimate;
  l5Start: Estimate;
  m10: Estimate;
  m10Start: Estimate;
  /** Relative amplitude: (M10 - L5) / (M10 + L5). */
  ra: Estimate;
}

export interface SubjectMeasures extends Windows, Bootstrapped<keyof Windows> {
  id: string;
  status: RhythmStatus;
  flags: (
    | "under-two-days"
    | "repeated-times"
    | "irregular-times"
    | "l5-tied"
    | "m10-tied"
  )[];
  n: number;
  /** Interdaily stability and intradaily variability. */
  is: Estimate;
  iv: Estimate;
  epochSeconds: Estimate;
  days: number;
  coverage: Estimate;
  validDays: number;
  /** Days are counted from 1, the day of t = 0. */
  perDay?: ({ day: number } & Windows)[];
  failedReplicates?: number;
}

export interface RhythmMeasures extends Result {
  binMinutes: number;
  activeHours: number;
  restHours: number;
  subjects: SubjectMeasures[];
}
