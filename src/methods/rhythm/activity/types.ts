/** The options and results of `measureActivity`. */
import type { Result, RunOptions } from "../../../runtime/run.js";
import type { CleanOptions } from "../clean/settings.js";
import type { Cleaning, CleaningFlag } from "../clean/types.js";
import type { RhythmStatus } from "../recording.js";
import type { Estimate, Visit } from "../types.js";

export interface ActivityOptions extends RunOptions, CleanOptions {
  /**
   * The least values of light, moderate and (if given) vigorous activity: totals
   * over a minute for counts and MIMS, means for mg. Default: by the unit.
   */
  cutPoints?: number[];
}

/** Minutes in a day. The four intensities add up to `wearMinutes`. */
export interface Intensities {
  wearMinutes: Estimate;
  /** Below the first cut point, asleep or awake. */
  inactiveMinutes: Estimate;
  /** Those outside sleep periods; null if sleep cannot be scored. */
  sedentaryMinutes: Estimate;
  lightMinutes: Estimate;
  /** Null, like the next, with two cut points. */
  moderateMinutes: Estimate;
  vigorousMinutes: Estimate;
  /** Moderate or vigorous. */
  mvpaMinutes: Estimate;
}

export interface ActivityDay extends Intensities {
  id: string;
  /** Counted from 1, the day of t = 0. */
  day: number;
  isValid: boolean;
}

/** Means over the valid days, and fragmentation over all minutes. */
export interface SubjectActivity extends Intensities, Visit {
  id: string;
  status: RhythmStatus;
  flags: (CleaningFlag | "no-valid-day")[];
  validDays: number;
  /** The chance that an active minute is followed by an inactive one, and the reverse. */
  astp: Estimate;
  satp: Estimate;
  /** Their reciprocals: the mean minutes of a bout. */
  activeBout: Estimate;
  inactiveBout: Estimate;
  cutPoints: number[];
}

export interface Activity extends Result {
  /** The hours of data that make a day valid. */
  validHours: number;
  subjects: SubjectActivity[];
  days: ActivityDay[];
  cleaning: Cleaning;
}
