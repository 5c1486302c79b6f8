/** The exponential families, and the pooled spline fit that is the first template. */
import gammaln from "@stdlib/math-base-special-gammaln";
import type { Curve } from "../../../data/curves.js";
import { InputError } from "../../../data/errors.js";
import { checkChoice } from "../../../data/options.js";
import { FAMILIES, type Family } from "../../../kernels/lsq/layout.js";
import { cholesky, solveCholesky } from "../../../numerics/cholesky.js";
import { dot, sum } from "../../../numerics/summaries.js";
import { type Pieces, powerSums } from "./pieces.js";

interface Law {
  support: string;
  allows(y: number): boolean;
  link(mean: number): number;
  mean(eta: number): number;
  /** d mean / d eta. */
  slope(mean: number): number;
  variance(mean: number): number;
  loss(y: number, eta: number): number;
}

const logLink = {
  link: Math.log,
  mean: Math.exp,
  slope: (mean: number) => mean,
};

export const LAWS: Record<Family, Law> = {
  gaussian: {
    support: "a number",
    allows: () => true,
    link: (mean) => mean,
    mean: (eta) => eta,
    slope: () => 1,
    variance: () => 1,
    loss: (y, eta) => (y - eta) ** 2 / 2,
  },
  bernoulli: {
    support: "0 or 1",
    allows: (y) => y === 0 || y === 1,
    link: (mean) => Math.log(mean / (1 - mean)),
    mean: (eta) => 1 / (1 + Math.exp(-Math.min(eta, 30))),
    slope: (mean) => mean * (1 - mean),
    variance: (mean) => mean * (1 - mean),
    loss: (y, eta) =>
      Math.max(eta, 0) + Math.log1p(Math.exp(-Math.abs(eta))) - y * eta,
  },
  poisson: {
    ...logLink,
    support: "a whole number from 0",
    allows: (y) => Number.isInteger(y) && y >= 0,
    variance: (mean) => mean,
    loss: (y, eta) => Math.exp(eta) - y * eta + gammaln(y + 1),
  },
  gamma: {
    ...logLink,
    support: "positive",
    allows: (y) => y > 0,
    variance: (mean) => mean * mean,
    loss: (y, eta) => y * Math.exp(-eta) + eta,
  },
};

export function familyFor(curves: Curve[], given?: string): Family {
  if (given === undefined)
    return curves.every(({ value }) => value.every(LAWS.bernoulli.allows))
      ? "bernoulli"
      : "gaussian";
  const family =
    given === "binomial" ? "bernoulli" : checkChoice("family", given, FAMILIES);
  const { allows, support } = LAWS[family];
  for (const { id, t, value } of curves) {
    const bad = value.findIndex((y) => !allows(y));
    if (bad >= 0)
      throw new InputError(
        `Subject ${id} has the value ${value[bad]} at time ${t[bad]}, but in the ${family} family a value is ${support}.`,
      );
  }
  return family;
}

export function negLogLik(
  family: Family,
  y: Float64Array,
  eta: Float64Array,
): number {
  const { loss } = LAWS[family];
  let total = 0;
  for (let j = 0; j < y.length; j++) total += loss(y[j], eta[j]);
  return total;
}

/** Solves with a ridge far below the data's weight, for splines that no data reach. */
export function solveRidged(
  matrix: Float64Array,
  right: ArrayLike<number>,
): Float64Array {
  const size = right.length;
  let largest = 0;
  for (let j = 0; j < size; j++)
    largest = Math.max(largest, matrix[j * (size + 1)]);
  for (let share = 1e-12; share < 1; share *= 100) {
    const lower = cholesky(
      matrix.map((x, k) => (k % (size + 1) ? x : x + share * largest)),
      size,
    );
    if (lower) return solveCholesky(lower, right);
  }
  throw new InputError(
    "The template cannot be estimated from these curves. Lower meanBasis.",
  );
}

/** The spline GLM of all the curves together, by Fisher scoring. */
export function pooledFit(
  family: Family,
  pieces: Pieces,
  times: Float64Array[],
  values: Float64Array[],
): number[] {
  const law = LAWS[family];
  const grids = new Map<Float64Array, { count: number; total: Float64Array }>();
  times.forEach((t, i) => {
    const grid = grids.get(t) ?? {
      count: 0,
      total: new Float64Array(t.length),
    };
    grid.count++;
    for (let j = 0; j < t.length; j++) grid.total[j] += values[i][j];
    grids.set(t, grid);
  });
  const overall = sum(values.map(sum)) / sum(times.map(({ length }) => length));
  let theta = Array<number>(pieces.basis.size).fill(law.link(overall));
  for (let iteration = 0; iteration < 40; iteration++) {
    const scores = new Float64Array(4 * pieces.intervals);
    const weights = new Float64Array(7 * pieces.intervals);
    for (const [t, { count, total }] of grids) {
      const means = pieces.evaluate(theta, t).map(law.mean);
      const ratio = means.map((mean) => law.slope(mean) / law.variance(mean));
      const local = pieces.split(t);
      const residuals = means.map(
        (mean, j) => ratio[j] * (total[j] - count * mean),
      );
      const information = means.map(
        (mean, j) => count * ratio[j] * law.slope(mean),
      );
      powerSums(local, residuals, 4).forEach((x, m) => (scores[m] += x));
      powerSums(local, information, 7).forEach((x, m) => (weights[m] += x));
    }
    const score = pieces.project(scores);
    const step = solveRidged(pieces.gram(weights), score);
    const longest = Math.max(...step.map(Math.abs));
    const share = family === "gaussian" ? 1 : Math.min(1, 3 / longest);
    theta = theta.map((x, j) => x + share * step[j]);
    if (family === "gaussian" || dot(step, score) < 1e-7) break;
  }
  return theta;
}
