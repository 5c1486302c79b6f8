import * as Plot from "@observablehq/plot";
import { meanDirection, tangentAxes } from "../../methods/direction/frames.js";
import type { KentFit } from "../../methods/direction/kent.js";
import { fromAngles } from "../../methods/direction/notation.js";
import { vmfLogDensity } from "../../methods/direction/svmf/distribution.js";
import type { ScaledVmfFit } from "../../methods/direction/svmf/fit.js";
import type { DirectionRegression } from "../../methods/direction/svmf/regress.js";
import type { VmfFit } from "../../methods/direction/vmf.js";
import { TWO_PI } from "../../numerics/angles.js";
import { dot, range } from "../../numerics/summaries.js";
import {
  COLOURS,
  type Figure,
  type Report,
  type Section,
  thin,
} from "../report.js";
import { equalAreaFigures, outlineOf } from "./equal-area.js";
import { roseFigure } from "./rose.js";

const PAPERS = {
  svmf: "Scealy and Wood (2019). Scaled von Mises-Fisher distributions and regression models for paleomagnetic directional data. Journal of the American Statistical Association 114, 1547.",
  vmf: "Fisher (1953). Dispersion on a sphere. Proceedings of the Royal Society A 217, 295.",
  kent: "Kent (1982). The Fisher-Bingham distribution on the sphere. Journal of the Royal Statistical Society B 44, 71.",
};

type Fit = VmfFit | KentFit | ScaledVmfFit;

/** For more dimensions than can be drawn. */
export function arcsFigure(vectors: number[][], centre: number[]): Figure {
  const arcs = vectors.map(
    (u) =>
      (Math.acos(Math.max(-1, Math.min(1, dot(u, centre)))) * 360) / TWO_PI,
  );
  return {
    caption: "Each direction's angle from the fitted mean.",
    plot: {
      x: { label: "degrees" },
      marks: [Plot.rectY(arcs, { ...Plot.binX(), fill: COLOURS.main })],
    },
  };
}

function figuresOf(fit: Fit): Figure[] {
  const { mean, vectors, notation, level } = fit;
  if (mean.length > 3) return [arcsFigure(vectors, mean)];
  if (mean.length === 2) {
    const angles = range(360).map((k) => (k * TWO_PI) / 360);
    const curve = vmfLogDensity(
      angles.map((angle) => fromAngles([angle])),
      fit,
    ).map((x, k) => [angles[k], Math.exp(x)]);
    return [
      roseFigure(
        notation.columns.join(", "),
        vectors.map(([x, y]) => Math.atan2(y, x)),
        notation.period,
        curve,
      ),
    ];
  }
  const ellipse =
    "cone" in fit
      ? { semiAxes: [fit.cone, fit.cone], axes: tangentAxes(mean) }
      : fit.ellipse;
  const outline = ellipse
    ? outlineOf("beta" in fit ? meanDirection(vectors) : mean, ellipse)
    : [];
  return equalAreaFigures(
    notation,
    { data: vectors, fitted: [mean], outline },
    `the mean and its ${100 * level}% confidence region`,
  );
}

function profileSections(profile: { a1: number; logLik: number }[]): Section[] {
  if (profile.length < 2) return [];
  const plot = {
    x: { type: "log" as const },
    y: { label: "log-likelihood" },
    marks: [
      Plot.line(profile, {
        x: "a1",
        y: "logLik",
        stroke: COLOURS.main,
        marker: true,
      }),
    ],
  };
  return [
    {
      heading: "Tail weight",
      figures: [{ caption: "The best fit at each tail weight.", plot }],
    },
  ];
}

/** For `fitVmf`, `fitKent` and `fitScaledVmf`. */
export function directionReport(result: Fit): Report {
  const family = "a1" in result ? "svmf" : "beta" in result ? "kent" : "vmf";
  const { n, kappa, logLik, direction, notation } = result;
  const own =
    "a1" in result
      ? { a1: result.a1 }
      : "beta" in result
        ? { beta: result.beta }
        : { k: result.k, alpha95: result.alpha95 };
  const mean = Object.fromEntries(
    notation.columns.map((name, j) => [name, direction[j]]),
  );
  return {
    title: {
      svmf: "Scaled von Mises-Fisher fit",
      kent: "Kent fit",
      vmf: "Von Mises-Fisher fit",
    }[family],
    result,
    settings: { level: result.level },
    sections: [
      {
        heading: "Directions",
        figures: figuresOf(result),
        table: [{ n, ...mean, kappa, ...own, logLik }],
      },
      ...("a1" in result
        ? [
            { heading: "In the fit's frame", table: result.parameters },
            ...profileSections(result.profile),
          ]
        : []),
    ],
    papers: [PAPERS[family]],
  };
}

export function directionRegressionReport(result: DirectionRegression): Report {
  const { rows, family, a1, logLik } = result;
  const residuals = {
    caption: "Standardised residuals on the first two tangent axes.",
    plot: {
      x: { label: "first axis" },
      y: { label: "second axis" },
      marks: [
        Plot.dot(
          thin(rows, 2000).map(({ residual }) => residual),
          { r: 1.6, fill: COLOURS.main },
        ),
      ],
    },
  };
  const layers = {
    data: rows.map(({ vector }) => vector),
    fitted: rows.map(({ fitted }) => fitted),
  };
  return {
    title: "Regression of directions",
    result,
    settings: { family, ...(a1 && { a1 }), "log-likelihood": logLik },
    sections: [
      {
        heading: "Directions",
        figures: [
          ...(result.frame.length === 3
            ? equalAreaFigures(result.notation, layers, "the fitted directions")
            : []),
          residuals,
        ],
      },
      { heading: "Parameters", table: result.parameters },
      ...profileSections(result.profile),
    ],
    papers: [PAPERS.svmf],
  };
}
