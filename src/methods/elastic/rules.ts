/** Rules that turn an aligned polygon into data for a spline's least squares. */
import { cholesky, solveCholesky } from "../../numerics/cholesky.js";
import { interpolate } from "../../numerics/interpolation.js";
import { gaussLegendre } from "../../numerics/quadrature.js";
import type { SplineBasis } from "../../numerics/splines.js";
import { range } from "../../numerics/summaries.js";
import type { Run } from "../../runtime/run.js";
import { wrapTimes } from "./align-pairs.js";
import { eachGain, edgeTerms } from "./continuum.js";
import { timeAt } from "./paths.js";
import type { Timing } from "./placing.js";
import {
  differences,
  edgeLengths,
  type Polygon,
  rootScale,
} from "./polygon.js";

/** Weighted observations of a curve or its SRV; `values` holds a point for each time. */
export interface Sample {
  times: number[];
  weights: number[];
  values: ArrayLike<number>;
}

/** An edge squeezed to this share of its arc length counts as collapsed. */
const COLLAPSED = 0.01;
const { nodes: GAUSS } = gaussLegendre(2);

/** v_j / sqrt(width) at the middle of each edge's interval. */
export function midpointSample(
  { srv }: Polygon,
  { times }: Timing,
  byWidth: boolean,
): Sample {
  const { u, dimension } = srv;
  const lengths = edgeLengths(srv);
  const widths = differences(times);
  const kept = range(srv.count).filter(
    (j) => widths[j] > (COLLAPSED * lengths[j]) / (srv.length || 1),
  );
  return {
    times: kept.map((j) => times[j] + widths[j] / 2),
    weights: kept.map((j) => (byWidth ? widths[j] : 1)),
    values: kept.flatMap((j) =>
      range(dimension).map((c) => u[j * dimension + c] / Math.sqrt(widths[j])),
    ),
  };
}

/** The polygon at the model's times. */
export function pointsOnGrid(
  { value, dimension }: Polygon,
  { times }: Timing,
  grid: number[],
  closed: boolean,
): Float64Array {
  const points = interpolate(
    times,
    value,
    closed ? wrapTimes(grid, times[0], 1) : grid,
    dimension,
  );
  if (closed) points.copyWithin(points.length - dimension, 0, dimension);
  return points;
}

/** The grid's intervals as a sample without values. */
export function chordDesign(grid: number[]): Omit<Sample, "values"> {
  const weights = Array.from(differences(grid));
  return { times: weights.map((width, k) => grid[k] + width / 2), weights };
}

/** The SRVs of the polygon's chords between the times of a grid. */
export function chordValues(
  polygon: Polygon,
  timing: Timing,
  grid: number[],
  closed: boolean,
): Float64Array {
  const { dimension } = polygon;
  const chords = differences(
    pointsOnGrid(polygon, timing, grid, closed),
    dimension,
  );
  for (let i = 0; i + 1 < grid.length; i++) {
    for (let c = 0; c < dimension; c++)
      chords[i * dimension + c] /= grid[i + 1] - grid[i];
  }
  return rootScale(chords, dimension);
}

/**
 * The warped SRV, v_j max(<p, v_j>, 0) / sqrt(term j), at nodes that integrate its
 * products with the basis exactly. It is zero elsewhere: use the basis's Gram matrix.
 */
export function exactSample(
  { srv }: Polygon,
  { target, positions }: Required<Timing>,
): Sample {
  const problem = { first: target.srv, second: srv };
  const sample = {
    times: [] as number[],
    weights: [] as number[],
    values: [] as number[],
  };
  edgeTerms(problem, positions).forEach((term, j) => {
    if (term === 0) return;
    eachGain(problem, j, positions[j], positions[j + 1], (from, to, a, b) => {
      const width = target.srv.dt[Math.floor(from) % target.srv.count];
      for (const share of GAUSS) {
        sample.times.push(timeAt(target.breaks, from + share * (to - from)));
        sample.weights.push((width * (to - from)) / 2);
        const size = (a + share * (b - a)) / Math.sqrt(term * width);
        for (let c = 0; c < srv.dimension; c++)
          sample.values.push(size * srv.u[j * srv.dimension + c]);
      }
    });
  });
  return sample;
}

/** B' W Z, added to `moments`. */
export function addMoments(
  basis: SplineBasis,
  { times, weights, values }: Sample,
  moments: Float64Array,
): Float64Array {
  const dimension = moments.length / basis.size;
  const local = new Float64Array(basis.degree + 1);
  for (let i = 0; i < times.length; i++) {
    const first = basis.nonzero(times[i], local);
    for (let k = 0; k < local.length; k++) {
      const at = ((first + k) % basis.size) * dimension;
      for (let c = 0; c < dimension; c++)
        moments[at + c] += weights[i] * local[k] * values[i * dimension + c];
    }
  }
  return moments;
}

export type Solve = (moments: Float64Array) => Float64Array;

/** Solves normal equations for each coordinate. Knots without data follow their neighbours. */
export function solverFor(
  run: Run,
  { size, periodic }: SplineBasis,
  normal: Float64Array,
): Solve {
  const scale =
    Math.max(...range(size).map((b) => normal[b * (size + 1)])) || 1;
  let factor = cholesky(normal, size);
  if (
    !factor ||
    range(size).some((b) => factor![b * (size + 1)] ** 2 < 1e-6 * scale)
  ) {
    run.warn(
      "Some knots have almost no data near them, so a small penalty ties them to their neighbours. Use fewer knots.",
    );
    const tied = normal.slice();
    for (let b = periodic ? 0 : 1; b < size; b++) {
      const before = (b + size - 1) % size;
      for (const i of [b, before]) {
        for (const j of [b, before])
          tied[i * size + j] += 1e-4 * scale * (i === j ? 1 + 1e-8 : -1);
      }
    }
    factor = cholesky(tied, size)!;
  }
  const lower = factor;
  const column = new Float64Array(size);
  return (moments) => {
    const dimension = moments.length / size;
    const solution = new Float64Array(moments.length);
    for (let c = 0; c < dimension; c++) {
      for (let b = 0; b < size; b++) column[b] = moments[b * dimension + c];
      const solved = solveCholesky(lower, column);
      for (let b = 0; b < size; b++) solution[b * dimension + c] = solved[b];
    }
    return solution;
  };
}

/** sum (new - old)^2 / sum new^2, the change on which the authors' software stops. */
export function relativeChange(
  before: ArrayLike<number>,
  after: ArrayLike<number>,
): number {
  let [moved, size] = [0, 0];
  for (let k = 0; k < after.length; k++) {
    moved += (after[k] - before[k]) ** 2;
    size += after[k] ** 2;
  }
  return moved / (size || 1);
}
