import * as Plot from "@observablehq/plot";
import type { NetworkFit } from "../../methods/stiefel/models/network.js";
import type { BayesianPcaFit } from "../../methods/stiefel/models/pca.js";
import { DIAGNOSTICS_PAPER, diagnosticsSection } from "../diagnostics.js";
import { intervalFigure } from "../intervals.js";
import { COLOURS, type Report } from "../report.js";
import { loadingFigures, PAPERS } from "./common.js";

export function bayesianPcaReport(result: BayesianPcaFit): Report {
  const { level, parameters, loadings, names, draws, diagnostics } = result;
  const variances = parameters.filter(({ name }) => !name.startsWith("angle"));
  return {
    title: "Bayesian PCA",
    result,
    settings: { components: loadings.mean[0].length },
    sections: [
      {
        heading: "Variances",
        figures: [
          intervalFigure(
            `Each component's variance and the noise, with ${100 * level}% intervals.`,
            variances,
          ),
        ],
      },
      { heading: "Loadings", figures: loadingFigures(loadings, level, names) },
      diagnosticsSection(parameters, draws, diagnostics.divergences),
    ],
    papers: [PAPERS.givens, PAPERS.models, DIAGNOSTICS_PAPER],
  };
}

export function networkReport(result: NetworkFit): Report {
  const { level, parameters, positions, names, draws, diagnostics } = result;
  const rank = positions.mean[0].length;
  const nodes = positions.mean.map((row) => ({
    x: row[rank - 1],
    y: row[Math.max(0, rank - 2)],
  }));
  const map = {
    caption: "Each node's mean position on the last two columns of U.",
    plot: {
      x: { label: `column ${rank}` },
      y: { label: `column ${Math.max(1, rank - 1)}` },
      marks: [
        Plot.dot(nodes, {
          x: "x",
          y: "y",
          fill: COLOURS.main,
          fillOpacity: 0.6,
        }),
      ],
    },
  };
  return {
    title: "The network eigenmodel",
    result,
    settings: { rank },
    sections: [
      {
        heading: "Eigenvalues",
        figures: [
          intervalFigure(
            `Posterior means and ${100 * level}% intervals.`,
            parameters.slice(1),
          ),
        ],
      },
      {
        heading: "Positions",
        figures: [map, ...loadingFigures(positions, level, names)],
      },
      {
        heading: "Modes",
        text: "Short runs from each count of negative eigenvalues. The chains start from the highest.",
        table: result.modes.map((mode) => ({
          ...mode,
          lambda: mode.lambda.map((x) => x.toFixed(1)).join(", "),
        })),
      },
      diagnosticsSection(parameters, draws, diagnostics.divergences),
    ],
    papers: [PAPERS.givens, DIAGNOSTICS_PAPER],
  };
}
