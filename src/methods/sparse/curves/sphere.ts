/** The penalised step: the least v' A v - 2 g' v with |v| = 1, at (A + lambda I) v = g. */
import { cholesky, solveCholesky } from "../../../numerics/cholesky.js";
import {
  eigenOf,
  matrixOf,
  times,
  transpose,
} from "../../../numerics/row-matrices.js";
import { dot } from "../../../numerics/summaries.js";

export interface SpherePoint {
  v: ArrayLike<number>;
  lambda: number;
}

/** Newton's method on 1 / |v| (Moré and Sorensen, 1983). It needs a good guess. */
function fromGuess(
  a: number[],
  g: number[],
  guess: number,
): SpherePoint | undefined {
  const size = g.length;
  const shifted = a.slice();
  for (let step = 0, lambda = guess; step < 8; step++) {
    for (let k = 0; k < a.length; k += size + 1) shifted[k] = a[k] + lambda;
    const lower = cholesky(shifted, size);
    if (!lower) return undefined;
    const v = solveCholesky(lower, g);
    const length = Math.sqrt(dot(v, v));
    if (Math.abs(length - 1) < 1e-8) return { v, lambda };
    lambda += (length ** 2 * (length - 1)) / dot(v, solveCholesky(lower, v));
    if (!Number.isFinite(lambda)) return undefined;
  }
  return undefined;
}

/** Along the eigenvectors |v| falls as lambda rises, so bisection cannot fail. */
function fromSpectrum(a: number[], g: number[]): SpherePoint {
  const last = g.length - 1;
  const { values, vectors } = eigenOf(
    matrixOf(g.length, g.length, (k, l) => a[k * g.length + l]),
  );
  const along = times(vectors, g);
  const solution = (excess: number): number[] =>
    along.map((c, k) => c / (values[k] - values[last] + excess));
  let high = Math.hypot(...g) || 1;
  let low = high * 1e-30;
  for (let step = 0; step < 60; step++) {
    const middle = Math.sqrt(low) * Math.sqrt(high);
    const v = solution(middle);
    if (dot(v, v) > 1) low = middle;
    else high = middle;
  }
  const v = solution(high);
  // If g has no part along the last eigenvector, that vector makes up the length.
  const missing = 1 - dot(v, v);
  if (missing > 1e-8) v[last] = Math.sqrt(missing + v[last] ** 2);
  return { v: times(transpose(vectors), v), lambda: high - values[last] };
}

/** `a` is symmetric, flat and row-major. `guess` is an earlier lambda. */
export function minimiseOnSphere(
  a: number[],
  g: number[],
  guess = 0,
): SpherePoint {
  return fromGuess(a, g, guess) ?? fromSpectrum(a, g);
}
