/** The options and results of `regressRhythms`. */
import type { Result, RunOptions } from "../../../runtime/run.js";
import type { Evidence } from "../../mcmc/bridge.js";
import type { ChainOptions, TuningOptions } from "../../mcmc/options.js";
import type { SamplerDiagnostics } from "../../mcmc/posterior.js";
import type { Draws, ParameterSummary } from "../../mcmc/summary.js";
import type { CleanOptions } from "../clean/settings.js";
import type { Cleaning } from "../clean/types.js";
import type { RhythmStatus, Transform } from "../recording.js";

export const TARGETS = ["amplitude", "acrophase"] as const;
export type EffectTarget = (typeof TARGETS)[number];

export interface PreprocessingOptions extends CleanOptions {
  /** Default "log1p": the model is fitted to log(1 + value). */
  transform?: Transform;
  /** Minutes of a centred moving average. Default 0: epochs as given. */
  smooth?: number;
  /** Minutes over which to take means. Default 0, or 5 with `smooth`. */
  binMinutes?: number;
  /** Hours at the end of each recording to predict rather than fit. Default 0. */
  holdout?: number;
}

export interface DesignOptions {
  /** Default: every column, with an intercept. */
  formula?: string;
  /** Centres and scales the columns that have over two values. Default true. */
  standardize?: boolean;
}

export interface RhythmRegressionOptions
  extends
    RunOptions,
    ChainOptions,
    TuningOptions,
    PreprocessingOptions,
    DesignOptions {
  /** The covariates' column of ids. Default: the one that holds the subjects' ids. */
  covariateId?: string;
  /** Default "random". "none" is the model of Hadj-Amar and others (2025). */
  subjectEffects?: "random" | "none";
  /** Default "timing" with subject effects: a few subjects may peak at any hour. */
  outliers?: "timing" | "none";
  /** Default "population" with subject effects or 1,000 subjects: it is learnt from the cohort. The paper's is "uniform". */
  alphaPrior?: "population" | "uniform";
  /** Terms or columns of the formula that get a wide prior and are never zero, as is then the intercept. */
  force?: readonly string[];
  /** Default "l1-ball". */
  prior?: "l1-ball" | "lasso";
  /** Default "gibbs". Both have the same posterior. */
  sampler?: "gibbs" | "nuts";
  /** The Laplace scale; one number, or one for amplitude and one for acrophase. Default 1. */
  tau?: number | readonly number[];
  /** The rate of the l1 ball's radius, likewise. Default 1. */
  lambda?: number | readonly number[];
  /** The clock hour from which acrophases count. Default 0, unless peaks straddle it. */
  origin?: number;
  /** Covariates that split the cohort for contrasts. Default: those of the formula. */
  contrasts?: readonly string[];
  /** Whom the contrasts' intervals are for. Default "population". */
  contrastScope?: "population" | "subjects";
  /** Adds `evidence`, by bridge sampling. */
  marginalLikelihood?: boolean;
  /** The first so many subjects have their draws stored. Default 100. */
  storedSubjects?: number;
  /** Switches the likelihood off, and with it the bound on acrophases. */
  priorOnly?: boolean;
}

export interface EffectScale {
  /** "log amplitude", or "log hours from 0:00" to the peak. */
  on: string;
  /** Such as "sd of 12.3", "unit" or "male against female". */
  per: string;
  /** The effect for one of the covariate's own units. */
  perUnit: number;
  perUnitLow: number;
  perUnitHigh: number;
  /** How much later the peak comes for one `per`, with other covariates at their means. */
  hours: number | null;
  hoursLow: number | null;
  hoursHigh: number | null;
  hoursPerUnit: number | null;
}

/** The same effect by ordinary least squares on the subjects' own estimates. */
export type Unshrunken = Record<
  `unshrunken${"" | "Se" | "Low" | "High" | "P"}`,
  number | null
>;

export interface RhythmEffect
  extends Omit<ParameterSummary, "name">, EffectScale, Unshrunken {
  target: EffectTarget;
  covariate: string;
  /** The share of draws that are not zero. */
  inclusion: number;
  /** l1 ball: inclusion over 0.5. Lasso, or forced: the interval excludes 0. */
  selected: boolean;
  /** The posterior mean of exp(effect), with its interval. */
  ratio: number;
  ratioLow: number;
  ratioHigh: number;
  forced: boolean;
  unshrunkenHours: number | null;
}

/** In the order of the kernel's columns. */
export const SUBJECT_FIELDS = [
  "amplitude",
  "acrophase",
  "minimum",
  "logBeta",
  "alpha",
  "sigma",
] as const;
export type SubjectField = (typeof SUBJECT_FIELDS)[number];

/** Posterior means and sds. The acrophase is a clock hour; `beta` is exp(logBeta). */
export type SubjectPosterior = {
  id: string;
  n: number;
  beta: number;
  /** The probability that it is an outlier in timing, if the model has those. */
  outlier: number | null;
} & Record<SubjectField | `${SubjectField}Sd`, number>;

export interface RhythmContrast extends Omit<ParameterSummary, "name"> {
  target: EffectTarget;
  covariate: string;
  /** Of the values, or of their logarithms. */
  scale: "natural" | "log";
  /** The mean of the subjects above this value of the covariate, less that of the rest. */
  split: number;
  /** The share of draws above 0; for the population, 1 less the one-sided p-value. */
  probabilityPositive: number;
  /** Two-sided. For the population only. */
  p: number | null;
}

export interface Misfit {
  /** Mean squared standardised differences. The model allows about 1. */
  amplitude: number;
  acrophase: number;
  pValue: number;
  flagged: boolean;
}

export interface HeldOutError {
  n: number;
  rmse: number;
  mae: number;
}

export interface RhythmRegression extends Result {
  /** Says in words which model was fitted. */
  model: string;
  subjectEffects: "random" | "none";
  prior: "l1-ball" | "lasso";
  sampler: "gibbs" | "nuts";
  transform: Transform;
  tau: number[];
  lambda: number[];
  origin: number;
  level: number;
  outliers: "timing" | "none";
  alphaPrior: "population" | "uniform";
  contrastScope: "population" | "subjects";
  /** An effect is for one unit of (covariate - centre) / scale. */
  covariates: { name: string; centre: number; scale: number }[];
  effects: RhythmEffect[];
  /** The effects again, then the population's means and sds. */
  parameters: ParameterSummary[];
  /** In the order of their ids. */
  subjects: SubjectPosterior[];
  cleaning: Cleaning;
  excluded: { id: string; status: RhythmStatus }[];
  /** Between the subjects' posterior means. */
  correlations: { names: string[]; matrix: (number | null)[][] };
  contrasts: RhythmContrast[];
  /** Without subject effects only. */
  misfit: Misfit | null;
  evidence: Evidence | null;
  heldOut: HeldOutError | null;
  /** NUTS only. */
  diagnostics: SamplerDiagnostics | null;
  /** Of `parameters`, and of stored subjects, whose acrophases count from `origin`. */
  draws: Draws;
}
