/** Quadratic penalties theta' K theta. */
import { EigenvalueDecomposition, Matrix } from "ml-matrix";
import { badOption, checkNumber } from "../../data/options.js";

/** A ridge weight for every parameter, or the symmetric matrix K as rows. */
export type PenaltyInput = number | number[][];

export interface Penalty {
  /** Row-major. */
  matrix: Float64Array;
  /** Rows R with R'R = K: appended to a design, they add the penalty. */
  root: Float64Array;
}

export function toPenalty(
  given: PenaltyInput | undefined,
  size: number,
): Penalty | undefined {
  if (given === undefined || given === 0) return undefined;
  const wanted = `a number, or a symmetric ${size} x ${size} matrix with no negative eigenvalue`;
  const isSquare = (rows: number[][]): boolean =>
    rows.length === size &&
    rows.every((row) => row.length === size && row.every(Number.isFinite));
  if (Array.isArray(given) && !isSquare(given))
    throw badOption("penalty", "this matrix", wanted);
  const k = Array.isArray(given)
    ? new Matrix(given)
    : Matrix.eye(size, size, checkNumber("penalty", given, { min: 0 }));
  const { realEigenvalues, eigenvectorMatrix } = new EigenvalueDecomposition(
    k,
    { assumeSymmetric: true },
  );
  const rounding = 1e-10 * k.norm("frobenius");
  if (
    Matrix.sub(k, k.transpose()).norm("frobenius") > rounding ||
    Math.min(...realEigenvalues) < -rounding
  ) {
    throw badOption("penalty", "this matrix", wanted);
  }
  const root = realEigenvalues.flatMap((value, j) =>
    eigenvectorMatrix
      .getColumn(j)
      .map((x) => x * Math.sqrt(Math.max(0, value))),
  );
  return {
    matrix: Float64Array.from(k.to1DArray()),
    root: Float64Array.from(root),
  };
}

/** The effective number of parameters: rank - tr((X'WX + K)^-1 K). */
export function effectiveSize(
  rank: number,
  inverse: Float64Array,
  penalty?: Penalty,
): number {
  return penalty
    ? penalty.matrix.reduce((size, k, i) => size - k * inverse[i], rank)
    : rank;
}

export interface Rows {
  design: ArrayLike<number>;
  response: ArrayLike<number>;
  weights?: ArrayLike<number>;
}

export function withPenaltyRows(
  { design, response, weights }: Rows,
  { root }: Penalty,
): Rows {
  const size = Math.sqrt(root.length);
  const join = (
    first: ArrayLike<number>,
    second: Float64Array,
  ): Float64Array => {
    const both = new Float64Array(first.length + second.length);
    both.set(first);
    both.set(second, first.length);
    return both;
  };
  return {
    design: join(design, root),
    response: join(response, new Float64Array(size)),
    weights: weights && join(weights, new Float64Array(size).fill(1)),
  };
}
