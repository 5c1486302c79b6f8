/**
 * Outliers in timing, such as night workers. With probability w a subject's acrophase
 * is uniform on (0, 24) whatever its covariates, so its log has the density
 * (1 - w) N(x' eta, sd) + w acrophase / 24.
 */
import { counted, listSome } from "../../../data/errors.js";
import { TWO_PI, wrap } from "../../../numerics/angles.js";
import { dot } from "../../../numerics/summaries.js";
import type { Run } from "../../../runtime/run.js";
import type { ParameterSummary } from "../../mcmc/summary.js";
import { PERIOD } from "./subjects.js";
import type { SubjectPosterior } from "./types.js";

/**
 * w is Beta(1, 19): 5% on average, and under 15% with probability 0.95. So a few
 * subjects can be set aside, but a broad spread of peaks is left to the sd.
 */
export const PRIOR_INLIERS = 19;
/** Beyond this share, outliers are a group of their own. */
export const MANY_OUTLIERS = 0.15;

/** The probability that a subject with this log acrophase is an outlier. */
export function chanceOfOutlier(
  logAcrophase: number,
  predictor: number,
  sd: number,
  share: number,
): number {
  const z = (logAcrophase - predictor) / sd;
  const usual =
    ((1 - share) * Math.exp((-z * z) / 2)) / (sd * Math.sqrt(TWO_PI));
  const unusual = (share * Math.exp(logAcrophase)) / PERIOD;
  return unusual / (usual + unusual);
}

/** That probability for a subject, its hours from the origin, and their standard error if any. */
export type OutlierRule = (
  subject: number,
  hours: number,
  error?: number,
) => number;

/** At the posterior means of the population's parameters. */
export function outlierRule(
  rows: number[][],
  parameters: ParameterSummary[],
): OutlierRule {
  const means = Object.fromEntries(
    parameters.map(({ name, mean }) => [name, mean]),
  );
  const effects = rows[0].map((_, l) => means[`etaAcrophase[${l + 1}]`]);
  return (i, hours, error = 0) => {
    const predictor = dot(rows[i], effects);
    const sd = Math.hypot(means.sdLogAcrophase, error / Math.exp(predictor));
    return chanceOfOutlier(Math.log(hours), predictor, sd, means.outlierShare);
  };
}

export const isOutlier = ({ outlier }: SubjectPosterior): boolean =>
  (outlier ?? 0) > 0.5;

export function markOutliers(
  run: Run,
  subjects: SubjectPosterior[],
  rule: OutlierRule,
  origin: number,
): void {
  subjects.forEach((subject, i) => {
    subject.outlier = rule(
      i,
      wrap(subject.acrophase - origin, PERIOD) || PERIOD,
    );
  });
  const outliers = subjects.filter(isOutlier).map(({ id }) => id);
  if (outliers.length > Math.max(2, MANY_OUTLIERS * subjects.length))
    run.warn(
      `${counted(outliers.length, "subject")} peak so far from the rest that they have little say in the acrophase effects: ${listSome(outliers)}. If they are a group, add a covariate that marks it, or fit it apart.`,
    );
}
