/** What is read off the two factors of a separable covariance. */
import { eigenOf, type Rows } from "../../../numerics/row-matrices.js";
import { dot, mean, range, sum } from "../../../numerics/summaries.js";
import type { FactorComponents, SeparableModel } from "./types.js";

/** Frobenius norm 1 and a positive trace: (A, B) and (-A, -B) are the same model. */
export function normaliseFactor(a: Float64Array, side: number): Float64Array {
  const trace = sum(range(side).map((i) => a[i * side + i]));
  const norm = (trace < 0 ? -1 : 1) * Math.sqrt(dot(a, a));
  return a.map((x) => x / (norm || 1));
}

/** The middle half of an axis, where the edges do not cut windows short. */
export function middle({ length }: { length: number }): number[] {
  return range(length).filter(
    (i) => Math.abs((i + 0.5) / length - 0.5) <= 0.25,
  );
}

/** V - diag(A) diag(B)', averaged over the middle half of both axes. */
export function noiseOf(variance: Rows, a: Rows, b: Rows): number {
  return mean(
    middle(a).flatMap((i) =>
      middle(b).map((j) => variance[i][j] - a[i][i] * b[j][j]),
    ),
  );
}

/** The height of a flat factor's diagonal, in the middle. */
export function ridgeOf(factor: Float64Array, side: number): number {
  return mean(middle({ length: side }).map((i) => factor[i * side + i]));
}

/** The variance that two factors lack, if their ridges are too low by these shares. */
export function missingVariance(
  { covarianceT, covarianceS }: SeparableModel,
  shares: number[],
): Rows {
  const [a, b] = [covarianceT, covarianceS].map((factor) =>
    factor.map((row, i) => Math.max(row[i], 0)),
  );
  const [lostA, lostB] = [a, b].map(
    (own, axis) => shares[axis] * mean(middle(own).map((i) => own[i])),
  );
  return a.map((att) =>
    b.map((bss) => lostA * bss + att * lostB + lostA * lostB),
  );
}

export function componentsOf(factor: Rows): FactorComponents {
  const found = eigenOf(factor);
  const values = found.values.filter(
    (x) => x > 1e-12 * Math.abs(found.values[0]),
  );
  return {
    values,
    shares: values.map((x) => x / sum(values)),
    functions: found.vectors.slice(0, values.length),
  };
}
