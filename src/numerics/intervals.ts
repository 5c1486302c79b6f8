/** Confidence intervals from bootstrap replicates (Davison and Hinkley, 1997, ch. 5). */
import { unwrapNear, wrap } from "./angles.js";
import { normalCdf, normalQuantile, tQuantile } from "./distributions.js";
import {
  firstAtLeast,
  mean,
  quantile,
  quantileOfSorted,
  sorted,
  standardDeviation,
} from "./summaries.js";

export const INTERVALS = ["percentile", "basic", "bca", "studentised"] as const;
export type IntervalKind = (typeof INTERVALS)[number];

export interface Evidence {
  estimate: number;
  /** NaN marks a replicate that failed. */
  replicates: Float64Array;
  /** For "bca": from `acceleration`. */
  acceleration?: number;
  /** For "studentised": the standard error of the estimate and of each replicate. */
  errors?: { estimate: number; replicates: Float64Array };
  /** For an angle. Its limits are wrapped, so `low` can exceed `high`. */
  period?: number;
}

/** NaN where too few replicates are left to say. */
export interface Interval {
  se: number;
  bias: number;
  low: number;
  high: number;
  failed: number;
}

/** The skewness of the influence values, over six (Efron, 1987). */
export function acceleration(influence: ArrayLike<number>): number {
  let squares = 0;
  let cubes = 0;
  for (let i = 0; i < influence.length; i++) {
    squares += influence[i] ** 2;
    cubes += influence[i] ** 3;
  }
  return squares > 0 ? cubes / (6 * squares ** 1.5) : 0;
}

/**
 * Bootstrap errors to go on each side, with n units. Their spread lacks a factor
 * sqrt(n / (n - 1)), and the pivot is t, not normal.
 */
export function fewUnitsCritical(level: number, n: number): number {
  return tQuantile((1 + level) / 2, n - 1) * Math.sqrt(n / (n - 1));
}

function bcaTails(
  ordered: Float64Array,
  { estimate, acceleration: a = 0 }: Evidence,
  tails: number[],
): number[] {
  // Replicates equal to the estimate count as half below it.
  const margin = 1e-9 * (ordered.at(-1)! - ordered[0]) + Number.MIN_VALUE;
  const below =
    (firstAtLeast(ordered, estimate - margin) +
      firstAtLeast(ordered, estimate + margin)) /
    2;
  const z0 = normalQuantile(
    Math.min(Math.max(below, 0.5), ordered.length - 0.5) / ordered.length,
  );
  return tails.map((tail) => {
    const z = z0 + normalQuantile(tail);
    return a * z < 1 ? normalCdf(z0 + z / (1 - a * z)) : Number(z > 0);
  });
}

export function bootstrapInterval(
  evidence: Evidence,
  level: number,
  kind: IntervalKind = "percentile",
): Interval {
  const { estimate, period, errors } = evidence;
  const all = period
    ? evidence.replicates.map((x) => unwrapNear(x, estimate, period))
    : evidence.replicates;
  const ordered = all.filter(Number.isFinite).sort();
  const failed = all.length - ordered.length;
  if (ordered.length < 2)
    return { se: NaN, bias: NaN, low: NaN, high: NaN, failed };

  const tails = [(1 - level) / 2, (1 + level) / 2];
  let limits = (
    kind === "bca" ? bcaTails(ordered, evidence, tails) : tails
  ).map((p) => quantileOfSorted(ordered, p));
  if (kind === "basic")
    limits = limits.reverse().map((limit) => 2 * estimate - limit);
  if (kind === "studentised" && errors) {
    const pivots = all.map((x, r) => (x - estimate) / errors.replicates[r]);
    const usable = sorted(pivots.filter((pivot) => !Number.isNaN(pivot)));
    // A replicate without error has an infinite pivot: the limit is then not finite.
    limits = tails
      .reverse()
      .map((p) => estimate - errors.estimate * quantileOfSorted(usable, p));
  }
  const [low, high] = period
    ? limits.map((limit) => wrap(limit, period))
    : limits;
  return {
    se: standardDeviation(ordered),
    bias: mean(ordered) - estimate,
    low,
    high,
    failed,
  };
}

/**
 * A band that holds the whole curve at once: estimate +- critical x se, where
 * `critical` is a quantile of the largest standardised deviation.
 * `replicates` is by point, then by replicate; so are `errors`, if each
 * replicate has its own standard errors.
 */
export function simultaneousCritical(
  estimate: ArrayLike<number>,
  replicates: Float64Array[],
  level: number,
  errors?: Float64Array[],
): number {
  const largest = new Float64Array(replicates[0].length);
  replicates.forEach((values, point) => {
    const shared = standardDeviation(values.filter(Number.isFinite));
    values.forEach((value, r) => {
      const deviation =
        Math.abs(value - estimate[point]) / (errors?.[point][r] ?? shared);
      if (shared > 0 && deviation > largest[r]) largest[r] = deviation;
    });
  });
  return quantile(largest, level);
}

/** Two-sided: twice the smaller tail, with the observed value counted in. */
export function permutationP(
  observed: number,
  replicates: Float64Array,
): number {
  const usable = replicates.filter(Number.isFinite);
  // Rounding must not break a tie.
  const margin = 1e-5 * standardDeviation(usable);
  const atLeast = usable.filter((x) => x >= observed - margin).length;
  const atMost = usable.filter((x) => x <= observed + margin).length;
  return Math.min(
    1,
    (2 * (1 + Math.min(atLeast, atMost))) / (1 + usable.length),
  );
}
