/** The flags that the Bayesian rhythm commands share. */
import { choice, number, off, on, texts } from "./flags.js";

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

/** The cohort model's departures from its paper, beside --subject-effects. */
export const MODEL_FLAGS = {
  force: texts(
    "TERMS",
    "terms or columns of the formula that are never shrunk to zero",
  ),
  outliers: choice(
    ["timing", "none"],
    "timing lets a few subjects, such as night workers, peak at any hour (timing)",
  ),
  alphaPrior: choice(
    ["population", "uniform"],
    "learn the curves' widths from the cohort, or not, as in the paper (population)",
  ),
  contrastScope: choice(
    ["population", "subjects"],
    "whom the contrasts' intervals are for (population)",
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
