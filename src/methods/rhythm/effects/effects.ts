/** The plain adjusted effect of each covariate on every per-subject measure. */
import type { TableInput } from "../../../data/table.js";
import { Run } from "../../../runtime/run.js";
import { Share } from "../../../runtime/shards.js";
import type { Cleaning } from "../clean/types.js";
import { bothSteps, type Cohort, mapCohort, type Steps } from "../cohort.js";
import { fitSteps, warnOfFits } from "../fit.js";
import type { MeasureOptions, SubjectMeasures } from "../measures-types.js";
import {
  measureSettingsFrom,
  measureSteps,
  warnOfUnobserved,
} from "../measures.js";
import { type Settings, settingsFrom } from "../settings.js";
import { nameVisits } from "../table.js";
import type { SubjectRhythm } from "../types.js";
import { adjust } from "./adjust.js";
import { furtherMeasures } from "./further.js";
import { outcomesOf } from "./outcomes.js";
import { checkColumns, type People, peopleOf } from "./people.js";
import { unitsOf } from "./survey.js";
import {
  type MeasuredSubject,
  MEASURES,
  type RhythmEffects,
  type RhythmEffectsOptions,
  type SurveyOptions,
  type SurveySummary,
} from "./types.js";

type Pair = { status: string; first: SubjectRhythm; second: SubjectMeasures };

/** Fits and measures in one pass over the recordings. */
export function fitAndMeasureSteps(
  run: Run,
  settings: Settings,
  options: MeasureOptions,
): Steps<unknown, Pair> {
  return bothSteps(
    fitSteps(run, settings),
    measureSteps(
      run,
      measureSettingsFrom({ ...options, bootstrap: 0, perDay: false }),
    ),
  );
}

/** One row for each recording, with the warnings of both methods. */
export function measuredSubjects(
  run: Run,
  pairs: Pair[],
  cleaning: Cleaning,
): MeasuredSubject[] {
  warnOfFits(
    run,
    pairs.map(({ first }) => first),
  );
  warnOfUnobserved(
    run,
    pairs.map(({ second }) => second),
  );
  const subjects = pairs.map(({ first, second }) => ({
    ...first,
    flags: [...new Set([...first.flags, ...second.flags])],
    ...(Object.fromEntries(
      MEASURES.map((name) => [name, second[name]]),
    ) as Pick<SubjectMeasures, (typeof MEASURES)[number]>),
  }));
  nameVisits(subjects, cleaning);
  return subjects;
}

export function describeSurvey(
  { survey, rows }: People,
  { surveyWeights }: SurveyOptions,
): SurveySummary {
  return survey
    ? { weights: surveyWeights ?? null, ...unitsOf(survey, rows) }
    : null;
}

/** Fits and measures each subject, and regresses each measure on the covariates. */
export async function estimateRhythmEffects(
  cohort: Cohort,
  covariates: TableInput,
  options: RhythmEffectsOptions = {},
): Promise<RhythmEffects> {
  // A subject's own error is part of the spread between subjects, so it is not needed.
  const settings = settingsFrom({ ...options, errors: "textbook" });
  const { model, transform, level } = settings;
  checkColumns(covariates, options);
  const run = new Run(options);
  const further = furtherMeasures(run, options, settings.cleaning);
  const steps = bothSteps(
    fitAndMeasureSteps(run, settings, options),
    further.steps,
  );
  const { rows, cleaning } = await mapCohort(
    run,
    cohort,
    settings.cleaning,
    steps,
    Share.claim(run),
  );
  const subjects = measuredSubjects(
    run,
    rows.map(({ first }) => first),
    cleaning,
  );
  further.addTo(
    subjects,
    rows.map(({ second }) => second),
  );
  const people = peopleOf(run, subjects, cleaning, covariates, options);
  return run.finish({
    model,
    transform,
    level,
    ...adjust(
      run,
      people,
      [
        ...outcomesOf(settings, cleaning, options.threshold),
        ...further.outcomes,
      ],
      level,
    ),
    survey: describeSurvey(people, options),
    subjects,
    cleaning,
  });
}
