import * as Plot from "@observablehq/plot";
import { storedBands } from "../../methods/rhythm/regress/predict.js";
import {
  type RhythmEffect,
  type RhythmRegression,
  TARGETS,
} from "../../methods/rhythm/regress/types.js";
import { DIAGNOSTICS_PAPER, diagnosticsSection } from "../diagnostics.js";
import {
  COLOURS,
  type Figure,
  type Report,
  type Section,
  thin,
} from "../report.js";
import { cleaningPapers, cleaningSections } from "./cleaning.js";

export const CIRCADIAN_PAPER =
  "Hadj-Amar, Krishnan and Vannucci (2025). Bayesian covariate-dependent circadian modeling of rest-activity rhythms. Data Science in Science.";
const PRIOR_PAPER =
  "Xu and Duan (2023). Bayesian inference with the l1-ball prior: solving combinatorial problems with exact zeros. Journal of the Royal Statistical Society B 85, 1538.";

function forest(fit: RhythmRegression, target: string): Figure[] {
  const effects = fit.effects.filter(
    (effect) => effect.target === target && effect.covariate !== "intercept",
  );
  if (effects.length === 0) return [];
  const label = ({ covariate, inclusion }: RhythmEffect): string =>
    fit.prior === "lasso"
      ? covariate
      : `${covariate} (${inclusion.toFixed(2)})`;
  const colour = ({ selected }: RhythmEffect): string =>
    selected ? COLOURS.contrast : COLOURS.muted;
  const bracketed =
    fit.prior === "lasso"
      ? ""
      : ", and inclusion probabilities are in brackets";
  return [
    {
      caption: `Effects on ${target} as ratios, with ${100 * fit.level}% intervals. Selected effects are orange${bracketed}.`,
      plot: {
        marginLeft: 130,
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
        ],
      },
    },
  ];
}

function curves(fit: RhythmRegression, floor?: boolean): Figure[] {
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

function correlations({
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

const pick = <Row extends object>(
  rows: Row[],
  names: (keyof Row)[],
): object[] =>
  rows.map((row) => Object.fromEntries(names.map((name) => [name, row[name]])));

export function rhythmRegressionSections(
  fit: RhythmRegression,
  floor?: boolean,
): Section[] {
  const timing = {
    caption: "Amplitude against acrophase, a dot for each subject.",
    plot: {
      x: { label: "acrophase (clock hour)" },
      y: { grid: true, zero: true },
      marks: [
        Plot.dot(thin(fit.subjects, 3000), {
          x: "acrophase",
          y: "amplitude",
          fill: COLOURS.main,
          fillOpacity: 0.5,
        }),
      ],
    },
  };
  return [
    {
      heading: "Effects",
      text: `Model: ${fit.model}. An effect multiplies the amplitude, or the hours from ${fit.origin}:00 to the peak.`,
      figures: TARGETS.flatMap((target) => forest(fit, target)),
      table: pick(fit.effects, [
        "target",
        "covariate",
        "mean",
        "low",
        "high",
        "ratio",
        "inclusion",
        "rhat",
        "ess",
      ]),
    },
    {
      heading: "Subjects",
      figures: [...curves(fit, floor), timing, correlations(fit)],
    },
    {
      heading: "Contrasts",
      text: "The mean of the subjects above the split, less that of the rest. They are not adjusted for other covariates, and their intervals are for these subjects alone: for the population, read the effects.",
      table: pick(
        fit.contrasts.filter(({ scale }) => scale === "natural"),
        [
          "target",
          "covariate",
          "split",
          "mean",
          "low",
          "high",
          "probabilityPositive",
        ],
      ),
    },
    diagnosticsSection(fit.parameters, fit.draws, fit.diagnostics?.divergences),
  ];
}

export function rhythmRegressionReport(
  fit: RhythmRegression,
  floor?: boolean,
): Report {
  const { subjectEffects, prior, sampler, transform, tau, lambda, origin } =
    fit;
  return {
    title: "Covariates of the circadian rhythm",
    result: fit,
    settings: {
      subjectEffects,
      prior,
      sampler,
      transform,
      tau,
      lambda,
      origin,
      ...fit.evidence,
      ...fit.heldOut,
    },
    sections: [...rhythmRegressionSections(fit, floor), ...cleaningSections(fit.cleaning)],
    papers: [
      CIRCADIAN_PAPER,
      PRIOR_PAPER,
      DIAGNOSTICS_PAPER,
      ...cleaningPapers(fit.cleaning),
    ],
  };
}
