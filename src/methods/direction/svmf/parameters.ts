/**
 * The unconstrained parameters of Section 4.2, for m = p - 1 tangent axes: the coefficients,
 * and then the spread. The spread writes (15) as kappa V^-1 = L'L, with
 * L = diag(exp(l)) U diag(v^-delta) and U unit lower triangular. It lists l, U's rows, and delta.
 */
import {
  invertLower,
  lowerFactor,
  matrixOf,
  normalised,
  product,
  type Rows,
  transpose,
} from "../../../numerics/row-matrices.js";
import { dot, mean, range } from "../../../numerics/summaries.js";

/** The link covers the positive orthant, so the data are moved to its middle (17). */
export const middleOf = (p: number): number[] => normalised(Array(p).fill(1));

/** The square root of softmax(0, eta). */
export function link(eta: number[]): number[] {
  return normalised([1, ...eta.map((x) => Math.exp(x / 2))]);
}

/** Stereographic coordinates about the first axis: they reach any mean without covariates. */
export function fromStereographic(eta: number[]): number[] {
  const factor = 2 / (1 + dot(eta, eta));
  return [factor - 1, ...eta.map((x) => factor * x)];
}

export function toStereographic([first, ...rest]: number[]): number[] {
  return rest.map((x) => x / (1 + first));
}

/** Where U[j][k] lies in the spread, for k < j. */
export const slantAt = (m: number, j: number, k: number): number =>
  m + (j * (j - 1)) / 2 + k;

/** The delta of each axis; none if the spread is constant. */
export const powersIn = (spread: number[], m: number): number[] =>
  spread.slice(slantAt(m, m, 0));

export function spreadAt(
  spread: number[],
  m: number,
  logV = 0,
): { kappa: number; shape: Rows } {
  const powers = powersIn(spread, m);
  const root = matrixOf(m, m, (j, k) => {
    const slant = k < j ? spread[slantAt(m, j, k)] : Number(k === j);
    return slant * Math.exp(spread[j] - (powers[k] ?? 0) * logV);
  });
  // V has determinant 1.
  const kappa = Math.exp(2 * mean(root.map((row, j) => Math.log(row[j]))));
  const factor = invertLower(root);
  return {
    kappa,
    shape: product(factor, transpose(factor)).map((row) =>
      row.map((x) => kappa * x),
    ),
  };
}

export function toSpread(kappa: number, shape: Rows): number[] {
  const root = invertLower(lowerFactor(shape)!);
  return [
    ...root.map((row, j) => Math.log(Math.sqrt(kappa) * row[j])),
    ...root.flatMap((row, j) => range(j).map((k) => row[k] / row[j])),
  ];
}

/** kappa and the upper triangle of V, by name. */
export function namedSpread(kappa: number, shape: Rows): [string, number][] {
  return [
    ["kappa", kappa],
    ...shape.flatMap((row, a) =>
      row.map((x, b): [string, number] => [`V[${a + 1},${b + 1}]`, x]).slice(a),
    ),
  ];
}

/** At v = 1. On the sphere they are those of (14); in more dimensions kappa, V and the powers of (15). */
export function spreadParameters(
  spread: number[],
  m: number,
  logV: number,
): [string, number][] {
  const { kappa, shape } = spreadAt(spread, m, logV);
  const powers = powersIn(spread, m);
  if (m > 2)
    return [
      ...namedSpread(kappa, shape),
      ...powers.map((x, j): [string, number] => [`delta[${j + 1}]`, x]),
    ];
  const [[first, cross], [, second]] = shape;
  return Object.entries({
    sigma3: Math.sqrt(first / second),
    c1: cross / Math.sqrt(first * second),
    sigma4: 1 / kappa,
    ...(powers.length > 0 && {
      delta3: (powers[0] + powers[1]) / 2,
      delta4: (powers[0] - powers[1]) / 2,
    }),
  });
}
