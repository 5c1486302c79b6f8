import * as Plot from "@observablehq/plot";
import type { WrappedNormalFit } from "../../methods/torus/fit.js";
import type { TorusPca } from "../../methods/torus/pca.js";
import { covarianceOf } from "../../methods/torus/ppca.js";
import { wrappedNormalTable } from "../../methods/torus/table.js";
import { TWO_PI, unwrapNear } from "../../numerics/angles.js";
import { lowerFactor, type Rows, times } from "../../numerics/row-matrices.js";
import { range, sum } from "../../numerics/summaries.js";
import { roseFigure } from "../direction/rose.js";
import { COLOURS, type Figure, type Report, thin } from "../report.js";

const WRAPPED_PAPER =
  "Nodehi, Golalizadeh, Maadooliat and Agostinelli (2021). Estimation of parameters in multivariate wrapped models for data on a p-torus. Computational Statistics 36.";
const PCA_PAPER =
  "Nodehi, Golalizadeh, Maadooliat and Agostinelli (2020). Torus probabilistic principal component analysis. arXiv:2008.10725.";

interface Shown {
  angles: string[];
  period: number;
  mean: number[];
  covariance: Rows;
  /** Within half a turn of 0. */
  points: Rows;
}

function ramachandran(
  { angles, period, mean, covariance, points }: Shown,
  pair: number[],
): Figure {
  const lower = lowerFactor(
    pair.map((i) => pair.map((j) => covariance[i][j])),
  )!;
  const contours = [0.5, 0.95].flatMap((mass) => {
    const radius = Math.sqrt(-2 * Math.log(1 - mass));
    const ring = range(721).map((k) =>
      times(
        lower,
        [Math.cos, Math.sin].map((f) => radius * f((k * TWO_PI) / 720)),
      ).map((x, c) => unwrapNear(mean[pair[c]] + x, 0, period)),
    );
    // A gap ends the line where it leaves the square.
    const gap = [NaN, NaN];
    return ring.flatMap((point, k) =>
      k === 0 || point.some((x, c) => Math.abs(x - ring[k - 1][c]) > period / 2)
        ? [gap, point]
        : [point],
    );
  });
  const [x, y] = pair.map((j) => ({
    label: angles[j],
    domain: [-period / 2, period / 2],
  }));
  const dots = thin(points, 2000).map((row) => pair.map((j) => row[j]));
  return {
    caption: `Ramachandran plot of ${x.label} and ${y.label}, with the fitted normal's 50% and 95% contours wrapped onto the torus.`,
    plot: {
      width: 440,
      height: 420,
      x,
      y,
      marks: [
        Plot.frame({ stroke: COLOURS.muted }),
        Plot.dot(dots, { r: 1.5, fill: COLOURS.main, fillOpacity: 0.5 }),
        Plot.line(contours, { stroke: COLOURS.contrast }),
      ],
    },
  };
}

function figuresOf(shown: Shown): Figure[] {
  const { angles, period, mean, covariance, points } = shown;
  const scale = TWO_PI / period;
  const pairs = range(angles.length - 1).map((j) =>
    ramachandran(shown, [j, j + 1]),
  );
  const roses = angles.map((name, j) => {
    const sd = Math.sqrt(covariance[j][j]) * scale;
    const curve = range(360).map((k) => {
      const offset = (k / 360 - 0.5) * TWO_PI;
      const terms = range(13).map((turn) =>
        Math.exp(-(((offset + (turn - 6) * TWO_PI) / sd) ** 2) / 2),
      );
      return [mean[j] * scale + offset, sum(terms) / (sd * Math.sqrt(TWO_PI))];
    });
    return roseFigure(
      name,
      points.map((row) => row[j] * scale),
      period,
      curve,
    );
  });
  return [...pairs.slice(0, 6), ...roses.slice(0, 6)];
}

export function wrappedNormalReport(result: WrappedNormalFit): Report {
  const { method, windings, logLik, period } = result;
  const points = result.rows.map(({ unwrapped, winding }) =>
    winding.map((turns, j) =>
      unwrapNear(unwrapped[j] - turns * period, 0, period),
    ),
  );
  return {
    title: "Wrapped normal fit",
    result,
    settings: { method, windings, "log-likelihood": logLik },
    sections: [
      { heading: "Estimates", table: wrappedNormalTable(result) },
      { heading: "Data and fit", figures: figuresOf({ ...result, points }) },
    ],
    papers: [WRAPPED_PAPER],
  };
}

export function torusPcaReport(result: TorusPca): Report {
  const { components, windings, noiseVariance, period, selection } = result;
  const points = result.rows.map(({ unwrapped }) =>
    unwrapped.map((x) => unwrapNear(x, 0, period)),
  );
  const scores = thin(
    result.rows.map(({ scores }, i) => [scores[0], scores[1] ?? i + 1]),
    3000,
  );
  const line = {
    x: "components",
    y: "residualSd",
    stroke: COLOURS.main,
    marker: true,
  };
  return {
    title: "Torus PCA",
    result,
    settings: { components, windings, "noise variance": noiseVariance },
    sections: [
      {
        heading: "Components",
        figures: [
          {
            caption: "Each row's scores.",
            plot: {
              x: { label: "score 1" },
              y: { label: components > 1 ? "score 2" : "row" },
              marks: [Plot.dot(scores, { r: 2, fill: COLOURS.main })],
            },
          },
        ],
        table: result.angles.map((angle, j) => ({
          angle,
          mean: result.mean[j],
          ...Object.fromEntries(
            result.loadings[j].map((x, c) => [`loading ${c + 1}`, x]),
          ),
        })),
      },
      {
        heading: "Number of components",
        text: `The rules choose: ${Object.entries(selection.chosen)
          .map((pair) => pair.join(" "))
          .join(", ")}.`,
        figures: [
          {
            caption: "The noise that is left by each number of components.",
            plot: {
              x: { interval: 1 },
              y: { label: "residual sd", zero: true },
              marks: [Plot.line(selection.candidates, line)],
            },
          },
        ],
        table: selection.candidates,
      },
      {
        heading: "Data and fit",
        figures: figuresOf({
          ...result,
          covariance: covarianceOf(result),
          points,
        }),
      },
    ],
    papers: [PCA_PAPER, WRAPPED_PAPER],
  };
}
