/**
 * Weighted regression of an ordinary measure, or of a clock time. Both solve
 *
 *   sum over people of w_i x_i psi(y_i - x_i' b) = 0,
 *
 * with psi(r) = r for an ordinary measure. For a clock time r is the shorter way round,
 * so midnight is no seam, and psi is Tukey's biweight, r (1 - (r / c)^2)^2 within c and 0
 * beyond: a night worker has no pull, where a line would give them the most.
 */
import { circularMean, TWO_PI, unwrapNear } from "../../../numerics/angles.js";
import { invertSymmetric } from "../../../numerics/cholesky.js";
import {
  invertLower,
  matrixOf,
  type Rows,
  transpose,
} from "../../../numerics/row-matrices.js";
import { dot, median, range, sum } from "../../../numerics/summaries.js";

/** X = Z R, where the columns of Z are orthonormal under the weights. So no scale of a covariate matters. */
export interface Basis {
  weights: Float64Array;
  columns: Float64Array[];
  /** Row j of R^-1 takes coefficients of Z to coefficient j of X. */
  inverseR: Rows;
}

export interface Regression {
  coefficients: number[];
  /** For each coefficient, each person's part of its error, to first order. */
  influence: Float64Array[];
}

/** A column with less than this share of its length left is explained by those before it. */
const COLLINEAR = 1e-9;
/** Radians: a millisecond of the clock. */
const SETTLED = 1e-9;
const MOST_STEPS = 5000;

/** The sum of the columns, each times its coefficient. */
export function combine(
  columns: Float64Array[],
  coefficients: ArrayLike<number>,
): Float64Array {
  const total = new Float64Array(columns[0].length);
  columns.forEach((column, j) => {
    for (let i = 0; i < total.length; i++)
      total[i] += coefficients[j] * column[i];
  });
  return total;
}

/** Gram-Schmidt, twice over to keep it accurate. Undefined if these people cannot tell the columns apart. */
export function basisOf(rows: Rows, weights: Float64Array): Basis | undefined {
  if (rows.length === 0 || rows.length <= rows[0].length) return undefined;
  const lengthOf = (v: Float64Array): number =>
    Math.sqrt(
      dot(
        v,
        v.map((x, i) => weights[i] * x),
      ),
    );
  const columns: Float64Array[] = [];
  const r = matrixOf(rows[0].length, rows[0].length, () => 0);
  for (const j of range(rows[0].length)) {
    const given = Float64Array.from(rows, (row) => row[j]);
    let rest: Float64Array = given;
    for (let pass = 0; pass < 2; pass++) {
      const shares = project({ columns, weights }, rest);
      shares.forEach((share, k) => (r[k][j] += share));
      rest = combine([rest, ...columns], [1, ...shares.map((share) => -share)]);
    }
    r[j][j] = lengthOf(rest);
    if (!(r[j][j] > COLLINEAR * lengthOf(given))) return undefined;
    columns.push(rest.map((x) => x / r[j][j]));
  }
  return { weights, columns, inverseR: transpose(invertLower(transpose(r))) };
}

/** Z' W v. */
function project(
  { columns, weights }: Omit<Basis, "inverseR">,
  values: Float64Array,
): number[] {
  const weighted = values.map((value, i) => weights[i] * value);
  return columns.map((column) => dot(column, weighted));
}

/** With J the slope of the equations, person i moves the estimate by R^-1 J^-1 z_i w_i psi_i. */
function describe(
  basis: Basis,
  estimate: number[],
  scores: Float64Array,
  inverseSlope?: Rows,
): Regression {
  const { columns, weights, inverseR } = basis;
  return {
    coefficients: inverseR.map((row) => dot(row, estimate)),
    influence: inverseR.map((row) =>
      combine(
        columns,
        inverseSlope?.map((column) => dot(row, column)) ?? row,
      ).map((share, i) => share * weights[i] * scores[i]),
    ),
  };
}

export function regressLinear(basis: Basis, y: Float64Array): Regression {
  const estimate = project(basis, y);
  const fitted = combine(basis.columns, estimate);
  return describe(
    basis,
    estimate,
    y.map((value, i) => value - fitted[i]),
  );
}

/** A score psi of a residual in radians, and its slope, which is at most 1. */
interface Score {
  at(residual: number): number;
  slope(residual: number): number;
}

/** The score of a von Mises law (Gould, 1969). It reaches all round the clock, so it needs no start. */
const SINE: Score = { at: Math.sin, slope: Math.cos };

/** c is 4.685 robust sds, which costs 5% of efficiency; but at least 6 hours, so that only the far off are ignored. */
function biweightFor(residuals: Float64Array): Score {
  const sd = 1.4826 * median(residuals.map(Math.abs));
  const c = Math.min(Math.PI, Math.max(Math.PI / 2, 4.685 * sd));
  const squared = (residual: number): number =>
    Math.min(1, (residual / c) ** 2);
  return {
    at: (residual) => residual * (1 - squared(residual)) ** 2,
    slope: (residual) => (1 - squared(residual)) * (1 - 5 * squared(residual)),
  };
}

interface Solution {
  estimate: number[];
  residuals: Float64Array;
  scores: Float64Array;
  inverseSlope: Rows;
}

/** Each step is a least-squares fit of the scores, which cannot overshoot. Undefined if there is no clear optimum. */
function solveAngles(
  basis: Basis,
  angles: Float64Array,
  start: number[],
  score: Score,
): Solution | undefined {
  const { columns, weights } = basis;
  const size = columns.length;
  let estimate = start;
  for (let step = 0; step < MOST_STEPS; step++) {
    const residuals = combine(columns, estimate).map((fitted, i) =>
      unwrapNear(angles[i] - fitted, 0),
    );
    const scores = residuals.map(score.at);
    const move = project(basis, scores);
    estimate = estimate.map((value, j) => value + move[j]);
    if (dot(move, move) > SETTLED ** 2 * sum(weights)) continue;
    const slopes = residuals.map(score.slope);
    const inverse = invertSymmetric(
      columns.flatMap((column) =>
        project(
          basis,
          column.map((z, i) => z * slopes[i]),
        ),
      ),
      size,
    );
    return (
      inverse && {
        estimate,
        residuals,
        scores,
        inverseSlope: matrixOf(size, size, (i, j) => inverse[i * size + j]),
      }
    );
  }
  return undefined;
}

/** Hours in, and hours out. Undefined if the times have no centre. */
export function regressClock(
  basis: Basis,
  hours: Float64Array,
): Regression | undefined {
  const hoursPerRadian = 24 / TWO_PI;
  const angles = hours.map((hour) => hour / hoursPerRadian);
  const { direction } = circularMean(angles);
  const rough = solveAngles(
    basis,
    angles,
    project(
      basis,
      angles.map(() => direction),
    ),
    SINE,
  );
  if (!rough) return undefined;
  // A small group that is spread over half the clock has nobody within the biweight's reach.
  const { estimate, scores, inverseSlope } =
    solveAngles(basis, angles, rough.estimate, biweightFor(rough.residuals)) ??
    rough;
  return describe(
    basis,
    estimate.map((value) => value * hoursPerRadian),
    scores.map((value) => value * hoursPerRadian),
    inverseSlope,
  );
}
