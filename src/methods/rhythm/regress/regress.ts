/**
 * Which covariates move the amplitude and the timing of a cohort's rhythm
 * (Hadj-Amar, Krishnan and Vannucci, 2025).
 */
import { buildDesign } from "../../../data/design.js";
import { counted, InputError } from "../../../data/errors.js";
import type { TableInput } from "../../../data/table.js";
import type { Day } from "../../../kernels/circadian/days.js";
import type { CohortProblem } from "../../../kernels/circadian/gibbs.js";
import { Random, streamKey } from "../../../numerics/random.js";
import { Run } from "../../../runtime/run.js";
import { scheduleFrom, tuningFrom } from "../../mcmc/options.js";
import { summariseDraws } from "../../mcmc/summary.js";
import type { Cohort } from "../cohort.js";
import { populationContrasts, subjectContrasts } from "./contrasts.js";
import { correlate, describeSubjects } from "./describe.js";
import {
  chosenSplits,
  covariatesOf,
  forcedScales,
  scaled,
  splitsOf,
} from "./design.js";
import { describeEffects, warnOfConvergence } from "./effects.js";
import { evidenceOf, MOST_SUBJECTS_TO_BRIDGE } from "./evidence.js";
import { checkMisfit, MOST_SUBJECTS_TO_CHECK } from "./misfit.js";
import { unshrunkenEffects } from "./ordinary.js";
import { chooseOrigin } from "./origin.js";
import { markOutliers, outlierRule } from "./outliers.js";
import { ownEstimates } from "./own.js";
import { heldOutOf } from "./predict.js";
import { preprocessingFrom } from "./preprocess.js";
import { spikeAndSlab } from "./prior.js";
import { byGibbs, byNuts, drawsOf } from "./routes.js";
import { stepsOf } from "./scales.js";
import {
  modelInWords,
  settingsForCohort,
  settingsFrom,
  storedSubjectsFrom,
} from "./settings.js";
import { startFrom } from "./starts.js";
import {
  cosinorOf,
  dayOf,
  PERIOD,
  readSubjects,
  type Subject,
} from "./subjects.js";
import type { RhythmRegression, RhythmRegressionOptions } from "./types.js";

const LEAST_SUBJECTS = 3;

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

/** `covariates` has a row for each subject, matched by the column that holds their ids. */
export async function regressRhythms(
  cohort: Cohort,
  covariates: TableInput,
  options: RhythmRegressionOptions = {},
): Promise<RhythmRegression> {
  const given = settingsFrom(options);
  const { prior: kind, tau, lambda, level } = given;
  const preprocessing = preprocessingFrom(options);
  const schedule = scheduleFrom(options, { draws: 2000 });
  const tuning = tuningFrom({ ...options, sampler: "nuts" });
  const stored = storedSubjectsFrom(options);
  const hasSubjectEffects = given.subjectEffects === "random";
  const hasOutliers = given.outliers === "timing";
  const isForPopulation = given.contrastScope === "population";
  const checksMisfit = !hasSubjectEffects && !options.priorOnly;
  const run = new Run(options);

  const { subjects, excluded, ids, cleaning } = await readSubjects(
    run,
    cohort,
    preprocessing,
    checksMisfit ? MOST_SUBJECTS_TO_CHECK : 0,
  );
  const settings = settingsForCohort(given, options, subjects.length);
  checkCohort(run, subjects, options);
  const fitted = subjects.map(({ id }) => id);
  const table = covariatesOf(covariates, fitted, ids, {
    covariateId: options.covariateId,
    warn: (message) => run.warn(message),
  });
  const raw = buildDesign(table, options.formula, fitted);
  const design = scaled(raw, options);
  const forced = forcedScales(raw, design, options.force);
  const priors = tau.map((each, k) => ({
    kind,
    tau: each,
    lambda: lambda[k],
    forced,
  }));
  const splits = options.contrasts
    ? chosenSplits(table, options.contrasts, fitted)
    : splitsOf(raw);
  const cosinors = subjects.map(cosinorOf);
  const origin = chooseOrigin(run, cosinors, hasOutliers, options.origin);
  const days = subjects.map((subject) => dayOf(subject, origin));
  const problem: CohortProblem = {
    days: options.priorOnly ? days.map(withoutEpochs) : days,
    rows: design.rows,
    contrasts: isForPopulation ? [] : splits.map(({ weights }) => weights),
    priors: priors.map((prior) => spikeAndSlab(prior, raw.names.length)),
    forced,
    hasSubjectEffects,
    hasOutliers,
    poolsWidths: settings.alphaPrior === "population",
    latest: options.priorOnly ? 1e30 : PERIOD,
    storedSubjects: Math.min(subjects.length, stored),
    start(chain) {
      const random = new Random(streamKey(run.seed, "start"), chain);
      return startFrom(cosinors, design.rows, origin, problem, random);
    },
  };

  const sampled = await (settings.sampler === "gibbs"
    ? byGibbs(run, problem, schedule)
    : byNuts(run, problem, priors, { ...schedule, ...tuning }));
  const parameters = summariseDraws(sampled.population, { level });
  const rows = describeSubjects(run, subjects, sampled, origin);
  const rule =
    hasOutliers && !options.priorOnly
      ? outlierRule(design.rows, parameters)
      : undefined;
  if (rule) markOutliers(run, rows, rule, origin);
  const own = options.priorOnly
    ? undefined
    : ownEstimates(subjects, rows, origin, hasSubjectEffects);
  const effects = describeEffects(sampled.population, parameters, {
    names: raw.names,
    steps: stepsOf(raw, design),
    forced,
    isLasso: kind === "lasso",
    origin,
    level,
    unshrunken: own && unshrunkenEffects(design.rows, own, level, rule),
  });
  warnOfConvergence(run, effects, parameters);
  const fit = { origin, subjects: rows, draws: drawsOf(sampled) };
  return run.finish({
    model: modelInWords(settings),
    ...settings,
    transform: preprocessing.transform,
    covariates: design.covariates,
    effects,
    parameters,
    contrasts: isForPopulation
      ? populationContrasts(splits, own!, level, run.seed)
      : subjectContrasts(splits, sampled.contrasts, level),
    correlations: correlate(rows, origin),
    misfit: checksMisfit ? checkMisfit(run, subjects, rows) : null,
    evidence: options.marginalLikelihood
      ? await evidenceOf(run, problem, priors, sampled)
      : null,
    heldOut: heldOutOf(fit, subjects),
    diagnostics: sampled.diagnostics,
    excluded,
    ...fit,
    cleaning,
  });
}
