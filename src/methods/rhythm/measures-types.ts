/** The options and results of `measureRhythms`. */
import type { Result, RunOptions } from "../../runtime/run.js";
import type { CleanOptions } from "./clean/settings.js";
import type { Cleaning } from "./clean/types.js";
import type { RecordingFlag } from "./coverage.js";
import type { RhythmStatus } from "./recording.js";
import type { Bootstrapped, Estimate, Visit } from "./types.js";

export interface MeasureOptions extends RunOptions, CleanOptions {
  /** The bins of IS and IV. Default 60. */
  binMinutes?: number;
  /** The windows of "M10" and "L5". Default 10 and 5. */
  activeHours?: number;
  restHours?: number;
  /** Counts an epoch as 1 above this value, and otherwise as 0. */
  threshold?: number;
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

export type MeasureFlag =
  RecordingFlag | `${"l5" | "m10"}-${"tied" | "unobserved"}`;

export interface SubjectMeasures
  extends Windows, Bootstrapped<keyof Windows>, Visit {
  id: string;
  status: RhythmStatus;
  flags: MeasureFlag[];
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
  cleaning: Cleaning;
}
