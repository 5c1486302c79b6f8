/** The options and results of `estimateRhythmEffects`. */
import type { Result, RunOptions } from "../../../runtime/run.js";
import type { ActivityOptions } from "../activity/types.js";
import type { CleanOptions } from "../clean/settings.js";
import type { Cleaning } from "../clean/types.js";
import type { MeasureOptions, SubjectMeasures } from "../measures-types.js";
import type { Transform } from "../recording.js";
import type { ScoringOptions } from "../sleep/types.js";
import type { Estimate, RhythmOptions, SubjectRhythm } from "../types.js";

/** Columns of the covariates. Give the whole survey's table: people without a recording count in the design. */
export interface SurveyOptions {
  /** Sampling weights. */
  surveyWeights?: string;
  strata?: string;
  /** Primary sampling units, or any clusters. They are nested within the strata. */
  psu?: string;
}

export interface AdjustmentOptions extends SurveyOptions {
  /** Such as "age + sex". Default: every column but the survey's. */
  formula?: string;
  /** The covariates' column of ids. Default: the one that holds the recordings' ids. */
  covariateId?: string;
  /** The coverage of intervals. Default 0.95. */
  level?: number;
}

export const FURTHER = ["sleep", "activity"] as const;

export interface RhythmEffectsOptions
  extends
    RunOptions,
    CleanOptions,
    AdjustmentOptions,
    Pick<RhythmOptions, "model" | "harmonics" | "transform" | "signed">,
    Pick<
      MeasureOptions,
      "binMinutes" | "activeHours" | "restHours" | "threshold"
    >,
    ScoringOptions,
    Pick<ActivityOptions, "cutPoints"> {
  /** Also estimate effects on the measures of `scoreSleep` or `measureActivity`. */
  also?: (typeof FURTHER)[number][];
}

/** The change in a measure that goes with one unit of a term, the other terms held fixed. */
export interface AdjustedEffect {
  measure: string;
  term: string;
  estimate: Estimate;
  se: Estimate;
  low: Estimate;
  high: Estimate;
  p: Estimate;
  /** The measure's unit, such as "hours". */
  unit: string;
  /** What the estimate is for, such as "1 of age" or "sex male against female". */
  per: string;
  /** The people in this measure's model, and the degrees of freedom of t. */
  n: number;
  df: Estimate;
}

/** A measure over the people in its model. */
export interface MeasureSummary {
  measure: string;
  unit: string;
  n: number;
  /** Weighted, and round the clock for a clock time; with its design-based error. */
  mean: Estimate;
  se: Estimate;
  /** The model's value where every term is 0. */
  intercept: Estimate;
}

/** The survey design as it was used; null without one. */
export type SurveySummary = {
  weights: string | null;
  strata: number;
  psus: number;
} | null;

export const MEASURES = [
  "is",
  "iv",
  "l5",
  "l5Start",
  "m10",
  "m10Start",
  "ra",
] as const;

/** A recording's fit and non-parametric measures in one row. */
export interface MeasuredSubject
  extends
    Omit<SubjectRhythm, "flags">,
    Pick<SubjectMeasures, (typeof MEASURES)[number]> {
  flags: (
    | SubjectRhythm["flags"][number]
    | SubjectMeasures["flags"][number]
    | "no-covariates"
  )[];
}

export interface RhythmEffects extends Result {
  model: "extended" | "cosinor";
  transform: Transform;
  level: number;
  effects: AdjustedEffect[];
  measures: MeasureSummary[];
  survey: SurveySummary;
  subjects: MeasuredSubject[];
  cleaning: Cleaning;
}
