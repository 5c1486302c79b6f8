/**
 * Diagnostics of Markov chains, as defined by Vehtari, Gelman, Simpson, Carpenter
 * and Buerkner (2021). Each is NaN for draws that are all equal.
 */
import { normalQuantile } from "./distributions.js";
import { firstAtLeast, mean, quantileOfSorted, variance } from "./summaries.js";

/** The draws of one quantity: a list for each chain, all equally long. */
export type Chains = readonly Float64Array[];

export function pooled(chains: readonly ArrayLike<number>[]): Float64Array {
  const length = chains[0]?.length ?? 0;
  const all = new Float64Array(chains.length * length);
  chains.forEach((chain, c) => all.set(chain, c * length));
  return all;
}

/** The middle draw of an odd number is left out. */
function split(chains: Chains): Chains {
  const { length } = chains[0];
  const half = Math.floor(length / 2);
  if (half === 0) return chains;
  return chains.flatMap((x) => [
    x.subarray(0, half),
    x.subarray(length - half),
  ]);
}

/** Normal scores by twice the rank. All quantities of a fit share them. */
let scores = new Float64Array(0);

function rankNormalised(chains: Chains): Chains {
  const ordered = pooled(chains).sort();
  const count = ordered.length;
  if (scores.length !== 2 * count) scores = new Float64Array(2 * count);
  // Ties share their mean rank.
  const ends = new Int32Array(count);
  for (let i = count - 1; i >= 0; i--)
    ends[i] = ordered[i] === ordered[i + 1] ? ends[i + 1] : i;
  return chains.map((chain) =>
    chain.map((x) => {
      const first = firstAtLeast(ordered, x);
      const twice = first + ends[first];
      return (scores[twice] ||= normalQuantile(
        (twice / 2 + 1 - 3 / 8) / (count + 1 / 4),
      ));
    }),
  );
}

function isConstant(chains: Chains): boolean {
  return chains.every((chain) => chain.every((x) => x === chains[0][0]));
}

function basicRhat(chains: Chains): number {
  if (isConstant(chains)) return NaN;
  const { length } = chains[0];
  const ratio = variance(chains.map(mean)) / mean(chains.map(variance));
  return Math.sqrt(ratio + (length - 1) / length);
}

/** By Geyer's initial monotone sequence, which needs only the lags before it stops. */
function basicEss(chains: Chains): number {
  const { length } = chains[0];
  if (length < 3 || isConstant(chains)) return NaN;
  const count = chains.length * length;
  const means = chains.map(mean);
  const centred = chains.map((chain, c) => chain.map((x) => x - means[c]));
  const autocovariance = (lag: number): number => {
    let total = 0;
    for (const x of centred) {
      for (let i = lag; i < length; i++) total += x[i] * x[i - lag];
    }
    return total / count;
  };
  const biased = autocovariance(0);
  const within = (biased * length) / (length - 1);
  const overall = biased + (chains.length > 1 ? variance(means) : 0);
  const correlation = (lag: number): number =>
    1 - (within - autocovariance(lag)) / overall;

  let [even, pair] = [1, 1 + correlation(1)];
  let [total, least, lag] = [0, Infinity, 0];
  while (lag < length - 5 && pair > 0) {
    total += least = Math.min(least, pair);
    lag += 2;
    even = correlation(lag);
    pair = even + correlation(lag + 1);
  }
  const last = even > 0 || pair >= 0 ? even : 0;
  const time = lag === 0 ? 2 : 2 * total - 1 + last;
  return count / Math.max(time, 1 / Math.log10(count));
}

export interface Convergence {
  /** The larger of the rank-normalised split R-hats of the draws and the folded draws. */
  rhat: number;
  bulkEss: number;
  tailEss: number;
  /** The Monte Carlo standard error of the mean. */
  mcse: number;
}

/** `ordered` holds all the draws in rising order. */
export function convergenceOf(
  chains: Chains,
  ordered: Float64Array = pooled(chains).sort(),
): Convergence {
  const halves = split(chains);
  const mapped = (change: (x: number) => number): Chains =>
    halves.map((half) => half.map(change));
  const median = quantileOfSorted(ordered, 0.5);
  const bulk = rankNormalised(halves);
  const folded = basicRhat(rankNormalised(mapped((x) => Math.abs(x - median))));
  const tails = [0.05, 0.95].map((probability) => {
    const bound = quantileOfSorted(ordered, probability);
    return basicEss(mapped((x) => Number(x <= bound)));
  });
  return {
    // Two values equally often fold to one.
    rhat: Math.max(basicRhat(bulk), Number.isNaN(folded) ? 0 : folded),
    bulkEss: basicEss(bulk),
    tailEss: Math.min(...tails),
    mcse: Math.sqrt(variance(ordered) / basicEss(halves)),
  };
}

/**
 * For many short chains (Margossian and others, 2024). Each run of `size` chains
 * is a superchain, whose members started at one point.
 */
export function nestedRhat(chains: Chains, size: number): number {
  const means: number[] = [];
  const spreads: number[] = [];
  for (let first = 0; first + size <= chains.length; first += size) {
    const members = chains.slice(first, first + size);
    const between = size > 1 ? variance(members.map(mean)) : 0;
    const within = chains[0].length > 1 ? mean(members.map(variance)) : 0;
    means.push(mean(members.map(mean)));
    spreads.push(between + within);
  }
  return Math.sqrt(1 + variance(means) / mean(spreads));
}
