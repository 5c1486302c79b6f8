/** The checked options of `regressRhythms`. */
import { InputError } from "../../../data/errors.js";
import {
  badOption,
  checkChoice,
  checkInteger,
  checkLevel,
  checkNumber,
} from "../../../data/options.js";
import type { RhythmRegression, RhythmRegressionOptions } from "./types.js";

export type Settings = Pick<
  RhythmRegression,
  | "subjectEffects"
  | "prior"
  | "sampler"
  | "tau"
  | "lambda"
  | "level"
  | "outliers"
  | "alphaPrior"
  | "contrastScope"
>;

/** One number for both targets, or one each. */
export function pairFrom(
  name: string,
  given: number | readonly number[],
  above = 0,
): number[] {
  const values = [given].flat();
  if (values.length !== 1 && values.length !== 2)
    throw badOption(
      name,
      given,
      "one number, or two: for amplitude and for acrophase",
    );
  return [values[0], values.at(-1)].map((x) => checkNumber(name, x, { above }));
}

export function settingsFrom(options: RhythmRegressionOptions): Settings {
  const subjectEffects = checkChoice("subjectEffects", options.subjectEffects, [
    "random",
    "none",
  ]);
  const isPublished = subjectEffects === "none";
  if (isPublished && options.outliers === "timing")
    throw new InputError(
      "Option outliers timing needs subjectEffects random: without subject effects, the covariates fix every acrophase.",
    );
  if (options.priorOnly && options.contrastScope === "population")
    throw new InputError(
      "Option contrastScope population needs the subjects' data, which priorOnly switches off.",
    );
  const {
    outliers = isPublished ? "none" : "timing",
    alphaPrior = isPublished ? "uniform" : "population",
    contrastScope = options.priorOnly ? "subjects" : "population",
  } = options;
  return {
    subjectEffects,
    prior: checkChoice("prior", options.prior, ["l1-ball", "lasso"]),
    sampler: checkChoice("sampler", options.sampler, ["gibbs", "nuts"]),
    tau: pairFrom("tau", options.tau ?? 1),
    lambda: pairFrom("lambda", options.lambda ?? 1),
    level: checkLevel(options.level),
    outliers: checkChoice("outliers", outliers, ["timing", "none"]),
    alphaPrior: checkChoice("alphaPrior", alphaPrior, [
      "population",
      "uniform",
    ]),
    contrastScope: checkChoice("contrastScope", contrastScope, [
      "population",
      "subjects",
    ]),
  };
}

/** The bias of a flat alpha grows as the root of the subjects, in posterior sds: here it is 0.4 in the paper's simulation. */
const LARGE_COHORT = 1000;

/** Unless asked for, the paper's flat alpha is kept only while its bias is slight. */
export function settingsForCohort(
  settings: Settings,
  options: RhythmRegressionOptions,
  subjects: number,
): Settings {
  const isBiased = options.alphaPrior === undefined && subjects >= LARGE_COHORT;
  return isBiased ? { ...settings, alphaPrior: "population" } : settings;
}

/** Bridge sampling needs every subject's draws. */
export function storedSubjectsFrom(options: RhythmRegressionOptions): number {
  const stored = checkInteger("storedSubjects", options.storedSubjects ?? 100, {
    min: 0,
  });
  return options.marginalLikelihood ? Infinity : stored;
}

export function modelInWords({
  subjectEffects,
  outliers,
  alphaPrior,
}: Settings): string {
  const parts = [
    subjectEffects === "random" && "subject-level random effects",
    outliers === "timing" && "outliers in timing",
    alphaPrior === "population" && "a population of widths",
  ].filter((part) => part !== false);
  const paper = "Hadj-Amar, Krishnan and Vannucci (2025)";
  return parts.length === 0
    ? `${paper} as published, without subject-level effects`
    : `${paper}, extended by ${new Intl.ListFormat("en-GB").format(parts)}`;
}
