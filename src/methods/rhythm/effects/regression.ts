/**
 * Weighted regression of an ordinary measure, or of a clock time. Both solve
 *
 *   sum over people of w_i x_i psi(y_i - x_i' b) = 0,
 *
 * with psi(r) = r, or for an angle psi(r) = sin r: the score of a von Mises law
 * (Gould, 1969). The sine has no seam at midnight, and gives somebody who is twelve
 * hours out no pull at all, where a line would give them the most.
 */
import { Matrix, QrDecomposition } from "ml-matrix";
import { circularMean, TWO_PI, wrap } from "../../../numerics/angles.js";
import { invertSymmetric } from "../../../numerics/cholesky.js";
import {
  invertLower,
  matrixOf,
  type Rows,
  transpose,
} from "../../../numerics/row-matrices.js";
import { dot, range } from "../../../numerics/summaries.js";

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

/** Undefined if these people cannot tell the columns apart. */
export function basisOf(rows: Rows, weights: Float64Array): Basis | undefined {
  if (rows.length <= rows[0]?.length || rows.length === 0) return undefined;
  const given = range(rows[0].length).map((j) =>
    Float64Array.from(rows, (row) => row[j]),
  );
  const weighted = new Matrix(rows).mulColumnVector(
    Array.from(weights, Math.sqrt),
  );
  const r = new QrDecomposition(weighted).upperTriangularMatrix.to2DArray();
  const lengths = transpose(r).map((column) => Math.hypot(...column));
  if (lengths.some((length, j) => !(Math.abs(r[j][j]) > COLLINEAR * length)))
    return undefined;
  const inverseTransposed = invertLower(transpose(r));
  return {
    weights,
    columns: inverseTransposed.map((coefficients) =>
      combine(given, coefficients),
    ),
    inverseR: transpose(inverseTransposed),
  };
}

/** Z' W v. */
function project({ columns, weights }: Basis, values: Float64Array): number[] {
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

/**
 * Hours in, and hours out. Each step is a least-squares fit of sin r, which cannot
 * overshoot, since the slope cos r is at most 1. Undefined if the times have no centre.
 */
export function regressClock(
  basis: Basis,
  hours: Float64Array,
): Regression | undefined {
  const { columns, weights } = basis;
  const hoursPerRadian = 24 / TWO_PI;
  const angles = hours.map((hour) => hour / hoursPerRadian);
  let estimate = project(
    basis,
    angles.map(() => 1),
  ).map((one) => one * wrap(circularMean(angles).direction));
  const totalWeight = weights.reduce((total, weight) => total + weight);
  for (let step = 0; step < MOST_STEPS; step++) {
    const residuals = combine(columns, estimate).map(
      (fitted, i) => angles[i] - fitted,
    );
    const move = project(basis, residuals.map(Math.sin));
    estimate = estimate.map((value, j) => value + move[j]);
    if (dot(move, move) > SETTLED ** 2 * totalWeight) continue;
    const slopes = columns.flatMap((column) =>
      project(
        basis,
        column.map((z, i) => z * Math.cos(residuals[i])),
      ),
    );
    const inverse = invertSymmetric(slopes, columns.length);
    if (!inverse) return undefined;
    const size = columns.length;
    return describe(
      basis,
      estimate.map((value) => value * hoursPerRadian),
      residuals.map((residual) => Math.sin(residual) * hoursPerRadian),
      matrixOf(size, size, (i, j) => inverse[i * size + j]),
    );
  }
  return undefined;
}
