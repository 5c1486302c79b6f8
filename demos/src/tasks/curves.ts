import type { Curve, Result } from "warpstat";
import {
  alignElasticPairs,
  clusterElastic,
  type ElasticClusters,
  elasticDistances,
  type ElasticPairs,
  simulateElastic,
} from "warpstat/elastic";
import { readCurves } from "warpstat/io";
import type { Context } from "./context.js";

const MOST_CURVES = 400;

export async function loadCurves(
  files: File[] | undefined,
  { options }: Context,
): Promise<Curve[]> {
  const curves = files
    ? await readCurves(files, options)
    : simulateElastic({ subjects: 48 }).curves;
  if (curves.length <= MOST_CURVES) return curves;
  throw new Error(
    `This page takes ${MOST_CURVES} curves, not ${curves.length}. The command line takes any number.`,
  );
}

export interface Strip extends Result {
  /** Rows from `first` on, against the curves up to their own. */
  first: number;
  amplitude: Float64Array[];
}

export async function compareCurves(
  curves: Curve[],
  { options, update }: Context<Strip>,
): Promise<ElasticClusters> {
  const height = Math.ceil(curves.length / 24);
  for (let first = 0; first < curves.length; first += height) {
    const references = curves.slice(0, first + height);
    const { amplitude, run, warnings } = await elasticDistances(
      references.slice(first),
      { ...options, references },
    );
    update({ first, amplitude, run, warnings });
  }
  return clusterElastic(curves, { ...options, method: "medoids" });
}

export function alignPair(
  [first, second]: Curve[],
  { options }: Context,
): Promise<ElasticPairs> {
  return alignElasticPairs(
    first.id === second.id ? [first] : [first, second],
    [[first.id, second.id]],
    options,
  );
}
