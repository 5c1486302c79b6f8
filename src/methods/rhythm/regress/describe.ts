/** From draws to the table of subjects. */
import { counted, listSome } from "../../../data/errors.js";
import { wrap } from "../../../numerics/angles.js";
import {
  dot,
  finiteOrNull,
  mean,
  variance,
} from "../../../numerics/summaries.js";
import type { Run } from "../../../runtime/run.js";
import type { Sampled } from "./routes.js";
import { PERIOD, type Subject } from "./subjects.js";
import {
  type RhythmRegression,
  SUBJECT_FIELDS,
  type SubjectPosterior,
} from "./types.js";

const MOST_SUBJECT_RHAT = 1.1;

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
      outlier: null,
    } as SubjectPosterior;
  });
  if (unsettled.length > 0)
    run.warn(
      `The chains disagree on the curves of ${counted(unsettled.length, "subject")} (R-hat over ${MOST_SUBJECT_RHAT}): ${listSome(unsettled)}. Raise warmup and draws before using their own estimates.`,
    );
  return rows;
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
