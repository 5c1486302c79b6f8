/** The variational updates of Earls and Hooker (2017), B and C, in the eigenvectors. */
import { dot, sum } from "../../../numerics/summaries.js";
import type { Penalties } from "./penalties.js";

/** Every Gamma prior's shape and rate. */
const VAGUE = 0.001;

export interface Amplitudes {
  targetHat: number[];
  /** The diagonal of S. */
  targetVariances: number[];
  shifts: number[];
  scales: number[];
  shiftVariance: number;
  scaleVariance: number;
  /** eta, lambda, tau0, tau1. */
  precisions: number[];
}

/** The sums over the ranges of K1 and of K2. */
const byPart = (terms: number[]): number[] => [
  terms[0] + terms[1],
  sum(terms.slice(2)),
];
export const partOf = (j: number): number => +(j > 1);

/**
 * Updates f, z0, z1 and the precisions, given the registered curves and the
 * eigenvalues of A. The bound lacks only the warps' penalties.
 */
export function updateAmplitudes(
  { values, points }: Penalties,
  A: number[],
  hats: number[][],
  old: Amplitudes,
): Amplitudes & { bound: number } {
  const N = hats.length;
  const root = Math.sqrt(points);
  const [, , tau0, tau1] = old.precisions;
  const unshifted = (shifts: number[]): number[][] =>
    hats.map((R, i) => R.with(0, R[0] - root * shifts[i]));

  const energy = N * old.scaleVariance + dot(old.scales, old.scales);
  const S = A.map(
    (a, j) => 1 / (energy * a + old.precisions[partOf(j)] * values[j]),
  );
  let rest = unshifted(old.shifts);
  const f = A.map(
    (a, j) =>
      S[j] * a * rest.reduce((total, R, i) => total + old.scales[i] * R[j], 0),
  );

  // [(tau0 + c) I + c 11'] z0 = g - g_N, by Sherman and Morrison's formula.
  const c = points * A[0];
  const v0 = 1 / (tau0 + 2 * c);
  const g = hats.map((R, i) => root * A[0] * (R[0] - old.scales[i] * f[0]));
  const right = g.slice(0, -1).map((x) => x - g[N - 1]);
  const common = (c * sum(right)) / (tau0 + c * N);
  const free = right.map((x) => (x - common) / (tau0 + c));
  const shifts = [...free, -sum(free)];

  const E = f.map((x, j) => S[j] + x * x);
  const Af = f.map((x, j) => A[j] * x);
  const v1 = 1 / (tau1 + dot(E, A));
  rest = unshifted(shifts);
  const scales = rest.map((R) => v1 * (tau1 + dot(Af, R)));

  const shapes = [2, points - 2, N - 1, N].map((count) => VAGUE + count / 2);
  const rates = [
    ...byPart(E.map((x, j) => x * values[j])),
    dot(free, free) + (N - 1) * v0,
    sum(scales.map((z) => (z - 1) ** 2 + v1)),
  ].map((squares) => VAGUE + squares / 2);

  const misfit = sum(
    rest.map((R, i) =>
      R.reduce((total, x, j) => total + A[j] * (x - scales[i] * f[j]) ** 2, 0),
    ),
  );
  const spread =
    (N * v1 + dot(scales, scales)) * dot(S, A) +
    N * v1 * dot(f, Af) +
    2 * (N - 1) * v0 * c;
  const entropy =
    sum(S.map(Math.log)) + (N - 1) * Math.log(v0) + N * Math.log(v1);
  return {
    targetHat: f,
    targetVariances: S,
    shifts,
    scales,
    shiftVariance: v0,
    scaleVariance: v1,
    precisions: shapes.map((shape, k) => shape / rates[k]),
    bound: (entropy - misfit - spread) / 2 - dot(shapes, rates.map(Math.log)),
  };
}

/**
 * The smooth curves (24), then eta_X, lambda_X and tau_Y. `unwarped` is f(h_i^-1).
 * lambda_X has the shape of C.2: with that of A.2 nothing is smoothed.
 */
export function updateSmooth(
  penalties: Penalties,
  observed: number[][],
  unwarped: number[][],
  fit: Amplitudes,
  noise: number[],
): { curves: number[][]; noise: number[] } {
  const { values, points } = penalties;
  const N = observed.length;
  const tau = noise[2];
  const SX = values.map((k, j) => 1 / (tau + k * noise[partOf(j)]));
  const Q = SX.map(
    (s) => s * (N + dot(fit.scales, fit.scales) / N + fit.scaleVariance),
  );
  Q[0] += 2 * (N - 1) * fit.shiftVariance * points;
  let misfit = N * sum(SX);
  const curves = observed.map((values, i) => {
    const [Y, f] = [penalties.toHat(values), penalties.toHat(unwarped[i])];
    const X = Y.map((y, j) => {
      const M =
        fit.scales[i] * f[j] + (j ? 0 : Math.sqrt(points) * fit.shifts[i]);
      const away = SX[j] * tau * (y - M);
      Q[j] += away ** 2 + fit.scaleVariance * f[j] ** 2;
      misfit += (y - M - away) ** 2;
      return M + away;
    });
    return penalties.fromHat(X);
  });
  const squares = [...byPart(Q.map((q, j) => q * values[j])), misfit];
  return {
    curves,
    noise: [2, points - 2, points].map(
      (rank, k) => (VAGUE + (N * rank) / 2) / (VAGUE + squares[k] / 2),
    ),
  };
}
