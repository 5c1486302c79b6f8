/** What the bootstrap kernel resamples, and how. */
import type { Words } from "../../numerics/threefry.js";
import type { Family } from "../lsq/layout.js";

/** Shared by all the samples of a job. */
export interface Scheme {
  /**
   * "cases" reweights the rows by how often each was drawn. The others keep the
   * weights and draw a new response: `response + scale x error`, where the error
   * is a drawn residual, a row's own with a random sign, or a permuted one.
   * "parametric" draws it from `family`, with `response` as its mean.
   */
  kind: "cases" | "residual" | "wild" | "permutation" | "parametric";
  /** Draws circular blocks of consecutive rows ("cases") or residuals. */
  blocks?: boolean;
  family?: Family;
}

export interface Sample {
  /** From `streamKey`. With the replicate's number it fixes every draw. */
  key: Words;
  columns: ArrayLike<number>[];
  response: ArrayLike<number>;
  weights?: ArrayLike<number>;
  /** For "parametric", each row's second parameter: see parametric.wesl. */
  residuals?: ArrayLike<number>;
  scale?: ArrayLike<number>;
  /** Each row's cluster, from 0. Clusters are drawn, or signed, whole. */
  clusters?: ArrayLike<number>;
  /** The sizes of the strata, in rows or clusters, which must be in that order. */
  strata?: number[];
  blockLength?: number;
  /** For blocks of residuals of a folded series: the row of each residual. */
  bins?: ArrayLike<number>;
  /** Numbers for the statistic, such as the start of a refit. */
  start?: ArrayLike<number>;
  lower?: ArrayLike<number>;
  upper?: ArrayLike<number>;
  penalty?: ArrayLike<number>;
}

/** The length of the series that is resampled. */
export function seriesLength({ residuals, response }: Sample): number {
  return (residuals ?? response).length;
}

/** The draws in one replicate. */
export function unitCount(sample: Sample): number {
  const { clusters, blockLength } = sample;
  if (blockLength) return Math.ceil(seriesLength(sample) / blockLength);
  if (!clusters) return seriesLength(sample);
  let last = 0;
  for (let row = 0; row < clusters.length; row++)
    last = Math.max(last, clusters[row]);
  return last + 1;
}

export function conditionsFor(
  scheme: Scheme,
  samples: Sample[],
): Record<string, boolean> {
  return {
    RESAMPLED: true,
    [scheme.kind.toUpperCase()]: true,
    [(scheme.family ?? "gaussian").toUpperCase()]: true,
    BLOCKS: Boolean(scheme.blocks),
    STRATIFIED: samples.some(({ strata }) => strata),
    CLUSTERED: samples.some(({ clusters }) => clusters),
    LONG: samples.some((sample) => seriesLength(sample) > 0xffff),
  };
}
