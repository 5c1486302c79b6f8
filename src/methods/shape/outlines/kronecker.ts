/**
 * Curves seen at the same parameters have K = (C G) x k x D + noise I, a Kronecker product
 * plus noise. In the eigenvectors of its three factors K is diagonal, so it is never formed.
 */
import {
  eigenOf,
  matrixOf,
  product,
  type Rows,
  times,
  transpose,
} from "../../../numerics/row-matrices.js";
import { range } from "../../../numerics/summaries.js";
import {
  betweenCurves,
  inputKernel,
  type Part,
  type Process,
  type Site,
} from "./process.js";
import type { Sensitivities } from "./gradient.js";

/** The eigenproblem of a longer grid takes seconds, at each step of a search. */
export const LONGEST_GRID = 500;

/** The parameters at which all of several curves were seen, if they are the same. */
export function sharedGrid({ curves, sites }: Part): number[] | undefined {
  const count = sites.length / curves.length;
  const isShared =
    curves.length > 1 &&
    count <= LONGEST_GRID &&
    Number.isInteger(count) &&
    sites.every(
      ({ curve, s }, a) =>
        curve === Math.floor(a / count) && s === sites[a % count].s,
    );
  return isShared ? sites.slice(0, count).map(({ s }) => s) : undefined;
}

/** Curves, sites or coordinates. In y, its index goes up by one every `stride` entries. */
interface Factor {
  values: number[];
  vectors: Rows;
  stride: number;
}

export interface Diagonalised {
  process: Process;
  grid: number[];
  factors: Factor[];
  /** K's eigenvalues, and K^-1 y on its eigenvectors. */
  values: Float64Array;
  alpha: Float64Array;
  logLik: number;
}

const indexIn = ({ values, stride }: Factor, entry: number): number =>
  Math.floor(entry / stride) % values.length;

function onVectors(y: Float64Array, factor: Factor): Float64Array {
  const { vectors, stride } = factor;
  return y.map((_, entry) => {
    const i = indexIn(factor, entry);
    const vector = vectors[i];
    let total = 0;
    for (let j = 0; j < vector.length; j++)
      total += vector[j] * y[entry + (j - i) * stride];
    return total;
  });
}

export function diagonalise(process: Process, grid: number[]): Diagonalised {
  const { kernel, parameters, curves, y } = process;
  const { D, noise } = parameters;
  const [J, n] = [curves.length, grid.length];
  const strides = [n * D.length, D.length, 1];
  const factors = [
    matrixOf(J, J, (a, b) => betweenCurves(process, parameters, a, b)),
    matrixOf(n, n, (a, b) => inputKernel(kernel, parameters, grid[a], grid[b])),
    D,
  ].map((matrix, f): Factor => {
    const { values, vectors } = eigenOf(matrix);
    return {
      values: values.map((x) => Math.max(x, 0)),
      vectors,
      stride: strides[f],
    };
  });
  const alpha = factors.reduce(onVectors, Float64Array.from(y));
  const values = new Float64Array(y.length).fill(1);
  let deviance = y.length * Math.log(2 * Math.PI);
  for (let entry = 0; entry < y.length; entry++) {
    for (const factor of factors)
      values[entry] *= factor.values[indexIn(factor, entry)];
    values[entry] += noise;
    deviance += alpha[entry] ** 2 / values[entry] + Math.log(values[entry]);
    alpha[entry] /= values[entry];
  }
  return { process, grid, factors, values, alpha, logLik: -deviance / 2 };
}

/** The derivative of the log-likelihood in each entry of one factor. */
function slopesIn(
  { factors, values, alpha }: Diagonalised,
  factor: Factor,
): Rows {
  const { vectors, stride } = factor;
  const slopes = matrixOf(vectors.length, vectors.length, () => 0);
  for (let entry = 0; entry < alpha.length; entry++) {
    let weight = 0.5;
    for (const other of factors)
      if (other !== factor) weight *= other.values[indexIn(other, entry)];
    const i = indexIn(factor, entry);
    const row = slopes[i];
    for (let j = 0; j < row.length; j++)
      row[j] += weight * alpha[entry] * alpha[entry + (j - i) * stride];
    row[i] -= weight / values[entry];
  }
  return product(transpose(vectors), slopes, vectors);
}

export function gridSensitivities(found: Diagonalised): Sensitivities {
  const { grid, factors, values, alpha } = found;
  const [byCurves, bySites, byCoordinates] = factors.map((factor) =>
    slopesIn(found, factor),
  );
  return {
    byNoise: alpha.reduce(
      (total, x, e) => total + (x * x - 1 / values[e]) / 2,
      0,
    ),
    byCurves,
    byCoordinates,
    s: grid,
    bySites: bySites.flatMap((row, a) =>
      row.slice(0, a + 1).map((x, b) => (a === b ? x : 2 * x)),
    ),
  };
}

/**
 * A vector for each coordinate of each new site of one curve, and a last one for y. As for
 * triangular solves, their inner products are those of the covariances and y under K^-1.
 */
export function gridSolves(
  { process, grid, factors, values, alpha }: Diagonalised,
  news: Site[],
): Float64Array[] {
  const [curves, sites, coordinates] = factors;
  const width = coordinates.values.length;
  const squares = new Float64Array(curves.stride);
  const response = new Float64Array(curves.stride);
  for (let entry = 0; entry < alpha.length; entry++) {
    const p = indexIn(curves, entry);
    const link = curves.values[p] * curves.vectors[p][news[0].curve];
    squares[entry % curves.stride] += (link * link) / values[entry];
    response[entry % curves.stride] += link * alpha[entry];
  }
  const roots = squares.map(Math.sqrt);
  const solves = news.flatMap(({ s }) => {
    const k = times(
      sites.vectors,
      grid.map((u) => inputKernel(process.kernel, process.parameters, s, u)),
    );
    return range(width).map((d) =>
      roots.map((root, entry) => {
        const e = entry % width;
        return (
          root *
          k[(entry - e) / width] *
          coordinates.values[e] *
          coordinates.vectors[e][d]
        );
      }),
    );
  });
  return [...solves, response.map((x, entry) => x / roots[entry] || 0)];
}
