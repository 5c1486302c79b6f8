/** Frames: n x p matrices with orthonormal columns, as arrays of rows. */
import { SingularValueDecomposition } from "ml-matrix";
import { InputError } from "../../data/errors.js";
import {
  type Matrices,
  type MatricesInput,
  requireEveryCell,
  toMatrices,
} from "../../data/matrices.js";
import {
  matrixOf,
  normalised,
  product,
  type Rows,
  transpose,
} from "../../numerics/row-matrices.js";
import { dot, range, sum } from "../../numerics/summaries.js";

/** A = left diag(values) right', thin, largest first. */
export function svdOf(a: Rows): { left: Rows; values: number[]; right: Rows } {
  const found = new SingularValueDecomposition(a, { autoTranspose: true });
  return {
    left: found.leftSingularVectors.to2DArray(),
    values: found.diagonal,
    right: found.rightSingularVectors.to2DArray(),
  };
}

/** The frame nearest to a matrix. */
export function polarFactor(a: Rows): Rows {
  const { left, right } = svdOf(a);
  return product(left, transpose(right));
}

/** A'B. */
export function cross(a: Rows, b: Rows): Rows {
  return product(transpose(a), b);
}

/** A + factor B. */
export function plus(a: Rows, b: Rows, factor = 1): Rows {
  return a.map((row, i) => {
    const [total, other] = [row.slice(), b[i]];
    for (let j = 0; j < total.length; j++) total[j] += factor * other[j];
    return total;
  });
}

export function scaled(a: Rows, factor: number): Rows {
  return a.map((row) => row.map((x) => factor * x));
}

/** A diag(d). */
export function timesDiagonal(a: Rows, d: ArrayLike<number>): Rows {
  return a.map((row) => row.map((x, j) => x * d[j]));
}

/** tr(A'B). */
export function innerOf(a: Rows, b: Rows): number {
  return sum(a.map((row, i) => dot(row, b[i])));
}

export function normOf(a: Rows): number {
  return Math.sqrt(innerOf(a, a));
}

export function meanMatrix(all: Rows[]): Rows {
  return scaled(
    all.reduce((a, b) => plus(a, b)),
    1 / all.length,
  );
}

/** The kernels' layout: column after column. */
export function byColumns(a: Rows): number[] {
  const all: number[] = [];
  for (let j = 0; j < a[0].length; j++) for (const row of a) all.push(row[j]);
  return all;
}

/** One draw of an n x r matrix whose entries are stored columns from `first` on. */
export function matrixAt(
  columns: Float64Array[],
  draw: number,
  n: number,
  r: number,
  first = 0,
): Rows {
  return matrixOf(n, r, (i, j) => columns[first + j * n + i][draw]);
}

/** x without its parts along some orthonormal vectors. */
export function projectedOff(x: number[], vectors: Rows): number[] {
  const rest = x.slice();
  for (const vector of vectors) {
    const along = dot(rest, vector);
    for (let i = 0; i < rest.length; i++) rest[i] -= along * vector[i];
  }
  return rest;
}

/** Gram-Schmidt, twice over: the Q of a QR decomposition with a positive diagonal. */
export function orthonormalised(a: Rows): Rows {
  const done: Rows = [];
  for (const column of transpose(a))
    done.push(normalised(projectedOff(projectedOff(column, done), done)));
  return transpose(done);
}

/** |X - Y|^2 / 4r: 0 for equal frames and 1 for opposite ones. */
export function frameDistance(x: Rows, y: Rows): number {
  return normOf(plus(x, y, -1)) ** 2 / (4 * x[0].length);
}

/** The Frobenius distance between the projectors XX' and YY', without forming them. */
export function projectorDistance(x: Rows, y: Rows): number {
  const outside = (a: Rows, b: Rows): number =>
    normOf(plus(a, product(b, cross(b, a)), -1));
  return Math.hypot(outside(x, y), outside(y, x));
}

export function checkMatrix(
  name: string,
  a: Rows,
  rows = a?.length,
  columns = a?.[0]?.length,
): Rows {
  const isRow = (row: number[]): boolean => {
    if (!Array.isArray(row) || row.length !== columns) return false;
    for (let j = 0; j < columns; j++)
      if (!Number.isFinite(row[j])) return false;
    return true;
  };
  if (
    Array.isArray(a) &&
    rows > 0 &&
    columns > 0 &&
    a.length === rows &&
    a.every(isRow)
  )
    return a;
  const shape = rows && columns ? `${rows} by ${columns} ` : "";
  throw new InputError(
    `${name} must be a ${shape}matrix of finite numbers, as an array of rows.`,
  );
}

/** Published frames are rounded, so 1e-3 is allowed. */
export function checkFrame(name: string, frame: Rows): Rows {
  const columns = transpose(checkMatrix(name, frame));
  if (columns.length > frame.length)
    throw new InputError(
      `${name} has ${columns.length} columns but ${frame.length} rows. A frame needs at least as many rows as columns.`,
    );
  let error = 0;
  for (const a of range(columns.length))
    for (let b = 0; b <= a; b++)
      error = Math.max(
        error,
        Math.abs(dot(columns[a], columns[b]) - Number(a === b)),
      );
  if (error > 1e-3)
    throw new InputError(
      `${name} is not orthonormal: X'X differs from the identity by ${error.toPrecision(3)}, and at most 0.001 is allowed.`,
    );
  return frame;
}

export function toFrames(input: MatricesInput): Matrices {
  const frames = toMatrices(input);
  requireEveryCell(frames);
  frames.values.forEach((frame, i) =>
    checkFrame(`Frame ${frames.ids[i]}`, frame),
  );
  return frames;
}

/** A whole number of columns from `least` to `most`. */
export function checkRank(
  name: string,
  value: unknown,
  most: number,
  reason: string,
  least = 1,
): number {
  if (
    Number.isInteger(value) &&
    (value as number) >= least &&
    (value as number) <= most
  )
    return value as number;
  throw new InputError(
    `Option ${name} must be a whole number from ${least} to ${most} (${reason}), not ${String(value)}.`,
  );
}

export function checkPositives(
  name: string,
  values: number[],
  length: number,
  mayBeZero = false,
): number[] {
  if (
    values?.length === length &&
    values.every((x) => Number.isFinite(x) && (x > 0 || (mayBeZero && x === 0)))
  )
    return values;
  throw new InputError(
    `Option ${name} must be ${length} ${mayBeZero ? "non-negative" : "positive"} numbers, not ${String(values)}.`,
  );
}
