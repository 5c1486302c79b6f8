import * as Plot from "@observablehq/plot";
import type { Curve } from "../../data/curves.js";
import { counted } from "../../data/errors.js";
import type { ElasticClassifier } from "../../methods/elastic/classify.js";
import type {
  Clustering,
  ElasticClusters,
} from "../../methods/elastic/cluster.js";
import { curvesFigure } from "../registration.js";
import { COLOURS, type Figure, type Report, type Section } from "../report.js";
import { comparable, ELASTIC_PAPERS, papersFor, settingsOf } from "./common.js";

const MOST_PANELS = 12;

function elbowFigure(merges: NonNullable<Clustering["merges"]>): Figure {
  const points = merges
    .slice(-15)
    .reverse()
    .map(({ height }, k) => ({ clusters: k + 1, height }));
  return {
    caption:
      "The height of the merge that leaves so many clusters. Look for an elbow.",
    plot: {
      y: { grid: true, zero: true },
      marks: [
        Plot.line(points, {
          x: "clusters",
          y: "height",
          stroke: COLOURS.main,
          marker: "dot",
        }),
      ],
    },
  };
}

/** `curves` are in the order of the ids. Posed means are drawn without their curves. */
export function clusterSection(
  { clusters, labels, merges }: Clustering,
  curves: Curve[],
  isPosed = false,
): Section {
  const panels = clusters
    .slice(0, MOST_PANELS)
    .map(({ cluster, size, mean }) => {
      const members = curves
        .filter((_, i) => labels[i] === cluster && !isPosed)
        .map(comparable);
      return curvesFigure(
        `Cluster ${cluster} (${counted(size, "curve")}), with its mean in orange.`,
        mean.dimension,
        members,
        [comparable(mean)],
      );
    });
  return {
    heading: "Clusters",
    figures: merges ? [elbowFigure(merges), ...panels] : panels,
    table: clusters.map(({ mean: _mean, ...row }) => row),
  };
}

export function clusterReport(
  result: ElasticClusters,
  curves: Curve[],
): Report {
  return {
    title: "Elastic clusters",
    result,
    settings: { method: result.method, ...settingsOf(result) },
    sections: [clusterSection(result, curves, result.scale || result.rotation)],
    papers: papersFor(result),
  };
}

export function classifierReport(result: ElasticClassifier): Report {
  const { distances, groups: labels, positive, rules, template } = result;
  const [first, second] = rules.findLast(
    ({ distance }) => distance === "elastic",
  )!.thresholds;
  const points = distances.map(([x, y], i) => ({
    x,
    y: y ?? labels[i],
    colour: labels[i] === positive ? COLOURS.contrast : COLOURS.main,
  }));
  const figure = {
    caption: `Distances to the template, with the thresholds. Orange is ${positive}.`,
    plot: {
      marginLeft: 80,
      x: { label: "distance" },
      y: { label: second === undefined ? null : "second distance" },
      marks: [
        Plot.dot(points, { x: "x", y: "y", fill: "colour" }),
        Plot.ruleX([first]),
        Plot.ruleY(second === undefined ? [] : [second]),
      ],
    },
  };
  return {
    title: "Classification by elastic distance",
    result,
    settings: { positive },
    sections: [
      {
        heading: "Rules",
        figures: [
          figure,
          curvesFigure("The template.", template.dimension, [], [template]),
        ],
        table: rules.map(
          ({
            distance,
            curves,
            thresholds,
            accuracy,
            leaveOneOutAccuracy,
          }) => ({
            distance,
            curves,
            thresholds,
            accuracy,
            leaveOneOutAccuracy,
          }),
        ),
      },
    ],
    papers: [ELASTIC_PAPERS.means],
  };
}
