/** A whole actigraphy study: fits, measures, clusters of days, and covariate effects. */
import {
  type Curve,
  type CurveInput,
  type CurveStream,
  toCurve,
  toCurves,
} from "../../../data/curves.js";
import { InputError } from "../../../data/errors.js";
import { checkInteger, checkNumber } from "../../../data/options.js";
import type { TableInput } from "../../../data/table.js";
import { type Result, Run, type RunOptions } from "../../../runtime/run.js";
import { scheduleFrom } from "../../mcmc/options.js";
import { fitCohort } from "../fit.js";
import type { SubjectMeasures } from "../measures-types.js";
import { measureRhythms } from "../measures.js";
import { screen, toRecording, type Transform } from "../recording.js";
import { regressRhythms } from "../regress/regress.js";
import type {
  RhythmRegression,
  RhythmRegressionOptions,
} from "../regress/types.js";
import { settingsFrom } from "../settings.js";
import type { RhythmOptions, SubjectRhythm } from "../types.js";
import { maskNonWear } from "../wear.js";
import { modelledSubjects } from "./covariates.js";
import { type Actogram, daysOf } from "./days.js";
import { clusterDays, type DayClusters } from "./groups.js";

export interface StudyOptions
  extends
    RunOptions,
    Pick<RhythmOptions, "transform" | "nonWear" | "blockHours" | "level">,
    Pick<
      RhythmRegressionOptions,
      "formula" | "subjectEffects" | "chains" | "warmup" | "draws"
    > {
  /** Without them there is no covariate model. */
  covariates?: TableInput;
  /** Replicates for each subject's intervals. Default 1000. */
  bootstrap?: number;
  /** Default "auto": the count from 2 to 10 with the largest mean silhouette. */
  clusters?: number | "auto";
  /** A larger cohort is clustered from a sample of this many. Default 1000. */
  sample?: number;
  /** The width in minutes of the window that smooths average days. Default 180. */
  smoothDays?: number;
}

const MEASURES = [
  "is",
  "iv",
  "l5",
  "l5Start",
  "m10",
  "m10Start",
  "ra",
] as const;

export interface StudySubject
  extends
    Omit<SubjectRhythm, "flags">,
    Pick<SubjectMeasures, (typeof MEASURES)[number]> {
  flags: (
    | SubjectRhythm["flags"][number]
    | SubjectMeasures["flags"][number]
    | "no-covariates"
  )[];
  cluster: number | null;
}

export interface RhythmStudy extends Result {
  transform: Transform;
  bootstrap: number;
  level: number;
  subjects: StudySubject[];
  /** Null with fewer than two usable subjects. */
  days: DayClusters | null;
  regression: RhythmRegression | null;
  actograms: Actogram[];
}

const ACTOGRAMS = 8;
/** Means of five minutes, as in the model's paper. Real subjects' chains mix slowly, hence the thinning. */
const MODEL = { binMinutes: 5, thin: 2 };

/** A cohort too large to hold is given as a function that streams it: it is read three times. */
export async function studyRhythms(
  cohort: readonly CurveInput[] | (() => CurveStream),
  options: StudyOptions = {},
): Promise<RhythmStudy> {
  const settings = settingsFrom({
    ...options,
    bootstrap: options.bootstrap ?? 1000,
  });
  const { transform, bootstrap, level, nonWear } = settings;
  const sample = checkInteger("sample", options.sample ?? 1000, { min: 10 });
  if (options.clusters !== "auto")
    checkInteger("clusters", options.clusters ?? 1, { min: 1, max: sample });
  if (options.formula && !options.covariates)
    throw new InputError("Option formula needs option covariates.");
  const smoothDays = checkNumber("smoothDays", options.smoothDays ?? 180, {
    min: 0,
    max: 720,
  });
  scheduleFrom(options);
  const run = new Run(options);
  const held = typeof cohort === "function" ? undefined : toCurves(cohort);
  async function* worn(keeps: (curve: Curve) => boolean): AsyncIterable<Curve> {
    let position = 0;
    for await (const input of held ?? (cohort as () => CurveStream)()) {
      const curve = maskNonWear(toCurve(input, position++), nonWear);
      if (keeps(curve)) yield curve;
    }
  }

  const averages = new Map<string, Curve>();
  const actograms = new Map<string, Actogram>();
  const noteDays = (curve: Curve): boolean => {
    const recording = toRecording(curve, transform);
    if (screen(recording, 24, 5) !== "ok") return true;
    const { average, actogram } = daysOf(recording, smoothDays);
    averages.set(curve.id, average);
    if (actograms.size < ACTOGRAMS || actograms.has(curve.id))
      actograms.set(curve.id, actogram());
    return true;
  };
  const measures = await measureRhythms(worn(noteDays), {
    ...options,
    bootstrap: 0,
    nonWear: 0,
  });
  run.readSeconds += measures.run.seconds.read;
  const usable = measures.subjects.flatMap(({ id }) => averages.get(id) ?? []);
  const model =
    options.covariates &&
    modelledSubjects(
      run,
      options.covariates,
      options.formula,
      usable.map(({ id }) => id),
    );

  const fits = await fitCohort(
    run,
    held ?? (cohort as () => CurveStream)(),
    settings,
  );
  const days =
    usable.length > 1
      ? await clusterDays(run, usable, { clusters: options.clusters, sample })
      : null;
  const regression = model
    ? await regressRhythms(
        worn(({ id }) => model.included.has(id)),
        model.table,
        { ...options, ...MODEL },
      )
    : null;
  if (regression) {
    const { precision, adapter } = regression.run;
    run.addNotes({
      warnings: regression.warnings,
      adapter,
      precisions: precision === "mixed" ? ["f32", "f64"] : [precision],
    });
  }

  const labels = new Map(days?.ids.map((id, i) => [id, days.labels[i]]));
  const subjects = fits.map((fit, i): StudySubject => {
    const own = measures.subjects[i];
    const lacksCovariates =
      model && averages.has(fit.id) && !model.included.has(fit.id);
    const flags = [
      ...new Set([...fit.flags, ...own.flags]),
      ...(lacksCovariates ? ["no-covariates" as const] : []),
    ];
    const values = Object.fromEntries(
      MEASURES.map((name) => [name, own[name]]),
    ) as Pick<SubjectMeasures, (typeof MEASURES)[number]>;
    return { ...fit, flags, ...values, cluster: labels.get(fit.id) ?? null };
  });
  return run.finish({
    transform,
    bootstrap,
    level,
    subjects,
    days,
    regression,
    actograms: [...actograms.values()],
  });
}
