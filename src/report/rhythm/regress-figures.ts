/** The figures of a rhythm regression. */
import * as Plot from "@observablehq/plot";
import { isOutlier } from "../../methods/rhythm/regress/outliers.js";
import { storedBands } from "../../methods/rhythm/regress/predict.js";
import type {
  RhythmEffect,
  RhythmRegression,
} from "../../methods/rhythm/regress/types.js";
import { COLOURS, type Figure, thin } from "../report.js";

export function forest(fit: RhythmRegression, target: string): Figure[] {
  const effects = fit.effects.filter(
    (effect) => effect.target === target && effect.covariate !== "intercept",
  );
  if (effects.length === 0) return [];
  // An effect of the first release has neither `per` nor `unshrunken`.
  const named = ({ covariate, per }: RhythmEffect): string =>
    per ? `${covariate}, ${per}` : covariate;
  const label = (effect: RhythmEffect): string =>
    fit.prior === "lasso"
      ? named(effect)
      : `${named(effect)} (${effect.inclusion.toFixed(2)})`;
  const colour = ({ selected }: RhythmEffect): string =>
    selected ? COLOURS.contrast : COLOURS.muted;
  const bracketed =
    fit.prior === "lasso"
      ? ""
      : ", and inclusion probabilities are in brackets";
  return [
    {
      caption: `Effects on ${target} as ratios, with ${100 * fit.level}% intervals. Rings are the unshrunken estimates. Selected effects are orange${bracketed}.`,
      plot: {
        marginLeft:
          20 + 6 * Math.max(...effects.map((effect) => label(effect).length)),
        height: 70 + 22 * effects.length,
        x: { label: `${target} ratio`, grid: true },
        y: { label: null, domain: effects.map(label) },
        marks: [
          Plot.ruleX([1], { stroke: COLOURS.muted }),
          Plot.ruleY(effects, {
            y: label,
            x1: "ratioLow",
            x2: "ratioHigh",
            stroke: colour,
            strokeWidth: 2,
          }),
          Plot.dot(effects, { y: label, x: "ratio", fill: colour }),
          Plot.dot(
            effects.filter(({ unshrunken }) => typeof unshrunken === "number"),
            {
              y: label,
              x: ({ unshrunken }) => Math.exp(unshrunken),
              stroke: COLOURS.main,
              r: 5,
            },
          ),
        ],
      },
    },
  ];
}

export function curves(fit: RhythmRegression, floor?: boolean): Figure[] {
  const bands = [...storedBands(fit, { floor }, 4)];
  if (bands.length === 0) return [];
  const band = { x: "t", fx: "id", fill: COLOURS.main };
  return [
    {
      caption:
        "The first subjects' curves: credible bands are dark, and bands for a new epoch light.",
      plot: {
        x: { label: "clock hour", ticks: [6, 12, 18] },
        y: { label: fit.transform === "log1p" ? "log(1 + value)" : "value" },
        fx: { label: "subject" },
        marks: [
          Plot.areaY(bands, {
            ...band,
            y1: "predictiveLow",
            y2: "predictiveHigh",
            fillOpacity: 0.15,
          }),
          Plot.areaY(bands, {
            ...band,
            y1: "low",
            y2: "high",
            fillOpacity: 0.5,
          }),
          Plot.line(bands, {
            x: "t",
            y: "mean",
            fx: "id",
            stroke: COLOURS.main,
          }),
        ],
      },
    },
  ];
}

export function correlations({
  correlations: { names, matrix },
}: RhythmRegression): Figure {
  const cells = names
    .flatMap((x, j) => names.map((y, k) => ({ x, y, r: matrix[j][k] })))
    .filter(({ r }) => r !== null);
  const axis = { label: null, domain: names };
  return {
    caption: "Correlations between the subjects' posterior means.",
    plot: {
      marginLeft: 80,
      x: axis,
      y: axis,
      marks: [
        Plot.cell(cells, {
          x: "x",
          y: "y",
          fill: ({ r }) => (r > 0 ? COLOURS.main : COLOURS.contrast),
          fillOpacity: ({ r }) => 0.7 * Math.abs(r),
        }),
        Plot.text(cells, { x: "x", y: "y", text: ({ r }) => r.toFixed(2) }),
      ],
      opacity: { domain: [0, 1] },
    },
  };
}

export function timing(fit: RhythmRegression): Figure {
  return {
    caption:
      "Amplitude against acrophase, a dot for each subject. Any outliers in timing are orange.",
    plot: {
      x: { label: "acrophase (clock hour)" },
      y: { grid: true, zero: true },
      marks: [
        Plot.dot(thin(fit.subjects, 3000), {
          x: "acrophase",
          y: "amplitude",
          fill: (subject) =>
            isOutlier(subject) ? COLOURS.contrast : COLOURS.main,
          fillOpacity: 0.5,
        }),
      ],
    },
  };
}
