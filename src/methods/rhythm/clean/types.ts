/** What the cleaning step gives the methods, and what it tells the user. */
import type { Curve } from "../../../data/curves.js";
import type { Unit } from "../../../data/recording-notes.js";
import type { EpochGrid } from "../epochs.js";
import type { CleanOptions } from "./settings.js";

/** Why time is dropped, in the order in which the reasons are tried. */
export const REASONS = [
  "not-worn",
  "poor-quality",
  "imputed",
  "still",
  "other-days",
  "invalid-day",
  "other-visit",
] as const;
export type Reason = (typeof REASONS)[number];

/** Why cleaning leaves a recording out. */
export type Verdict = "not-worn" | "too-few-days" | "implausible-times";

export type CleaningFlag =
  | "time-dropped"
  | "epoch-changed"
  | "other-epoch"
  | "days-piled"
  | "hours-unobserved"
  | "hardly-moves";

/** One recording's account. Hours are those of the epochs that have a value. */
export interface SubjectCleaning {
  /** The subject's id or, if it has several visits, such as "17_visit2". */
  id: string;
  subject: string;
  visit: number;
  status: "ok" | Verdict;
  flags: CleaningFlag[];
  /** As recorded. The unit is null if neither the file nor the values tell it. */
  epochSeconds: number | null;
  unit: Unit | null;
  recordedHours: number;
  /** By the recording's own marks. */
  notWornHours: number;
  poorQualityHours: number;
  imputedHours: number;
  /** By the rule for unworn time. */
  stillHours: number;
  /** By options `days` and `validHours`, and by taking one visit. */
  otherDaysHours: number;
  invalidDayHours: number;
  otherVisitHours: number;
  keptHours: number;
  validDays: number;
  /** Rows without a value. A subject's first visit counts those of all. */
  missingRows: number;
}

/** The column of `SubjectCleaning` that counts each reason. */
export const HOURS_OF = {
  "not-worn": "notWornHours",
  "poor-quality": "poorQualityHours",
  imputed: "imputedHours",
  still: "stillHours",
  "other-days": "otherDaysHours",
  "invalid-day": "invalidDayHours",
  "other-visit": "otherVisitHours",
} as const satisfies Record<Reason, keyof SubjectCleaning>;

/** A box of the flow chart: what a step took away, and what was left. */
export interface FlowStep {
  step: string;
  /** The recordings that lost time, and those that were left out whole. */
  affected: number;
  excluded: number;
  droppedHours: number;
  recordings: number;
  hours: number;
}

export interface Cleaning {
  /** The options, with their defaults. */
  settings: CleanOptions;
  /** Of the values that were analysed, if all recordings agree. */
  epochSeconds: number | null;
  unit: Unit | null;
  flow: FlowStep[];
  subjects: SubjectCleaning[];
}

/** Consecutive epochs that share their fate, in the hours of `t`. */
export interface WearPeriod {
  id: string;
  from: number;
  to: number;
  minutes: number;
  isKept: boolean;
  reason: Reason | null;
}

/** A recording in time order, with no missing value. */
export interface CleanCurve extends Curve {
  /** Undefined for irregular times. */
  grid: EpochGrid | undefined;
  account: SubjectCleaning;
  periods(): WearPeriod[];
}

/** An account, with what became of the recording's epoch and unit. */
export interface Outcome {
  account: SubjectCleaning;
  epochSeconds: number | null;
  unit: Cleaning["unit"];
}
