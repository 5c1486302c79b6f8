import type { ProjectedFit } from "../../methods/direction/projected/fit.js";
import { normalised } from "../../numerics/row-matrices.js";
import { quantile } from "../../numerics/summaries.js";
import { DIAGNOSTICS_PAPER, diagnosticsSection } from "../diagnostics.js";
import type { Figure, Report } from "../report.js";
import { equalAreaFigures } from "./equal-area.js";
import { roseFigure } from "./rose.js";
import { arcsFigure } from "./sphere.js";

const PAPER =
  "Hernandez-Stumpfhauser, Breidt and van der Woerd (2017). The general projected normal distribution of arbitrary dimension: modeling and Bayesian inference. Bayesian Analysis 12, 113.";

function figuresOf({
  rows,
  predictive,
  notation,
  components,
}: ProjectedFit): Figure[] {
  const data = rows.map(({ vector }) => vector);
  if (predictive.length === 0)
    return [arcsFigure(data, normalised(components[0].mean))];
  const angleOf = ([x, y]: number[]): number => Math.atan2(y, x);
  return predictive.slice(0, 4).flatMap(({ vectors, density }) => {
    if (data[0].length === 2)
      return roseFigure(
        notation.columns.join(", "),
        data.map(angleOf),
        notation.period,
        vectors.map((u, k) => [angleOf(u), density[k]]),
      );
    const half = quantile(density, 1) / 2;
    const fitted = vectors.filter((_, k) => density[k] > half);
    return equalAreaFigures(
      notation,
      { data, fitted },
      "where the predictive density is over half of its greatest",
    );
  });
}

export function projectedNormalReport(result: ProjectedFit): Report {
  const { covariance, terms, notation, predictive, components } = result;
  const modes = predictive.flatMap((each, at) =>
    each.modes.map(({ direction, density }) => ({
      "at row": at + 1,
      ...Object.fromEntries(
        notation.columns.map((name, j) => [name, direction[j]]),
      ),
      density,
    })),
  );
  const hasCovariates = terms.mean.length > 1 || terms.gamma.length > 1;
  return {
    title: "Projected normal",
    result,
    settings: {
      covariance,
      components: components.length,
      "mean's terms": terms.mean.length,
      "gamma's terms": terms.gamma.length,
    },
    sections: [
      {
        heading: "Predictive density and its modes",
        text: hasCovariates
          ? "The density is at one set of covariates, but all rows are drawn."
          : undefined,
        figures: figuresOf(result),
        table: modes.length > 0 ? modes : undefined,
      },
      { heading: "Model choice", table: result.models },
      diagnosticsSection(result.parameters, result.draws),
    ],
    papers: [PAPER, DIAGNOSTICS_PAPER],
  };
}
