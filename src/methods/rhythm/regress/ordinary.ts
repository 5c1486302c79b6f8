/** Least squares on the design: for the chains' starts, and for the unshrunken effects. */
import { cholesky, solveCholesky } from "../../../numerics/cholesky.js";
import { fTail, tQuantile } from "../../../numerics/distributions.js";
import { identity } from "../../../numerics/row-matrices.js";
import { dot, finiteOrNull } from "../../../numerics/summaries.js";
import type { OutlierRule } from "./outliers.js";
import type { OwnEstimate } from "./own.js";
import type { Unshrunken } from "./types.js";

/** `inverse` is (X'WX)^-1. A slight ridge keeps it finite. */
export function leastSquares(
  rows: number[][],
  y: number[],
  weights: number[],
): { coefficients: number[]; inverse: number[][] } {
  const size = rows[0].length;
  const normal = new Float64Array(size * size);
  const right = new Float64Array(size);
  rows.forEach((row, i) => {
    for (let j = 0; j < size; j++) {
      right[j] += weights[i] * row[j] * y[i];
      for (let k = 0; k <= j; k++)
        normal[j * size + k] += weights[i] * row[j] * row[k];
    }
  });
  for (let j = 0; j < size; j++) normal[j * size + j] *= 1 + 1e-8;
  const factor = cholesky(normal, size)!;
  const solve = (b: ArrayLike<number>): number[] =>
    Array.from(solveCholesky(factor, b));
  return { coefficients: solve(right), inverse: identity(size).map(solve) };
}

export const NO_ESTIMATE: Unshrunken = {
  unshrunken: null,
  unshrunkenSe: null,
  unshrunkenLow: null,
  unshrunkenHigh: null,
  unshrunkenP: null,
};

/** What a subject that is left out still weighs, so that a column of outliers alone has a vast error. */
const LEFT_OUT = 1e-6;

function regress(
  rows: number[][],
  y: number[],
  isUsed: boolean[],
  level: number,
): Unshrunken[] {
  const weights = isUsed.map((used) => (used ? 1 : LEFT_OUT));
  const { coefficients, inverse } = leastSquares(rows, y, weights);
  const df = isUsed.filter(Boolean).length - coefficients.length;
  const squares = rows.map((row, i) => (y[i] - dot(row, coefficients)) ** 2);
  const variance = df > 0 ? dot(weights, squares) / df : NaN;
  return coefficients.map((estimate, j) => {
    const se = Math.sqrt(variance * inverse[j][j]);
    if (!(se > 0))
      return { ...NO_ESTIMATE, unshrunken: finiteOrNull(estimate) };
    const reach = tQuantile((1 + level) / 2, df) * se;
    return {
      unshrunken: estimate,
      unshrunkenSe: se,
      unshrunkenLow: estimate - reach,
      unshrunkenHigh: estimate + reach,
      unshrunkenP: fTail((estimate / se) ** 2, 1, df),
    };
  });
}

/**
 * Only sure outliers, some four sds out, are left out of the regression of acrophases.
 * To trim the ordinary tails as well would make its errors too small.
 */
const SURE = 0.99;

/** The amplitude's effects, then the acrophase's, on the model's scales. */
export function unshrunkenEffects(
  rows: number[][],
  own: OwnEstimate[],
  level: number,
  chanceOfOutlier: OutlierRule = () => 0,
): Unshrunken[] {
  const logAmplitudes = own.map(({ amplitude }) => Math.log(amplitude));
  const logHours = own.map(({ hours }) => Math.log(hours));
  const isUsual = own.map(
    ({ hours, error }, i) => chanceOfOutlier(i, hours, error) < SURE,
  );
  return [
    ...regress(
      rows,
      logAmplitudes,
      own.map(() => true),
      level,
    ),
    ...regress(rows, logHours, isUsual, level),
  ];
}
