import * as Plot from "@observablehq/plot";
import type { DynamicPeriod } from "../../methods/stiefel/models/dynamic-paths.js";
import type { DynamicCovarianceFit } from "../../methods/stiefel/models/dynamic.js";
import { fallingOrder } from "../../methods/stiefel/summaries.js";
import { range, sum } from "../../numerics/summaries.js";
import { DIAGNOSTICS_PAPER, diagnosticsSection } from "../diagnostics.js";
import { COLOURS, type Figure, type Report } from "../report.js";
import { PAPERS, pathFigure, type PathPoint } from "./common.js";

function ellipses(periods: DynamicPeriod[]): Figure {
  const radius = Math.sqrt(-2 * Math.log(0.1));
  const points = periods.flatMap(({ id, ellipse }) => {
    const {
      centre,
      covariance: [[a, c], [, b]],
    } = ellipse!;
    return range(33).map((k) => {
      const [u, v] = [Math.cos, Math.sin].map(
        (wave) => radius * wave((Math.PI * k) / 16),
      );
      return {
        id,
        x: centre[0] + Math.sqrt(a) * u,
        y: centre[1] + (c * u + Math.sqrt(a * b - c * c) * v) / Math.sqrt(a),
      };
    });
  });
  return {
    caption: "Each period's 90% ellipse.",
    plot: {
      x: { label: "log volatility" },
      y: { label: "log dispersion" },
      marks: [
        Plot.line(points, { x: "x", y: "y", z: "id", stroke: COLOURS.main }),
        Plot.text(periods, {
          x: (each) => each.ellipse.centre[0],
          y: (each) => each.ellipse.centre[1],
          text: "id",
        }),
      ],
    },
  };
}

export function dynamicCovarianceReport(result: DynamicCovarianceFit): Report {
  const { periods, baselines, names, prior, level } = result;
  const factors = range(periods[0].lambda.length);
  const path = (
    caption: string,
    y: string,
    pointsOf: (period: DynamicPeriod, t: number) => Omit<PathPoint, "t">[],
  ): Figure =>
    pathFigure(
      `${caption}, with ${100 * level}% bands.`,
      "period",
      y,
      periods.flatMap((period, t) =>
        pointsOf(period, t).map((point) => ({ ...point, t: t + 1 })),
      ),
    );
  const largest = (j: number): number[] =>
    fallingOrder(
      names.map((_, i) =>
        Math.abs(sum(periods.map(({ loadings }) => loadings.mean[i][j]))),
      ),
    ).slice(0, 4);
  const loadings = factors.map((j) => {
    const shown = largest(j);
    return path(
      `The largest loadings of factor ${j + 1}`,
      "loading",
      ({ loadings: { mean, low, high } }) =>
        shown.map((i) => ({
          name: names[i],
          mean: mean[i][j],
          low: low[i][j],
          high: high[i][j],
        })),
    );
  });
  const leaders = largest(0);
  const market = !periods[0].betas
    ? []
    : [
        path("The largest betas", "beta", ({ betas }) =>
          leaders.map((i) => ({ name: names[i], ...betas![i] })),
        ),
        path("The betas' dispersion", "dispersion", ({ dispersion }, t) => [
          { name: "model", ...dispersion! },
          { name: "PCA", mean: baselines.period[t].dispersion },
        ]),
        path("The volatility", "variance", ({ volatility }) => [
          { name: "model", ...volatility! },
        ]),
        ellipses(periods),
      ];
  const paths = [
    path("The eigenvalues", "lambda", ({ lambda }) =>
      lambda.map((band, j) => ({ name: `factor ${j + 1}`, ...band })),
    ),
    path(
      "Each factor's alignment with the period before",
      "cosine",
      ({ alignment = [] }, t) =>
        alignment.flatMap((band, j) => [
          { name: `factor ${j + 1}`, ...band },
          { name: `PCA ${j + 1}`, mean: baselines.period[t].alignment![j] },
        ]),
    ),
  ];
  return {
    title: "Dynamic covariance",
    result,
    settings: { rank: factors.length, prior },
    sections: [
      { heading: "Factors", figures: [...paths, ...loadings] },
      ...(market.length > 0
        ? [{ heading: "The market", figures: market }]
        : []),
      diagnosticsSection(
        result.parameters,
        result.draws,
        result.diagnostics.divergences,
      ),
    ],
    papers: [PAPERS.models, DIAGNOSTICS_PAPER],
  };
}
