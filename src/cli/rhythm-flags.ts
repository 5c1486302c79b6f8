/** The flags that the rhythm commands share. */
import { ALGORITHMS } from "../methods/rhythm/sleep/types.js";
import {
  choice,
  COLUMN_FLAGS,
  number,
  numberOr,
  numbers,
  on,
  text,
} from "./flags.js";
import { MEMORY_FLAG } from "./long-run-flags.js";

export const TRANSFORM_FLAG = {
  transform: choice(
    ["log1p", "none"],
    "fit log(1 + value), or the value (log1p)",
  ),
};

export const CURVE_FLAGS = {
  model: choice(["extended", "cosinor"], "the curve to fit (extended)"),
  harmonics: numberOr("auto", "H", "harmonics of the linear cosinor (1)"),
  ...TRANSFORM_FLAG,
  signed: on("let the extended cosinor's minimum fall below 0"),
};

export const ERRORS_FLAG = {
  errors: choice(
    ["days", "textbook"],
    "intervals from a jackknife over days, or only the textbook's (days)",
  ),
};

export const MEASURE_FLAGS = {
  binMinutes: number("N", "the bins of IS and IV (60)"),
  activeHours: number("H", "the most active window (10)"),
  restHours: number("H", "the least active window (5)"),
  threshold: number("X", "count an epoch as 1 above this, and else as 0"),
};

export const ALGORITHM_FLAG = {
  algorithm: choice(
    ALGORITHMS,
    "scores each minute (cole-kripke for counts, else the device's)",
  ),
};

export const CUT_POINTS_FLAG = {
  cutPoints: numbers(
    "X,X[,X]",
    "where light, moderate and vigorous minutes start (by the unit)",
  ),
};

export const SURVEY_FLAGS = {
  surveyWeights: text("COL", "the covariate that holds sampling weights"),
  strata: text("COL", "the covariate that holds the survey's strata"),
  psu: text("COL", "the covariate that holds its sampling units, or clusters"),
};

/** What a terminal shows of adjusted effects. */
export const EFFECT_COLUMNS = [
  "measure",
  "term",
  "estimate",
  "low",
  "high",
  "p",
  "unit",
];

export const RECORDING_FLAGS = {
  ...MEMORY_FLAG,
  ...COLUMN_FLAGS,
};

export const SIMULATE_COHORT =
  "warpstat simulate rhythm --subjects 20 --days 3 --out cohort.csv";
