/** Posterior predictive curves, and the error on held-out epochs. */
import { InputError } from "../../../data/errors.js";
import { checkSavedFit } from "../../../data/format-version.js";
import { checkLevel } from "../../../data/options.js";
import { pooled } from "../../../numerics/convergence.js";
import { normalQuantile } from "../../../numerics/distributions.js";
import { Random, streamKey } from "../../../numerics/random.js";
import {
  mean,
  quantileOfSorted,
  range,
  sorted,
  sum,
} from "../../../numerics/summaries.js";
import type { Rows } from "./preprocess.js";
import { OMEGA, type Subject } from "./subjects.js";
import {
  type HeldOutError,
  type RhythmRegression,
  SUBJECT_FIELDS,
  type SubjectField,
} from "./types.js";

/** The acrophase is a clock hour. */
export type Rhythm = Record<SubjectField, number>;

export interface BandOptions {
  /** Clock hours. Default: every 15 minutes of a day. */
  at?: ArrayLike<number>;
  /** Default: the fit's level. */
  level?: number;
  /** Raises simulated epochs below 0 to 0. */
  floor?: boolean;
}

export interface RhythmBand {
  id: string;
  t: number;
  /** The curve's posterior mean and interval. */
  mean: number;
  low: number;
  high: number;
  /** The interval for a new epoch. */
  predictiveLow: number;
  predictiveHigh: number;
}

type Fit = Pick<RhythmRegression, "subjects" | "draws" | "origin">;

/** Equation (1). */
export function heightAt(rhythm: Rhythm, hours: number): number {
  const { minimum, amplitude, alpha, logBeta, acrophase } = rhythm;
  const cosine = Math.cos(OMEGA * (hours - acrophase));
  return (
    minimum + amplitude / (1 + Math.exp(Math.exp(logBeta) * (alpha - cosine)))
  );
}

/** `count` indices spread evenly below `length`, or all of them. */
export function spreadOver(length: number, count: number): number[] {
  const taken = Math.min(length, count);
  return range(taken).map((k) => Math.floor((k * length) / taken));
}

/** At most `count` of a subject's draws, if they were stored. */
export function rhythmDraws(
  { draws, origin }: Fit,
  subject: number,
  count: number,
): Rhythm[] | undefined {
  if (!draws[`sigma[${subject + 1}]`]) return undefined;
  const columns = SUBJECT_FIELDS.map((field) =>
    pooled(draws[`${field}[${subject + 1}]`]),
  );
  return spreadOver(columns[0].length, count).map((draw) => {
    const [amplitude, hours, minimum, logBeta, alpha, sigma] = columns.map(
      (x) => x[draw],
    );
    return {
      amplitude,
      acrophase: origin + hours,
      minimum,
      logBeta,
      alpha,
      sigma,
    };
  });
}

/** A subject's curve with its credible and predictive bands, on the transformed scale. */
export function predictRhythmBands(
  fit: RhythmRegression,
  id: string | number,
  options: BandOptions = {},
): RhythmBand[] {
  checkSavedFit(fit, "regressRhythms", ["subjects", "draws"]);
  const subject = fit.subjects.findIndex((each) => each.id === `${id}`);
  if (subject < 0) throw new InputError(`Subject ${id} was not fitted.`);
  const rhythms = rhythmDraws(fit, subject, 1000);
  if (!rhythms)
    throw new InputError(
      `The draws of subject ${id} were not stored. Fit with storedSubjects of at least ${subject + 1}.`,
    );
  const tail = (1 - checkLevel(options.level ?? fit.level)) / 2;
  const limits = (values: number[]): number[] => {
    const ordered = sorted(values);
    return [tail, 1 - tail].map((p) => quantileOfSorted(ordered, p));
  };
  // The same noise at every time keeps the bands smooth. Even quantiles of the
  // normal, in place of draws from it, keep chance out of their width.
  const random = new Random(streamKey(fit.run.seed, "predictive", id));
  const noise = random
    .shuffled(range(rhythms.length))
    .map(
      (k, r) => rhythms[r].sigma * normalQuantile((k + 0.5) / rhythms.length),
    );
  const least = options.floor ? 0 : -Infinity;
  return Array.from(options.at ?? range(97).map((k) => k / 4), (t) => {
    const heights = rhythms.map((rhythm) => heightAt(rhythm, t));
    const [low, high] = limits(heights);
    const [predictiveLow, predictiveHigh] = limits(
      heights.map((y, k) => Math.max(least, y + noise[k])),
    );
    return {
      id: `${id}`,
      t,
      mean: mean(heights),
      low,
      high,
      predictiveLow,
      predictiveHigh,
    };
  });
}

/** The held-out epochs less the mean of some curves. */
export function residualsFrom(
  curves: ((hours: number) => number)[],
  rows?: Rows,
): Float64Array {
  if (!rows) return new Float64Array();
  return rows.y.map(
    (y, i) => y - mean(curves.map((curve) => curve(rows.t[i]))),
  );
}

export function heldOutError(residuals: Float64Array[]): HeldOutError | null {
  const n = sum(residuals.map(({ length }) => length));
  const average = (of: (x: number) => number): number =>
    sum(residuals.map((some) => sum(some.map(of)))) / n;
  return n > 0
    ? { n, rmse: Math.sqrt(average((x) => x * x)), mae: average(Math.abs) }
    : null;
}

export function heldOutOf(fit: Fit, subjects: Subject[]): HeldOutError | null {
  const residuals = subjects.map(({ heldOut }, i) => {
    // A subject without stored draws is predicted from its posterior means.
    const rhythms = (heldOut?.t.length && rhythmDraws(fit, i, 50)) || [
      fit.subjects[i],
    ];
    return residualsFrom(
      rhythms.map((rhythm) => (t) => heightAt(rhythm, t)),
      heldOut,
    );
  });
  return heldOutError(residuals);
}

/** The bands of every subject whose draws were stored, made one subject at a time. */
export function* storedBands(
  fit: RhythmRegression,
  options: BandOptions,
  most = Infinity,
): Iterable<RhythmBand> {
  for (let i = 0; i < most && fit.draws[`sigma[${i + 1}]`]; i++)
    yield* predictRhythmBands(fit, fit.subjects[i].id, options);
}
