import { displayCell } from "../../io/format.js";
import { defineCommand } from "../command.js";
import {
  describeSolver,
  DISTANCE_FLAGS,
  POLYGON_FLAGS,
  SPLINE_FLAGS,
  STOPPING_FLAGS,
} from "../elastic.js";
import { choice, numberOr } from "../flags.js";
import { describeRun } from "../summary.js";

export default defineCommand({
  name: "elastic cluster",
  summary: "Cluster curves by elastic distance, with a mean for each cluster",
  flags: {
    method: choice(
      ["average", "medoids"],
      "average linkage, or k-medoids (average)",
    ),
    clusters: numberOr(
      "auto",
      "K",
      "clusters (auto: the best silhouette from 2 to 10)",
    ),
    ...DISTANCE_FLAGS,
    ...SPLINE_FLAGS,
    spline: choice(
      ["smooth", "polygon"],
      "give spline means, not Karcher means",
    ),
    ...STOPPING_FLAGS,
    ...POLYGON_FLAGS,
  },
  example: [
    "warpstat simulate elastic --subjects 12 --out curves.csv",
    "warpstat elastic cluster curves.csv --clusters 2 --out clusters.csv",
  ],
  async run({ options, input }) {
    const { clusterElastic } = await import("../../methods/elastic/cluster.js");
    const curves = await input.curves();
    const result = await clusterElastic(curves, options);
    const { ids, labels, silhouettes, clusters } = result;
    return {
      result,
      table: ids.map((id, i) => ({
        id,
        cluster: labels[i],
        silhouette: silhouettes[i],
      })),
      summary: [
        describeSolver(result),
        `Clusters of ${clusters.map(({ size }) => size).join(", ")} curves, in ${describeRun(result.run)}.`,
        `Mean silhouette: ${displayCell(result.meanSilhouette)}.`,
      ],
      report: async () =>
        (await import("../../report/elastic/groups.js")).clusterReport(
          result,
          curves,
        ),
    };
  },
});
