/** Small matrices as arrays of rows, the form that results have. */
import { cholesky, invertSymmetric } from "./cholesky.js";
import { symmetricEigen } from "./eigen.js";
import { dot, range } from "./summaries.js";

export type Rows = number[][];

export function matrixOf(
  rows: number,
  columns: number,
  entry: (i: number, j: number) => number,
): Rows {
  const places = range(columns);
  return range(rows).map((i) => places.map((j) => entry(i, j)));
}

export function identity(size: number): Rows {
  return matrixOf(size, size, (i, j) => Number(i === j));
}

export function transpose(a: Rows): Rows {
  return matrixOf(a[0]?.length ?? 0, a.length, (i, j) => a[j][i]);
}

export function times(a: Rows, x: ArrayLike<number>): number[] {
  return a.map((row) => dot(row, x));
}

export function product(...factors: Rows[]): Rows {
  return factors.reduce((a, b) => {
    const columns = transpose(b);
    return a.map((row) => times(columns, row));
  });
}

/** y += factor x. */
export function addScaled(
  y: number[],
  factor: number,
  x: ArrayLike<number>,
): void {
  for (let i = 0, n = y.length; i < n; i++) y[i] += factor * x[i];
}

/** The sum of weights[i] times rows[i]. */
export function combination(
  rows: readonly ArrayLike<number>[],
  weights: ArrayLike<number>,
): number[] {
  const total = Array<number>(rows[0].length).fill(0);
  for (let i = 0; i < rows.length; i++) addScaled(total, weights[i], rows[i]);
  return total;
}

export function normalised(x: number[]): number[] {
  const length = Math.hypot(...x);
  return x.map((value) => value / length);
}

export function columnMeans(rows: Rows): number[] {
  return rows[0].map(
    (_, j) => rows.reduce((total, row) => total + row[j], 0) / rows.length,
  );
}

/** The mean of (x - centre)(x - centre)', with divisor n. */
export function scatterOf(rows: Rows, centre = columnMeans(rows)): Rows {
  const size = centre.length;
  const x = new Float64Array(size);
  const totals = new Float64Array(size * size);
  for (const row of rows)
    for (let i = 0; i < size; i++) {
      x[i] = row[i] - centre[i];
      for (let j = 0; j <= i; j++) totals[i * size + j] += x[i] * x[j];
    }
  return matrixOf(
    size,
    size,
    (i, j) => totals[Math.max(i, j) * size + Math.min(i, j)] / rows.length,
  );
}

export function correlationOf(covariance: Rows): Rows {
  return covariance.map((row, i) =>
    row.map((x, j) => x / Math.sqrt(row[i] * covariance[j][j])),
  );
}

function unflatten(
  flat: Float64Array | undefined,
  size: number,
): Rows | undefined {
  return flat && matrixOf(size, size, (i, j) => flat[i * size + j]);
}

/** The lower Cholesky factor, or undefined if the matrix is not positive definite. */
export function lowerFactor(a: Rows): Rows | undefined {
  return unflatten(cholesky(a.flat(), a.length), a.length);
}

/** Undefined if the matrix is not positive definite. */
export function inverseOf(a: Rows): Rows | undefined {
  return unflatten(invertSymmetric(a.flat(), a.length), a.length);
}

export function invertLower(lower: Rows): Rows {
  const inverse = identity(lower.length);
  lower.forEach((row, i) => {
    for (let j = 0; j <= i; j++) {
      for (let k = j; k < i; k++) inverse[i][j] -= row[k] * inverse[k][j];
      inverse[i][j] /= row[i];
    }
  });
  return inverse;
}

/** NaN if the matrix is not positive definite. */
export function logDeterminant(a: Rows): number {
  return (
    lowerFactor(a)?.reduce(
      (total, row, i) => total + 2 * Math.log(row[i]),
      0,
    ) ?? NaN
  );
}

/** Of a symmetric matrix, largest first. Each vector is a row whose largest entry is positive. */
export function eigenOf(a: Rows): { values: number[]; vectors: Rows } {
  const n = a.length;
  const flat = new Float64Array(n * n);
  for (let i = 0; i < n; i++)
    for (let j = 0; j <= i; j++) flat[i * n + j] = a[i][j];
  const { values, vectors } = symmetricEigen(flat, n);
  const order = range(n).sort((i, j) => values[j] - values[i] || j - i);
  return {
    values: order.map((i) => values[i]),
    vectors: order.map((i) => {
      let largest = 0;
      for (let k = i * n; k < (i + 1) * n; k++)
        if (Math.abs(vectors[k]) > Math.abs(largest)) largest = vectors[k];
      const vector: number[] = [];
      for (let k = i * n; k < (i + 1) * n; k++)
        vector.push(vectors[k] * Math.sign(largest));
      return vector;
    }),
  };
}
