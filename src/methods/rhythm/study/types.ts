/** The options and results of `studyRhythms`. */
import type { TableInput } from "../../../data/table.js";
import type { Result, RunOptions } from "../../../runtime/run.js";
import type { CleanOptions } from "../clean/settings.js";
import type { Cleaning } from "../clean/types.js";
import type {
  AdjustedEffect,
  AdjustmentOptions,
  MeasuredSubject,
  MeasureSummary,
  SurveySummary,
} from "../effects/types.js";
import type { Transform } from "../recording.js";
import type {
  RhythmRegression,
  RhythmRegressionOptions,
} from "../regress/types.js";
import type { RhythmFits, RhythmOptions } from "../types.js";
import type { Actogram } from "./days.js";
import type { DayClusters } from "./groups.js";

export interface StudyOptions
  extends
    RunOptions,
    CleanOptions,
    AdjustmentOptions,
    Pick<RhythmOptions, "transform" | "errors" | "blockHours">,
    Pick<
      RhythmRegressionOptions,
      | "subjectEffects"
      | "force"
      | "outliers"
      | "alphaPrior"
      | "contrastScope"
      | "chains"
      | "warmup"
      | "draws"
    > {
  /** Without them there are no effects. */
  covariates?: TableInput;
  /**
   * Block-bootstrap replicates for each subject. Default 1000, which serve the rhythm
   * test, and the intervals of those with under three days. If the option is given, they also replace the errors from days.
   */
  bootstrap?: number;
  /** False skips the sparse Bayesian model, which takes most of the time. Default true. */
  bayesian?: boolean;
  /** Default "auto": the count from 2 to 10 with the largest mean silhouette. */
  clusters?: number | "auto";
  /** A larger cohort is clustered from a sample of this many. Default 1000. */
  sample?: number;
  /** The width in minutes of the window that smooths average days. Default 180. */
  smoothDays?: number;
}

export interface StudySubject extends MeasuredSubject {
  cluster: number | null;
}

export interface RhythmStudy extends Result {
  /** As from `estimateRhythmEffects`. Empty without covariates. */
  adjustedEffects: AdjustedEffect[];
  measures: MeasureSummary[];
  survey: SurveySummary;
  transform: Transform;
  errors: RhythmFits["errors"];
  bootstrap: number;
  level: number;
  subjects: StudySubject[];
  /** Null with fewer than two usable subjects. */
  days: DayClusters | null;
  regression: RhythmRegression | null;
  actograms: Actogram[];
  cleaning: Cleaning;
}
