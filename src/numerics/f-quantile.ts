/** Quantiles of the F distribution. */
import { fTail } from "./distributions.js";

/** By bisection in log f. */
export function fQuantile(
  probability: number,
  numeratorDf: number,
  denominatorDf: number,
): number {
  let [low, high] = [-80, 80];
  for (let halving = 0; halving < 55; halving++) {
    const middle = (low + high) / 2;
    if (fTail(Math.exp(middle), numeratorDf, denominatorDf) > 1 - probability)
      low = middle;
    else high = middle;
  }
  return Math.exp((low + high) / 2);
}
