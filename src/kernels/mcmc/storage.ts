/** What the host keeps of a chain. */
import { InputError } from "../../data/errors.js";
import type { Numbers } from "../../runtime/job.js";
import type { Target } from "./chains.js";

export interface ChainResult {
  /** After the last iteration. */
  state: Float64Array;
  /** For each stored column, its draws. */
  draws: Float64Array[];
  /** For each tracked column, its mean and its sum of squares about that. */
  mean: Float64Array;
  squares: Float64Array;
}

const MOST_NUMBERS = 2 ** 28;

export function emptyResult(
  { start, stored, tracked = 0 }: Target,
  chain: number,
  draws: number,
): ChainResult {
  if (stored * draws > MOST_NUMBERS)
    throw new InputError(
      `${draws} draws of ${stored} quantities are too many to store. Take fewer draws, with option thin.`,
    );
  return {
    state: Float64Array.from(start(chain)),
    draws: Array.from({ length: stored }, () => new Float64Array(draws)),
    mean: new Float64Array(tracked),
    squares: new Float64Array(tracked),
  };
}

/** Takes in a job's `rows` draws, which follow `before` earlier ones. */
export function absorb(
  { draws, mean, squares }: ChainResult,
  output: Numbers,
  before: number,
  rows: number,
): void {
  if (rows === 0) return;
  const stored = draws.length;
  draws.forEach((column, j) => {
    for (let row = 0; row < rows; row++)
      column[before + row] = output[row * stored + j];
  });
  const share = rows / (before + rows);
  for (let j = 0, at = rows * stored; j < mean.length; j++, at += 2) {
    const shift = output[at] - mean[j];
    mean[j] += shift * share;
    squares[j] += output[at + 1] + shift * shift * before * share;
  }
}

/** The mean and the sd of a tracked column over all chains, each of `draws` draws. */
export function pooledMoments(
  chains: Pick<ChainResult, "mean" | "squares">[],
  column: number,
  draws: number,
): { mean: number; sd: number } {
  let [mean, squares] = [0, 0];
  for (const chain of chains) mean += chain.mean[column] / chains.length;
  for (const chain of chains)
    squares += chain.squares[column] + draws * (chain.mean[column] - mean) ** 2;
  return { mean, sd: Math.sqrt(squares / (chains.length * draws - 1)) };
}
