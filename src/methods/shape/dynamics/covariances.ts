/** The two factors of Sigma_T x Sigma_S, and the trend's design. */
import { InputError } from "../../../data/errors.js";
import {
  identity,
  inverseOf,
  invertLower,
  lowerFactor,
  matrixOf,
  normalised,
  product,
  type Rows,
  times,
  transpose,
} from "../../../numerics/row-matrices.js";
import { range } from "../../../numerics/summaries.js";
import type { Structure } from "./types.js";

/** The cyclic Markov covariance, in preform space. With rho = 0 the landmarks are isotropic. */
export function cyclicCovariance(order: number[], rho = 0): Rows {
  const k = order.length;
  const at = (lag: number): number => rho ** lag + rho ** (k - lag);
  // Neighbours differ as much for every rho.
  const c = (a: number, b: number): number =>
    at(Math.abs(order[a] - order[b])) / (at(0) - at(1));
  return matrixOf(2 * k - 2, 2 * k - 2, (i, j) => {
    const [a, b] = [1 + (i % (k - 1)), 1 + (j % (k - 1))];
    return i < k - 1 === j < k - 1 ? c(a, b) - c(a, 0) - c(0, b) + c(0, 0) : 0;
  });
}

/** The nearest covariance that a rotation leaves as it is. */
export function proper(s: Rows): Rows {
  const half = s.length / 2;
  const other = (i: number): number => (i + half) % s.length;
  return matrixOf(
    s.length,
    s.length,
    (i, j) =>
      (s[i][j] + (i < half === j < half ? 1 : -1) * s[other(i)][other(j)]) / 2,
  );
}

/** For each time, the weights of the frames before it and the variance left. */
export type Predictors = { weights: number[]; variance: number }[];

/** Durbin-Levinson, from partial autocorrelations. The series starts in its stationary law. */
export function predictorsOf(partials: number[], count: number): Predictors {
  let weights: number[] = [];
  let variance = partials.reduce((v, r) => v / (1 - r * r), 1);
  return range(count).map((t) => {
    const now = { weights, variance };
    if (t < partials.length) {
      const r = partials[t];
      weights = [
        ...now.weights.map((w, j) => w - r * now.weights[t - 1 - j]),
        r,
      ];
      variance *= 1 - r * r;
    }
    return now;
  });
}

/** For any Sigma_T: each time's regression on all those before it. */
export function predictorsIn(sigmaT: Rows): Predictors {
  return invertLower(lowerFactor(sigmaT)!).map((row, t) => ({
    weights: range(t).map((j) => -row[t - 1 - j] / row[t]),
    variance: 1 / row[t] ** 2,
  }));
}

export function temporalCount(
  { temporal, order }: Structure,
  count: number,
): number {
  return temporal === "general" ? (count * (count - 1)) / 2 : order;
}

export const partialsOf = (free: number[]): number[] =>
  free.map((x) => x / Math.hypot(1, x));

/** Sigma_T from unconstrained numbers. */
export function temporalCovariance(
  { temporal }: Structure,
  free: number[],
  count: number,
): Rows {
  if (temporal === "general") {
    const lower = range(count).map((t) =>
      normalised(
        range(count).map((s) =>
          s < t ? free[(t * (t - 1)) / 2 + s] : Number(s === t),
        ),
      ),
    );
    return product(lower, transpose(lower));
  }
  const whitening = predictorsOf(partialsOf(free), count).map(
    ({ weights, variance }, t) =>
      range(count).map(
        (s) => (s === t ? 1 : -(weights[t - 1 - s] ?? 0)) / Math.sqrt(variance),
      ),
  );
  const lower = invertLower(whitening);
  return product(lower, transpose(lower));
}

/** Rows of the design, at any times. At the observed ones its columns are orthogonal with mean square 1. */
export function trendDesign(
  trend: Structure["trend"],
  observed: number[],
  at = observed,
): Rows {
  const count = observed.length;
  if (trend === "free")
    return identity(count).map((row) => row.map((x) => x * Math.sqrt(count)));
  const [first, last] = [observed[0], observed[count - 1]];
  const powers = (t: number): number[] =>
    range(trend + 1).map(
      (m) => ((2 * t - first - last) / (last - first || 1)) ** m,
    );
  const rows = observed.map(powers);
  const lower = lowerFactor(product(transpose(rows), rows));
  if (!lower)
    throw new InputError(
      `A trend of degree ${trend} is not identified by these times.`,
    );
  const whitening = invertLower(lower);
  return at.map((t) =>
    times(whitening, powers(t)).map((x) => x * Math.sqrt(count)),
  );
}

/** (8): generalised least squares of rows, one for each time, on the design. */
export function smoothed(
  rows: Rows,
  design: Rows,
  precision = identity(rows.length),
): Rows {
  const weighted = product(transpose(design), precision);
  return product(
    design,
    product(inverseOf(product(weighted, design))!, product(weighted, rows)),
  );
}
