/**
 * Which covariates move the amplitude and the timing of a cohort's rhythm
 * (Hadj-Amar, Krishnan and Vannucci, 2025).
 */
import { buildDesign } from "../../../data/design.js";
import { counted, InputError } from "../../../data/errors.js";
import {
  badOption,
  checkChoice,
  checkInteger,
  checkLevel,
  checkNumber,
} from "../../../data/options.js";
import type { TableInput } from "../../../data/table.js";
import type { Day } from "../../../kernels/circadian/days.js";
import type { CohortProblem } from "../../../kernels/circadian/gibbs.js";
import { Random, streamKey } from "../../../numerics/random.js";
import { Run } from "../../../runtime/run.js";
import { scheduleFrom, tuningFrom } from "../../mcmc/options.js";
import { summariseDraws } from "../../mcmc/summary.js";
import type { Cohort } from "../cohort.js";
import {
  correlate,
  describeContrasts,
  describeEffects,
  describeSubjects,
} from "./describe.js";
import { chosenSplits, covariatesOf, scaled, splitsOf } from "./design.js";
import { evidenceOf, MOST_SUBJECTS_TO_BRIDGE } from "./evidence.js";
import { checkMisfit, MOST_SUBJECTS_TO_CHECK } from "./misfit.js";
import { chooseOrigin } from "./origin.js";
import {
  heightAt,
  heldOutError,
  residualsFrom,
  rhythmDraws,
} from "./predict.js";
import { preprocessingFrom } from "./preprocess.js";
import { spikeAndSlab } from "./prior.js";
import { byGibbs, byNuts } from "./routes.js";
import { startFrom } from "./starts.js";
import {
  cosinorOf,
  dayOf,
  PERIOD,
  readSubjects,
  type Subject,
} from "./subjects.js";
import type { RhythmRegression, RhythmRegressionOptions } from "./types.js";

const MODELS = {
  random:
    "Hadj-Amar, Krishnan and Vannucci (2025), extended by subject-level random effects",
  none: "Hadj-Amar, Krishnan and Vannucci (2025) as published, without subject-level effects",
};
const LEAST_SUBJECTS = 3;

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

function withoutEpochs(day: Day): Day {
  return { ...day, phases: [[0], [0]], count: [0], mean: [0], n: 0, within: 0 };
}

function checkCohort(
  run: Run,
  subjects: Subject[],
  options: RhythmRegressionOptions,
): void {
  if (subjects.length < LEAST_SUBJECTS)
    throw new InputError(
      `A regression needs at least ${LEAST_SUBJECTS} subjects with a day of varying values, and the data have ${subjects.length}. Command rhythm fit gives each subject's status.`,
    );
  if (options.marginalLikelihood && subjects.length > MOST_SUBJECTS_TO_BRIDGE)
    throw new InputError(
      `Option marginalLikelihood takes at most ${MOST_SUBJECTS_TO_BRIDGE} subjects, not ${subjects.length}. Compare models with holdout instead.`,
    );
  const below = subjects.filter(
    ({ day }) => day.centre < 0.5 * day.scale,
  ).length;
  if (below > subjects.length / 2 && options.transform === "none")
    run.warn(
      `The mean of ${counted(below, "subject")} is near or below 0, but the model's curves are positive. Do not centre or standardise the values.`,
    );
}

/** `covariates` has a row for each subject, matched by its id column. */
export async function regressRhythms(
  cohort: Cohort,
  covariates: TableInput,
  options: RhythmRegressionOptions = {},
): Promise<RhythmRegression> {
  const subjectEffects = checkChoice("subjectEffects", options.subjectEffects, [
    "random",
    "none",
  ]);
  const kind = checkChoice("prior", options.prior, ["l1-ball", "lasso"]);
  const sampler = checkChoice("sampler", options.sampler, ["gibbs", "nuts"]);
  const [tau, lambda] = [
    pairFrom("tau", options.tau ?? 1),
    pairFrom("lambda", options.lambda ?? 1),
  ];
  const priors = tau.map((each, k) => ({ kind, tau: each, lambda: lambda[k] }));
  const preprocessing = preprocessingFrom(options);
  const schedule = scheduleFrom(options, { draws: 2000 });
  const tuning = tuningFrom({ ...options, sampler: "nuts" });
  const level = checkLevel(options.level);
  const stored = checkInteger("storedSubjects", options.storedSubjects ?? 100, {
    min: 0,
  });
  const hasSubjectEffects = subjectEffects === "random";
  const checksMisfit = !hasSubjectEffects && !options.priorOnly;
  const run = new Run(options);

  const { subjects, excluded, ids, cleaning } = await readSubjects(
    run,
    cohort,
    preprocessing,
    checksMisfit ? MOST_SUBJECTS_TO_CHECK : 0,
  );
  checkCohort(run, subjects, options);
  const fitted = subjects.map(({ id }) => id);
  const table = covariatesOf(covariates, fitted, ids);
  const raw = buildDesign(table, options.formula, fitted);
  const design = scaled(raw, options);
  const splits = options.contrasts
    ? chosenSplits(table, options.contrasts, fitted)
    : splitsOf(raw);
  const cosinors = subjects.map(cosinorOf);
  const origin = chooseOrigin(run, cosinors, options.origin);
  const days = subjects.map((subject) => dayOf(subject, origin));
  const problem: CohortProblem = {
    days: options.priorOnly ? days.map(withoutEpochs) : days,
    rows: design.rows,
    contrasts: splits.map(({ weights }) => weights),
    priors: priors.map((prior) => spikeAndSlab(prior, raw.names.length)),
    hasSubjectEffects,
    latest: options.priorOnly ? 1e30 : PERIOD,
    storedSubjects: Math.min(
      subjects.length,
      options.marginalLikelihood ? Infinity : stored,
    ),
    start(chain) {
      const random = new Random(streamKey(run.seed, "start"), chain);
      return startFrom(
        cosinors,
        design.rows,
        origin,
        hasSubjectEffects,
        random,
      );
    },
  };

  const sampled = await (sampler === "gibbs"
    ? byGibbs(run, problem, schedule)
    : byNuts(run, problem, priors, { ...schedule, ...tuning }));
  const parameters = summariseDraws(sampled.population, { level });
  const effects = describeEffects(
    run,
    sampled.population,
    parameters,
    raw.names,
    kind === "lasso",
  );
  const rows = describeSubjects(run, subjects, sampled, origin);
  const fit = {
    origin,
    subjects: rows,
    draws: { ...sampled.population, ...sampled.subjects },
  };
  const residuals = subjects.map(({ heldOut }, i) => {
    // A subject without stored draws is predicted from its posterior means.
    const rhythms = (heldOut?.t.length && rhythmDraws(fit, i, 50)) || [rows[i]];
    return residualsFrom(
      rhythms.map((rhythm) => (t) => heightAt(rhythm, t)),
      heldOut,
    );
  });
  return run.finish({
    model: MODELS[subjectEffects],
    subjectEffects,
    prior: kind,
    sampler,
    transform: preprocessing.transform,
    tau,
    lambda,
    level,
    covariates: design.covariates,
    effects,
    parameters,
    contrasts: describeContrasts(splits, sampled.contrasts, level),
    correlations: correlate(rows, origin),
    misfit: checksMisfit ? checkMisfit(run, subjects, rows) : null,
    evidence: options.marginalLikelihood
      ? await evidenceOf(run, problem, priors, sampled)
      : null,
    heldOut: heldOutError(residuals),
    diagnostics: sampled.diagnostics,
    excluded,
    ...fit,
    cleaning,
  });
}
