import * as Plot from "@observablehq/plot";
import type { SharedSubspaceFit } from "../../methods/stiefel/subspace/types.js";
import { diagnosticsSection } from "../diagnostics.js";
import { COLOURS, type Figure, type Report, thin } from "../report.js";
import { PAPERS, pathFigure } from "./common.js";

export function sharedSubspaceReport(result: SharedSubspaceFit): Report {
  const { dimension, rank, groups, level, loadings, curve, parameters } =
    result;
  const corners = groups.flatMap(({ id, region = [] }) =>
    region.map(([x, y]) => ({ group: `group ${id}`, x, y })),
  );
  const figures: Figure[] = [
    {
      caption:
        "The variables' loadings on the two axes of the view. The longest are named.",
      plot: {
        x: { label: "axis 1" },
        y: { label: "axis 2" },
        inset: 20,
        marks: [
          Plot.dot(
            [...loadings.slice(0, 200), ...thin(loadings.slice(200), 800)],
            { x: "x", y: "y", r: 2, fill: COLOURS.muted },
          ),
          Plot.text(loadings.slice(0, 10), {
            x: "x",
            y: "y",
            text: "name",
            dy: -8,
          }),
        ],
      },
    },
  ];
  if (corners.length > 0)
    figures.unshift({
      caption: `Each group's ${100 * level}% region for the direction and strength of its first axis.`,
      plot: {
        x: { label: "angle (radians)" },
        y: {
          label:
            result.regionAxis === "ratio"
              ? "log eigenvalue ratio"
              : "first eigenvalue",
        },
        color: { legend: true },
        marks: [
          Plot.line(corners, {
            x: "x",
            y: "y",
            stroke: "group",
            fill: "group",
            fillOpacity: 0.2,
            curve: "linear-closed",
          }),
        ],
      },
    });
  if (curve.length > 0)
    figures.push(
      pathFigure(
        "Goodness of fit. Near 1, the subspace is large enough.",
        "dimension",
        "gamma",
        curve.map((each) => ({
          t: each.dimension,
          name: `group ${each.id}`,
          mean: each.gamma,
        })),
      ),
    );
  return {
    title: "A shared subspace",
    result,
    settings: { dimension, rank },
    sections: [
      {
        heading: "Groups",
        figures,
        table: groups.map(({ id, df, noiseVariance, gamma, correct }) => ({
          id,
          df,
          noiseVariance,
          gamma,
          correct,
        })),
      },
      ...(parameters.length > 0 ? [diagnosticsSection(parameters)] : []),
    ],
    papers: [PAPERS.subspace],
  };
}
