/** Clusters of average days by elastic distance. */
import type { Curve } from "../../../data/curves.js";
import { Random, streamKey } from "../../../numerics/random.js";
import { indexOfLeast, range } from "../../../numerics/summaries.js";
import type { Run } from "../../../runtime/run.js";
import { clusterShapes, type ElasticCluster } from "../../elastic/cluster.js";
import { distanceMatrices } from "../../elastic/distance.js";
import { checkSettings } from "../../elastic/settings.js";
import { prepareShapes } from "../../elastic/shapes.js";

export interface DayClusters {
  /** The subjects that have an average day, and each one's cluster from 1. */
  ids: string[];
  labels: number[];
  clusters: ElasticCluster[];
  meanSilhouette: number;
  /** Whether the clusters were found in a sample, and the rest joined the nearest medoid. */
  isSampled: boolean;
  /** Amplitude distances from each subject to each other, or if sampled to each medoid. */
  distances: Float64Array[];
}

export async function clusterDays(
  run: Run,
  days: Curve[],
  { clusters, sample }: { clusters?: number | "auto"; sample: number },
): Promise<DayClusters> {
  const settings = checkSettings({});
  const shapes = prepareShapes(run, [days], settings);
  const ids = days.map(({ id }) => id);
  const isSampled = days.length > sample;
  // Each subject draws its own lot, so the sample does not depend on their order.
  const lots = ids.map((id) =>
    new Random(streamKey(run.seed, "cluster sample", id)).uniform(),
  );
  const chosen = isSampled
    ? range(ids.length)
        .sort((a, b) => lots[a] - lots[b])
        .slice(0, sample)
        .map((i) => shapes[i])
    : shapes;
  const { amplitude } = await distanceMatrices(run, chosen, settings);
  const found = await clusterShapes(run, chosen, amplitude, settings, {
    method: "medoids",
    clusters,
  });
  const { meanSilhouette } = found;
  if (!isSampled)
    return {
      ids,
      labels: found.labels,
      clusters: found.clusters,
      meanSilhouette,
      isSampled,
      distances: amplitude,
    };

  run.warn(
    `The clusters and their means come from a sample of ${sample} of the ${ids.length} subjects. Every subject then joined the nearest medoid, and the distances are to those medoids.`,
  );
  const medoids = found.clusters.map(
    ({ medoid }) => shapes[ids.indexOf(medoid)],
  );
  const { amplitude: distances } = await distanceMatrices(
    run,
    [...shapes, ...medoids],
    settings,
    shapes.length,
  );
  const labels = distances.map(
    (row) => found.clusters[indexOfLeast(row)].cluster,
  );
  const sized = found.clusters.map((one) => ({
    ...one,
    size: labels.filter((label) => label === one.cluster).length,
  }));
  return { ids, labels, clusters: sized, meanSilhouette, isSampled, distances };
}
