/** The options and results of `scoreSleep`. */
import type { Result, RunOptions } from "../../../runtime/run.js";
import type { CleanOptions } from "../clean/settings.js";
import type { Cleaning, CleaningFlag } from "../clean/types.js";
import type { RhythmStatus } from "../recording.js";
import type { Estimate, Visit } from "../types.js";

export const ALGORITHMS = ["auto", "cole-kripke", "sadeh", "device"] as const;
export type Algorithm = Exclude<(typeof ALGORITHMS)[number], "auto">;

export interface ScoringOptions {
  /**
   * How each minute is scored. "device" takes the scores in the file. Default
   * "auto": "cole-kripke" for counts, and "device" for other units.
   */
  algorithm?: (typeof ALGORITHMS)[number];
  /** Minutes of unbroken sleep that start a period. Default 5. */
  onsetMinutes?: number;
  /** Minutes of unbroken waking that end it. Default 10. */
  wakeMinutes?: number;
  /** The shortest and longest period, in minutes. Default 160 and 1440. */
  minPeriod?: number;
  maxPeriod?: number;
  /** The minutes with some movement that a period must have. Default 0. */
  minMoving?: number;
}

export interface SleepOptions extends RunOptions, CleanOptions, ScoringOptions {
  /** Also return each minute's score. */
  keepScores?: boolean;
}

/** `from` and `to` are in the hours of `t`; durations are minutes. */
export interface SleepPeriod {
  id: string;
  from: number;
  to: number;
  minutes: number;
  sleepMinutes: number;
  /** Waking after the onset of sleep. */
  wakeMinutes: number;
  /** Per cent of the period that is asleep. */
  efficiency: number;
  awakenings: number;
  meanAwakening: number;
  totalCounts: number;
  /** Per cent of minutes with movement, and of bouts of sleep that last one minute; and their sum. */
  movementIndex: number;
  fragmentationIndex: number;
  sleepFragmentationIndex: number;
  /** False if it runs into missing time or an end of the recording, and so may be longer. */
  isWhole: boolean;
}

/** A day's main sleep. */
export interface Night extends SleepPeriod {
  /** The day, counted from 1, of the last noon before the middle of the sleep. */
  day: number;
}

/** Means over the subject's nights. Times are clock hours, and durations minutes. */
export interface SubjectSleep extends Visit {
  id: string;
  status: RhythmStatus;
  flags: (
    | CleaningFlag
    | "no-nights"
    | "mostly-asleep"
    | "motionless-nights"
    | "under-five-days"
  )[];
  algorithm: Algorithm | null;
  nights: number;
  onset: Estimate;
  midpoint: Estimate;
  wake: Estimate;
  /** From onset to waking. */
  periodMinutes: Estimate;
  sleepMinutes: Estimate;
  wakeMinutes: Estimate;
  efficiency: Estimate;
  awakenings: Estimate;
  /** Standard deviations between nights, in minutes. */
  midpointSd: Estimate;
  sleepMinutesSd: Estimate;
  /** The sleep regularity index: 100 if every day is the same, 0 if states 24 hours apart agree half the time. */
  sri: Estimate;
}

export interface SleepScores {
  id: string;
  /** The start of each minute that has data, and 1 if it is asleep. */
  t: Float64Array;
  asleep: Uint8Array;
}

export interface Sleep extends Result {
  subjects: SubjectSleep[];
  nights: Night[];
  periods: SleepPeriod[];
  scores?: SleepScores[];
  cleaning: Cleaning;
}
