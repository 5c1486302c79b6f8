/** Errors of estimates against a known truth. */
import { InputError } from "../../data/errors.js";
import { applyWarp, type Warp } from "../../data/registration.js";
import { evenGrid } from "../../numerics/interpolation.js";
import { mean, sum } from "../../numerics/summaries.js";

/** The mean over curves and over 101 even times of the squared error of warps. */
export function warpMise(estimates: Warp[], truths: Warp[]): number {
  if (estimates.length !== truths.length)
    throw new InputError(
      `There are ${estimates.length} warps for ${truths.length} true ones.`,
    );
  return mean(
    truths.map((truth, i) => {
      const times = evenGrid(truth.from[0], truth.from.at(-1)!, 101);
      const found = applyWarp(estimates[i], times);
      return mean(applyWarp(truth, times).map((h, k) => (h - found[k]) ** 2));
    }),
  );
}

/** The root average squared error of a mean curve, with divisor m - 1. */
export function rase(estimate: number[], truth: number[]): number {
  if (estimate.length !== truth.length)
    throw new InputError(
      `The estimate has ${estimate.length} points, and the truth ${truth.length}.`,
    );
  return Math.sqrt(
    sum(truth.map((y, j) => (estimate[j] - y) ** 2)) / (truth.length - 1),
  );
}
