/** Frames from other kinds of data. */
import { InputError } from "../../data/errors.js";
import {
  type Matrices,
  type MatricesInput,
  requireEveryCell,
  toMatrices,
} from "../../data/matrices.js";
import {
  eigenOf,
  normalised,
  type Rows,
  transpose,
} from "../../numerics/row-matrices.js";
import { mean, range } from "../../numerics/summaries.js";
import { checkMatrix, checkRank, polarFactor, svdOf } from "./geometry.js";

/** Orthonormal bases of the spans of some matrices' columns. */
export function basesOf(input: MatricesInput): Matrices {
  const matrices = toMatrices(input);
  requireEveryCell(matrices);
  const values = matrices.values.map((a, i) => {
    const { values: singular } = svdOf(a);
    const ratio = singular.at(-1)! / singular[0];
    if (ratio > 1e-10) return polarFactor(a);
    throw new InputError(
      `Basis ${matrices.ids[i]} has dependent columns: its singular values have the ratio ${(ratio || 0).toPrecision(3)}, and need over 1e-10.`,
    );
  });
  return { ...matrices, values };
}

/** The eigenvectors of the `rank` algebraically largest eigenvalues. A cell left out counts as 0. */
export function eigenvectorFrames(
  input: MatricesInput,
  { rank: k = 1 }: { rank?: number } = {},
): Matrices {
  const given = toMatrices(input);
  const size = given.rowLabels.length;
  checkRank("rank", k, size, "the size of a matrix");
  const filled = given.values.map((a) =>
    a.map((row) => row.map((x) => x || 0)),
  );
  const values = filled.map((a, m) => {
    checkMatrix(`Matrix ${given.ids[m]}`, a, size, size);
    if (
      a.some((row, i) =>
        row.some((x, j) => Math.abs(x - a[j][i]) > 1e-6 * (1 + Math.abs(x))),
      )
    )
      throw new InputError(`Matrix ${given.ids[m]} is not symmetric.`);
    return transpose(eigenOf(a).vectors.slice(0, k));
  });
  return { ...given, columnLabels: range(k).map((j) => `${j + 1}`), values };
}

/** For each window of consecutive rows, the `rank` leading directions that they span. */
export function windowFrames(
  rows: Rows,
  { window, rank: k = 1 }: { window: number; rank?: number },
): Rows[] {
  checkRank("window", window, checkMatrix("The rows", rows).length, "the rows");
  checkRank(
    "rank",
    k,
    Math.min(window, rows[0].length),
    "the window and the variables",
  );
  return range(rows.length - window + 1).map((t) =>
    svdOf(transpose(rows.slice(t, t + window))).left.map((row) =>
      row.slice(0, k),
    ),
  );
}

/** Each row less its mean, at unit length, as a single column. */
export function vectorFrames(rows: Rows): Rows[] {
  return checkMatrix("The rows", rows).map((row, i) => {
    if (row.every((x) => x === row[0]))
      throw new InputError(`Row ${i + 1} is constant, so it has no direction.`);
    const centre = mean(row);
    return normalised(row.map((x) => x - centre)).map((x) => [x]);
  });
}
