/** The principal axes of some vectors, uncentred, through the smaller Gram matrix. */
import { combination, eigenOf } from "../../numerics/row-matrices.js";
import { range } from "../../numerics/summaries.js";
import type { Run } from "../../runtime/run.js";
import { gramOf } from "./product.js";

export interface Axes {
  /** Squared singular values, largest first. */
  values: number[];
  /** Undefined beyond the rank. */
  axis(j: number): number[] | undefined;
  length: number;
}

function columnsOf(rows: readonly ArrayLike<number>[]): Float64Array[] {
  const columns = range(rows[0].length).map(
    () => new Float64Array(rows.length),
  );
  rows.forEach((row, i) => {
    for (let j = 0; j < row.length; j++) columns[j][i] = row[j];
  });
  return columns;
}

export async function principalAxes(
  run: Run,
  rows: readonly ArrayLike<number>[],
): Promise<Axes> {
  const { length } = rows[0];
  const isWide = length > rows.length;
  const found = eigenOf(await gramOf(run, isWide ? rows : columnsOf(rows)));
  const values = found.values.map((x) => Math.max(x, 0));
  const axis = (j: number): number[] | undefined => {
    if (!isWide) return found.vectors[j];
    if (!(values[j] > 1e-12 * values[0])) return undefined;
    return combination(
      rows,
      found.vectors[j].map((x) => x / Math.sqrt(values[j])),
    );
  };
  return { values, axis, length };
}
