/** A whole actigraphy study: fits, measures, clusters of days, and covariate effects. */
import {
  type Curve,
  type CurveInput,
  type CurveStream,
  type Rereadable,
  toCurve,
  toCurves,
} from "../../../data/curves.js";
import { InputError } from "../../../data/errors.js";
import { checkInteger, checkNumber } from "../../../data/options.js";
import { textsIn } from "../../../data/table.js";
import { Run } from "../../../runtime/run.js";
import { scheduleFrom } from "../../mcmc/options.js";
import type { Cleaning } from "../clean/types.js";
import { type Cohort, mapCohort } from "../cohort.js";
import { adjust } from "../effects/adjust.js";
import {
  describeSurvey,
  fitAndMeasureSteps,
  measuredSubjects,
} from "../effects/effects.js";
import { outcomesOf } from "../effects/outcomes.js";
import { checkColumns, type People, peopleOf } from "../effects/people.js";
import { surveyColumns } from "../effects/survey.js";
import type { MeasuredSubject } from "../effects/types.js";
import { screen, toRecording } from "../recording.js";
import { regressRhythms } from "../regress/regress.js";
import type { RhythmRegression } from "../regress/types.js";
import { type Settings, settingsFrom } from "../settings.js";
import { type Actogram, daysOf } from "./days.js";
import { clusterDays } from "./groups.js";
import type { RhythmStudy, StudyOptions } from "./types.js";

const ACTOGRAMS = 8;
/** Means of five minutes, as in the model's paper. Real subjects' chains mix slowly, hence the thinning. */
const MODEL = { binMinutes: 5, thin: 2 };
const TEST_REPLICATES = 1000;

function checkOptions(options: StudyOptions): {
  sample: number;
  smoothDays: number;
} {
  const sample = checkInteger("sample", options.sample ?? 1000, { min: 10 });
  if (options.clusters !== "auto")
    checkInteger("clusters", options.clusters ?? 1, { min: 1, max: sample });
  if (options.covariates) checkColumns(options.covariates, options);
  else if (options.formula)
    throw new InputError("Option formula needs option covariates.");
  else if (surveyColumns(options).length > 0)
    throw new InputError(
      "Options surveyWeights, strata and psu need option covariates.",
    );
  scheduleFrom(options);
  return {
    sample,
    smoothDays: checkNumber("smoothDays", options.smoothDays ?? 180, {
      min: 0,
      max: 720,
    }),
  };
}

function fitSettings(options: StudyOptions): Settings {
  const settings = settingsFrom(options);
  return options.bootstrap === undefined && settings.errors === "days"
    ? { ...settings, bootstrap: TEST_REPLICATES }
    : settings;
}

/** The one pass that every subject needs: its fit, its measures and its average day. */
async function describeSubjects(
  run: Run,
  cohort: Cohort,
  settings: Settings,
  smoothDays: number,
): Promise<{
  subjects: MeasuredSubject[];
  averages: Curve[];
  actograms: Actogram[];
  cleaning: Cleaning;
}> {
  const averages = new Map<string, Curve>();
  const actograms = new Map<string, Actogram>();
  const steps = fitAndMeasureSteps(run, settings, {
    clean: settings.cleaning.clean,
  });
  const { rows, cleaning } = await mapCohort(run, cohort, settings.cleaning, {
    ...steps,
    prepare(curve) {
      const recording = toRecording(curve, settings.transform);
      averages.delete(curve.id);
      if (screen(recording, 24, 5) === "ok") {
        const { average, actogram } = daysOf(recording, smoothDays);
        averages.set(curve.id, average);
        if (actograms.size < ACTOGRAMS || actograms.has(curve.id))
          actograms.set(curve.id, actogram());
      }
      return steps.prepare(curve);
    },
  });
  const subjects = measuredSubjects(run, rows, cleaning);
  return {
    subjects,
    averages: subjects.flatMap(({ id }) => averages.get(id) ?? []),
    actograms: subjects.flatMap(({ id }) => actograms.get(id) ?? []),
    cleaning,
  };
}

/** The sparse Bayesian model of the same people, on the same clean rows. */
async function sparseModel(
  run: Run,
  read: () => Cohort,
  { table }: People,
  { epochSeconds, subjects }: Cleaning,
  { covariateId, ...options }: StudyOptions,
): Promise<RhythmRegression> {
  const included = new Set(textsIn(table, "id"));
  async function* modelled(): AsyncIterable<Curve> {
    let position = 0;
    for await (const input of read()) {
      const curve = toCurve(input, position++);
      if (included.has(curve.id)) yield curve;
    }
  }
  const isChanged = subjects.some(({ flags }) =>
    flags.includes("epoch-changed"),
  );
  const regression = await regressRhythms(
    Object.assign(modelled(), { again: modelled }),
    table,
    {
      ...options,
      ...MODEL,
      epoch:
        options.epoch ?? (isChanged ? (epochSeconds ?? undefined) : undefined),
    },
  );
  const { precision, adapter, seconds } = regression.run;
  run.readSeconds += seconds.read;
  run.addNotes({
    // The study has told of the dropped time itself, for all subjects.
    warnings: regression.warnings.filter(
      (warning) => !warning.startsWith("Dropped "),
    ),
    adapter,
    precisions: precision === "mixed" ? ["f32", "f64"] : [precision],
  });
  return regression;
}

/** A cohort too large to hold is given as a function that streams it: it is read twice. */
export async function studyRhythms(
  cohort: readonly CurveInput[] | (() => CurveStream),
  options: StudyOptions = {},
): Promise<RhythmStudy> {
  const settings = fitSettings(options);
  const { transform, errors, bootstrap, level } = settings;
  const { sample, smoothDays } = checkOptions(options);
  const run = new Run(options);
  const held = typeof cohort === "function" ? undefined : toCurves(cohort);
  const stream = cohort as () => CurveStream;
  const read = (): Curve[] | Rereadable =>
    held ?? {
      [Symbol.asyncIterator]: () => stream()[Symbol.asyncIterator](),
      again: stream,
    };

  const { subjects, averages, actograms, cleaning } = await describeSubjects(
    run,
    read(),
    settings,
    smoothDays,
  );
  const people =
    options.covariates &&
    peopleOf(run, subjects, cleaning, options.covariates, options);
  const adjusted =
    people && adjust(run, people, outcomesOf(settings, cleaning), level);
  const days =
    averages.length > 1
      ? await clusterDays(run, averages, { clusters: options.clusters, sample })
      : null;
  const regression =
    people && options.bayesian !== false
      ? await sparseModel(run, read, people, cleaning, options)
      : null;
  const labels = new Map(days?.ids.map((id, i) => [id, days.labels[i]]));
  return run.finish({
    adjustedEffects: adjusted?.effects ?? [],
    measures: adjusted?.measures ?? [],
    survey: people ? describeSurvey(people, options) : null,
    transform,
    errors,
    bootstrap,
    level,
    subjects: subjects.map((subject) => ({
      ...subject,
      cluster: labels.get(subject.id) ?? null,
    })),
    days,
    regression,
    actograms,
    cleaning,
  });
}
