/** The flags that the Bayesian rhythm commands share. */
import { choice, number, off, on } from "./flags.js";

export const PREPROCESSING_FLAGS = {
  transform: choice(
    ["log1p", "none"],
    "fit log(1 + value), or the value (log1p)",
  ),
  smooth: number(
    "MINUTES",
    "a centred moving average; the paper takes 15 (0: epochs as given)",
  ),
  binMinutes: number(
    "MINUTES",
    "then take means over so long (0, or 5 with --smooth)",
  ),
};

export const COMPARISON_FLAGS = {
  holdout: number(
    "HOURS",
    "predict the end of each recording rather than fit it (0)",
  ),
  marginalLikelihood: on(
    "estimate the log marginal likelihood by bridge sampling",
  ),
};

export const STANDARDIZE_FLAG = {
  standardize: off("use the covariates as they are"),
};

/** The summary's lines for --marginal-likelihood and --holdout. */
export function describeComparison({
  evidence,
  heldOut,
}: {
  evidence: { logMarginalLikelihood: number; se: number } | null;
  heldOut: { n: number; rmse: number } | null;
}): string[] {
  return [
    evidence &&
      `Log marginal likelihood ${evidence.logMarginalLikelihood.toFixed(2)} (se ${evidence.se.toFixed(2)}).`,
    heldOut &&
      `Root mean squared error ${heldOut.rmse.toPrecision(4)} on ${heldOut.n} held-out epochs.`,
  ].filter((line) => line !== null);
}
