/** What the frame samplers share in reporting their draws. */
import { matrixOf, type Rows } from "../../numerics/row-matrices.js";
import { mean, quantileOfSorted, range } from "../../numerics/summaries.js";
import { pooled } from "../../numerics/convergence.js";
import type { Draws } from "../mcmc/summary.js";

/** Entrywise posterior means and intervals of a matrix. */
export interface MatrixBands {
  mean: Rows;
  low: Rows;
  high: Rows;
}

export interface Band {
  mean: number;
  low: number;
  high: number;
}

export function bandOf(chains: ArrayLike<number>[], level: number): Band {
  const all = pooled(chains).sort();
  return {
    mean: mean(all),
    low: quantileOfSorted(all, (1 - level) / 2),
    high: quantileOfSorted(all, (1 + level) / 2),
  };
}

export function matrixBands(
  n: number,
  r: number,
  bandAt: (i: number, j: number) => Band,
): MatrixBands {
  const bands = range(n).map((i) => range(r).map((j) => bandAt(i, j)));
  const part = (key: keyof Band): Rows =>
    matrixOf(n, r, (i, j) => bands[i][j][key]);
  return { mean: part("mean"), low: part("low"), high: part("high") };
}

export function bandsOf(
  n: number,
  r: number,
  level: number,
  drawsOf: (i: number, j: number) => ArrayLike<number>[],
): MatrixBands {
  return matrixBands(n, r, (i, j) => bandOf(drawsOf(i, j), level));
}

/** Draws of the quantities that `derive` makes, in the order of `names`, from each draw of each chain. */
export function derivedDraws<Chain>(
  names: string[],
  chains: Chain[],
  count: number,
  derive: (chain: Chain, draw: number) => number[],
): Draws {
  const columns = names.map(() => chains.map(() => new Float64Array(count)));
  chains.forEach((chain, c) => {
    for (let i = 0; i < count; i++)
      derive(chain, i).forEach((x, k) => (columns[k][c][i] = x));
  });
  return Object.fromEntries(names.map((name, k) => [name, columns[k]]));
}

export function only(draws: Draws, names: string[]): Draws {
  return Object.fromEntries(names.map((name) => [name, draws[name]]));
}

/** The positions of some values, largest first. */
export function fallingOrder(values: number[]): number[] {
  return range(values.length).sort((a, b) => values[b] - values[a]);
}
