import * as Plot from "@observablehq/plot";
import type { PopulationRhythm } from "../../methods/rhythm/population.js";
import { TWO_PI } from "../../numerics/angles.js";
import { range } from "../../numerics/summaries.js";
import type { Report } from "../report.js";
import { cleaningPapers, cleaningSections } from "./cleaning.js";

export function populationRhythmReport(result: PopulationRhythm): Report {
  // A result of the first release has no comparisons.
  const { period, level, groups, difference, comparisons = [] } = result;
  const points = groups.flatMap(({ group, mesor, amplitude, acrophase }) =>
    range(97).map((k) => {
      const t = (k * period) / 96;
      return {
        group,
        t,
        y: mesor + amplitude * Math.cos((TWO_PI * (t - acrophase)) / period),
      };
    }),
  );
  const figure = {
    caption: "The population-mean cosinor of each group.",
    plot: {
      x: { label: "clock hour" },
      y: { label: "fitted level", grid: true },
      color: { legend: true, type: "categorical" as const },
      marks: [Plot.line(points, { x: "t", y: "y", stroke: "group" })],
    },
  };
  return {
    title: "Population-mean cosinor",
    result,
    settings: { period, level },
    sections: [
      { heading: "Groups", figures: [figure], table: groups },
      ...(comparisons.length > 0
        ? [
            {
              heading: "Differences between the groups",
              text: "Each row tests that all groups share that parameter, whatever the other two. The groups' variances may differ.",
              table: comparisons.map(({ parameter, f, df, p }) => ({
                parameter,
                f,
                numeratorDf: df[0],
                denominatorDf: df[1],
                p,
              })),
            },
          ]
        : []),
      ...(difference
        ? [
            {
              heading: "Difference in amplitude or acrophase",
              table: [difference],
            },
          ]
        : []),
      ...cleaningSections(result.cleaning),
    ],
    papers: [
      "Bingham, Arbogast, Cornelissen Guillaume, Lee and Halberg (1982). Inferential statistical methods for estimating and comparing cosinor parameters. Chronobiologia 9, 397.",
      ...(comparisons.length > 0
        ? [
            "Welch (1951). On the comparison of several mean values: an alternative approach. Biometrika 38, 330.",
          ]
        : []),
      ...cleaningPapers(result.cleaning),
    ],
  };
}
