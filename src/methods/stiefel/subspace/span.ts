/** Rows in coordinates of their own span, if that is smaller. */
import { carefulPrecision, gramOf } from "../../../kernels/dense/product.js";
import { type Rows } from "../../../numerics/row-matrices.js";
import { dot, indexOfLeast } from "../../../numerics/summaries.js";
import type { Run } from "../../../runtime/run.js";

export interface Span {
  coordinates: Rows;
  /** Between a direction in coordinates and one in variables. */
  lift(direction: number[]): number[];
  lower(direction: number[]): number[];
}

/**
 * With more variables than rows, the subspace lies in the rows' span. A pivoted
 * Cholesky factor L of their Gram matrix gives coordinates, in the basis L^-1 Y of the pivots.
 */
export async function spanOf(
  run: Run,
  rows: Float64Array[],
  isWhole: boolean,
): Promise<Span> {
  if (isWhole || rows.length >= rows[0].length)
    return {
      coordinates: rows.map((row) => Array.from(row)),
      lift: (x) => x,
      lower: (x) => x,
    };
  const gram = await gramOf(run, rows);
  const left = gram.map((row, i) => row[i]);
  const floor =
    (carefulPrecision(run, rows.length ** 2 * rows[0].length) === "f64"
      ? 1e-11
      : 1e-5) * left.reduce((a, b) => Math.max(a, b));
  const coordinates: Rows = rows.map(() => []);
  const pivots: number[] = [];
  while (pivots.length < rows.length) {
    const pivot = indexOfLeast(left.map((x) => -x));
    if (left[pivot] <= floor) break;
    const [known, root] = [coordinates[pivot].slice(), Math.sqrt(left[pivot])];
    coordinates.forEach((row, i) => {
      // The rows of earlier pivots are complete.
      const entry =
        left[i] === 0 ? 0 : (gram[pivot][i] - dot(known, row)) / root;
      row.push(entry);
      left[i] -= entry ** 2;
    });
    left[pivot] = 0;
    pivots.push(pivot);
  }
  const factor = pivots.map((i) => coordinates[i]);
  const chosen = pivots.map((i) => rows[i]);
  return {
    coordinates,
    lift(direction) {
      const x = direction.slice();
      for (let i = x.length - 1; i >= 0; i--) {
        x[i] /= factor[i][i];
        for (let j = 0; j < i; j++) x[j] -= factor[i][j] * x[i];
      }
      const lifted = new Float64Array(rows[0].length);
      chosen.forEach((row, i) => {
        const weight = x[i];
        for (let k = 0; k < row.length; k++) lifted[k] += weight * row[k];
      });
      return Array.from(lifted);
    },
    lower(direction) {
      const x: number[] = [];
      chosen.forEach((row, i) =>
        x.push((dot(row, direction) - dot(x, factor[i])) / factor[i][i]),
      );
      return x;
    },
  };
}
