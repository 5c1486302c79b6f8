/** Clusters of curves by elastic distance, with a mean for each. */
import type { CurveInput } from "../../data/curves.js";
import { InputError, listSome } from "../../data/errors.js";
import { checkChoice, checkInteger } from "../../data/options.js";
import {
  averageLinkage,
  clearestOf,
  cutTree,
  kMedoids,
  medoidOf,
  type Merge,
  silhouettes,
} from "../../numerics/clustering.js";
import { mean, range } from "../../numerics/summaries.js";
import { type Result, Run } from "../../runtime/run.js";
import { registerToMean } from "./align.js";
import { checkWarping } from "./align-pairs.js";
import { distanceMatrices } from "./distance.js";
import { checkStopping, karcherMean, type Stopping } from "./karcher.js";
import { splineMean } from "./mean.js";
import type { ElasticOptions, ElasticSettings } from "./settings.js";
import { prepareShapes, type Shape } from "./shapes.js";
import type { SplineOptions } from "./spline-options.js";

export interface ElasticClusterOptions
  extends ElasticOptions, SplineOptions, Stopping {
  /** "average" linkage (default), or k-"medoids". */
  method?: "average" | "medoids";
  /** Default "auto": the count from 2 to 10 with the largest mean silhouette. */
  clusters?: number | "auto";
}

export interface ElasticCluster {
  /** From 1, in order of first appearance. */
  cluster: number;
  size: number;
  medoid: string;
  /** The Karcher mean, or a spline mean if `spline` or `knots` was given. */
  mean: { t: number[]; value: number[]; dimension: number };
  meanSquaredDistance: number;
  converged: boolean;
}

export interface Clustering {
  method: "average" | "medoids";
  ids: string[];
  /** Each curve's cluster, and its silhouette width. */
  labels: number[];
  silhouettes: number[];
  meanSilhouette: number;
  clusters: ElasticCluster[];
  /** Of average linkage. Of n curves, curve i is node i and merge k is node n + k. */
  merges?: Merge[];
}

export interface ElasticClusters extends Result, ElasticSettings, Clustering {}

const MOST_AUTOMATIC = 10;

function checkClustering(
  options: ElasticClusterOptions,
  count: number,
): { method: Clustering["method"]; counts: number[] } {
  const method = checkChoice("method", options.method, ["average", "medoids"]);
  const { clusters = "auto" } = options;
  checkStopping(options);
  if (
    (options.spline || options.knots) &&
    (options.rotation || options.scale || options.penalty)
  )
    throw new InputError(
      "Spline means take no rotation, scale or penalty. Drop options spline and knots for Karcher means.",
    );
  if (clusters !== "auto")
    return {
      method,
      counts: [checkInteger("clusters", clusters, { min: 1, max: count })],
    };
  return {
    method,
    counts:
      count < 3 ? [1] : range(Math.min(MOST_AUTOMATIC, count - 1) + 1).slice(2),
  };
}

/** For callers that have the distances already. */
export async function clusterShapes(
  run: Run,
  shapes: Shape[],
  distances: Float64Array[],
  settings: ElasticSettings,
  options: ElasticClusterOptions,
): Promise<Clustering> {
  const { method, counts } = checkClustering(options, shapes.length);
  const merges = method === "average" ? averageLinkage(distances) : undefined;
  const labellings: number[][] = [];
  for (const count of counts) {
    labellings.push(
      merges ? cutTree(merges, count) : kMedoids(distances, count),
    );
    await run.breathe();
  }
  const labels = clearestOf(distances, labellings);
  const ids = shapes.map(({ polygon }) => polygon.id);
  const clusters: ElasticCluster[] = [];
  for (const label of new Set(labels)) {
    const members = range(shapes.length).filter((i) => labels[i] === label);
    const own = members.map((i) => shapes[i]);
    const medoid = medoidOf(distances, members);
    const average =
      options.spline || options.knots
        ? await splineMean(
            run,
            own.map(({ polygon }) => polygon),
            options,
          )
        : registerToMean(
            own,
            await karcherMean(run, own, settings, checkStopping(options)),
            settings,
          );
    const { meanSquaredDistance, converged } = average;
    clusters.push({
      cluster: label + 1,
      size: members.length,
      medoid: ids[medoid],
      mean: average.mean,
      meanSquaredDistance,
      converged,
    });
  }
  const loners = clusters.filter(({ size }) => size === 1);
  if (merges && counts.length > 1 && loners.length === clusters.length - 1)
    run.warn(
      `Average linkage only set outliers apart (${listSome(loners.map(({ medoid }) => medoid))}). Set option clusters, or method medoids.`,
    );
  const widths = silhouettes(distances, labels);
  return {
    method,
    ids,
    labels: labels.map((label) => label + 1),
    silhouettes: widths,
    meanSilhouette: mean(widths),
    clusters,
    ...(merges && { merges }),
  };
}

/** Clusters on the amplitude distance, or on the total if there is a penalty. */
export async function clusterElastic(
  curves: readonly CurveInput[],
  options: ElasticClusterOptions = {},
): Promise<ElasticClusters> {
  const settings = checkWarping(options);
  const run = new Run(options);
  const shapes = prepareShapes(run, [curves], settings);
  checkClustering(options, shapes.length);
  const { amplitude, total = amplitude } = await distanceMatrices(
    run,
    shapes,
    settings,
  );
  return run.finish({
    ...settings,
    ...(await clusterShapes(run, shapes, total, settings, options)),
  });
}
