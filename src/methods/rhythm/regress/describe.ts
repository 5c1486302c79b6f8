/** From draws to the tables of a regression. */
import { counted, listSome } from "../../../data/errors.js";
import { wrap } from "../../../numerics/angles.js";
import { pooled } from "../../../numerics/convergence.js";
import {
  dot,
  finiteOrNull,
  mean,
  variance,
} from "../../../numerics/summaries.js";
import type { Run } from "../../../runtime/run.js";
import {
  convergenceWarnings,
  type Draws,
  type ParameterSummary,
  summariseDraws,
} from "../../mcmc/summary.js";
import type { Split } from "./design.js";
import type { Sampled } from "./routes.js";
import { PERIOD, type Subject } from "./subjects.js";
import {
  type RhythmContrast,
  type RhythmEffect,
  type RhythmRegression,
} from "./types.js";
import { SUBJECT_FIELDS, type SubjectPosterior, TARGETS } from "./types.js";

/** An effect that is nearly always zero has too few other draws to be judged. */
const LEAST_INCLUSION = 0.05;
const MOST_SUBJECT_RHAT = 1.1;

export function describeEffects(
  run: Run,
  population: Draws,
  parameters: ParameterSummary[],
  covariates: string[],
  isLasso: boolean,
): RhythmEffect[] {
  const q = covariates.length;
  const effects = parameters.slice(0, 2 * q).map(({ name, ...summary }, j) => {
    const draws = pooled(population[name]);
    const inclusion = mean(draws.map((eta) => Number(eta !== 0)));
    return {
      target: TARGETS[Math.floor(j / q)],
      covariate: covariates[j % q],
      ...summary,
      inclusion,
      selected: isLasso ? summary.low > 0 || summary.high < 0 : inclusion > 0.5,
      ratio: mean(draws.map(Math.exp)),
      ratioLow: Math.exp(summary.low),
      ratioHigh: Math.exp(summary.high),
    };
  });
  const judged = effects
    .filter(({ inclusion }) => inclusion >= LEAST_INCLUSION)
    .map((effect) => ({
      ...effect,
      name: `${effect.covariate} (${effect.target})`,
    }));
  for (const warning of convergenceWarnings([
    ...judged,
    ...parameters.slice(2 * q),
  ]))
    run.warn(warning);
  return effects;
}

export function describeSubjects(
  run: Run,
  subjects: Subject[],
  { moments }: Sampled,
  origin: number,
): SubjectPosterior[] {
  const unsettled: string[] = [];
  const rows = subjects.map(({ id, day }, i) => {
    const [estimates, errors]: Record<string, number>[] = [{}, {}];
    let rhat = 1;
    SUBJECT_FIELDS.forEach((field, f) => {
      const { means, variances } = moments[i][f];
      const [within, between] = [mean(variances), variance(means) || 0];
      estimates[field] = mean(means);
      errors[`${field}Sd`] = Math.sqrt(
        within + (between * (means.length - 1)) / means.length,
      );
      rhat = Math.max(rhat, Math.sqrt(1 + between / within) || 1);
    });
    if (rhat > MOST_SUBJECT_RHAT) unsettled.push(id);
    estimates.acrophase = wrap(origin + estimates.acrophase, PERIOD);
    return {
      id,
      n: day.n,
      ...estimates,
      beta: Math.exp(estimates.logBeta),
      ...errors,
    } as SubjectPosterior;
  });
  if (unsettled.length > 0)
    run.warn(
      `The chains disagree on the curves of ${counted(unsettled.length, "subject")} (R-hat over ${MOST_SUBJECT_RHAT}): ${listSome(unsettled)}. Raise warmup and draws before using their own estimates.`,
    );
  return rows;
}

export function describeContrasts(
  splits: Split[],
  draws: Draws,
  level: number,
): RhythmContrast[] {
  return summariseDraws(draws, { level }).map(({ name, ...summary }, j) => {
    const { covariate, split } = splits[Math.floor(j / 4)];
    return {
      target: TARGETS[j % 2],
      covariate,
      scale: j % 4 < 2 ? "natural" : "log",
      split,
      ...summary,
      probabilityPositive: mean(pooled(draws[name]).map((x) => Number(x > 0))),
    };
  });
}

/** Pearson's, as in the paper's figure 8. Acrophases count from the origin. */
export function correlate(
  subjects: SubjectPosterior[],
  origin: number,
): RhythmRegression["correlations"] {
  const names = [
    "minimum",
    "amplitude",
    "alpha",
    "beta",
    "acrophase",
    "sigma",
  ] as const;
  const centred = names.map((name) => {
    const values = subjects.map((subject) =>
      name === "acrophase"
        ? wrap(subject[name] - origin, PERIOD)
        : subject[name],
    );
    const centre = mean(values);
    const deviations = values.map((x) => x - centre);
    // A constant differs from its mean by rounding alone.
    return deviations.map((x) =>
      Math.abs(x) > 1e-12 * Math.abs(centre) ? x : 0,
    );
  });
  const matrix = centred.map((a) =>
    centred.map((b) =>
      finiteOrNull(dot(a, b) / Math.sqrt(dot(a, a) * dot(b, b))),
    ),
  );
  return { names: [...names], matrix };
}
