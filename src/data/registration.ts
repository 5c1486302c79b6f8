/** The warp type and the result that every registration method shares. */
import { centralDifferences, interpolate } from "../numerics/interpolation.js";
import { trapezoidWeights } from "../numerics/quadrature.js";
import { finiteOrNull } from "../numerics/summaries.js";
import type { Curve } from "./curves.js";

/** A piecewise linear change of time, from `from[k]` to `to[k]`. Neither list falls. */
export interface Warp {
  from: number[];
  to: number[];
}

/** Variances are pointwise, with divisor n - 1, and averaged over the grid's span. */
export interface AlignmentScores {
  originalVariance: number | null;
  /** Of the registered curves. */
  amplitudeVariance: number | null;
  /** Of the template under each inverse warp. */
  phaseVariance: number | null;
  /** Variance after over variance before: 0 is perfect and 1 is no gain. */
  ls: number | null;
  /** The same ratio for first derivatives (Sobolev least squares). */
  sls: number | null;
}

/** Values on the grid are point after point, `dimension` numbers each. */
export interface Registration {
  ids: string[];
  /** The template's times. */
  grid: number[];
  dimension: number;
  template: number[];
  /** From the template's time to the curve's: registered(t) = curve(warp(t)). */
  warps: Warp[];
  /** From the curve's time to the template's. */
  inverseWarps: Warp[];
  /** The curves on the grid, each with its span stretched evenly to the grid's. */
  original: number[][];
  registered: number[][];
  scores: AlignmentScores;
}

export function applyWarp(
  { from, to }: Warp,
  times: ArrayLike<number>,
): number[] {
  return Array.from(interpolate(from, to, times));
}

export function invertWarp({ from, to }: Warp): Warp {
  return { from: to, to: from };
}

export function pointwiseMean(rows: readonly ArrayLike<number>[]): number[] {
  return Array.from(
    rows[0],
    (_, k) => rows.reduce((total, row) => total + row[k], 0) / rows.length,
  );
}

function averageVariance(grid: number[], rows: ArrayLike<number>[]): number {
  const weights = trapezoidWeights(grid);
  const centre = pointwiseMean(rows);
  const dimension = centre.length / grid.length;
  let total = 0;
  for (const row of rows) {
    for (let k = 0; k < centre.length; k++)
      total += weights[Math.floor(k / dimension)] * (row[k] - centre[k]) ** 2;
  }
  return total / (rows.length - 1) / (grid.at(-1)! - grid[0]);
}

export interface RegistrationParts {
  /** With times. Give smoothed curves where the data are noisy or binary. */
  curves: Curve[];
  grid: number[];
  warps: Warp[];
  /** Default: the mean of the registered curves. */
  template?: number[];
  /** Default: each curve interpolated at its warp of the grid. */
  registered?: number[][];
}

/** Completes a method's warps to the shared result. */
export function describeRegistration(parts: RegistrationParts): Registration {
  const { curves, grid, warps } = parts;
  const { dimension } = curves[0];
  const stretched = (from: number, to: number): number[] =>
    applyWarp({ from: [grid[0], grid.at(-1)!], to: [from, to] }, grid);
  const sample = (
    t: ArrayLike<number>,
    value: ArrayLike<number>,
    at: number[],
  ): number[] => Array.from(interpolate(t, value, at, dimension));
  const original = curves.map(({ t, value }) =>
    sample(t, value, stretched(t[0], t.at(-1)!)),
  );
  const registered =
    parts.registered ??
    curves.map(({ t, value }, i) =>
      sample(t, value, applyWarp(warps[i], grid)),
    );
  const template = parts.template ?? pointwiseMean(registered);
  const inverseWarps = warps.map(invertWarp);
  const phaseOnly = inverseWarps.map((warp) =>
    sample(
      grid,
      template,
      applyWarp(warp, stretched(warp.from[0], warp.from.at(-1)!)),
    ),
  );
  const variance = (rows: number[][]): number => averageVariance(grid, rows);
  const slopeVariance = (rows: number[][]): number =>
    averageVariance(
      grid,
      rows.map((row) => centralDifferences(grid, row, dimension)),
    );
  const scores = {
    originalVariance: finiteOrNull(variance(original)),
    amplitudeVariance: finiteOrNull(variance(registered)),
    phaseVariance: finiteOrNull(variance(phaseOnly)),
    ls: finiteOrNull(variance(registered) / variance(original)),
    sls: finiteOrNull(slopeVariance(registered) / slopeVariance(original)),
  };
  const ids = curves.map(({ id }) => id);
  return {
    ids,
    grid,
    dimension,
    template,
    warps,
    inverseWarps,
    original,
    registered,
    scores,
  };
}

/** x, y, z, x4, ...; or "value" for a function. */
export function coordinateNames(dimension: number): string[] {
  return dimension === 1
    ? ["value"]
    : Array.from({ length: dimension }, (_, c) => "xyz"[c] ?? `x${c + 1}`);
}

/** The registered curves as a long table, with each point's time in its own curve. */
export function* registrationRows(result: Registration): Iterable<object> {
  const { ids, grid, dimension, warps, registered } = result;
  const names = coordinateNames(dimension);
  for (const [i, id] of ids.entries()) {
    for (const [k, warp] of applyWarp(warps[i], grid).entries()) {
      const point = names.map((name, c) => [
        name,
        registered[i][k * dimension + c],
      ]);
      yield { id, t: grid[k], ...Object.fromEntries(point), warp };
    }
  }
}
