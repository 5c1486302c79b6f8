import * as Plot from "@observablehq/plot";
import { groupRows } from "../../data/table.js";
import type {
  AdjustedEffect,
  RhythmEffects,
} from "../../methods/rhythm/effects/types.js";
import { COLOURS, type Figure, type Report, type Section } from "../report.js";
import { cleaningPapers, cleaningSections } from "./cleaning.js";
import { RHYTHM_PAPERS } from "./fit.js";
import { MEASURES_PAPER } from "./measures.js";

/** The measures that papers lead with. The table has them all. */
const DRAWN = ["mesor", "amplitude", "acrophase", "is", "iv", "ra"];

export function effectsPapers({
  survey,
}: Pick<RhythmEffects, "survey">): string[] {
  return [
    survey
      ? "Binder (1983). On the variances of asymptotically normal estimators from complex surveys. International Statistical Review 51, 279."
      : "Bell and McCaffrey (2002). Bias reduction in standard errors for linear regression with multi-stage samples. Survey Methodology 28, 169.",
  ];
}

function forest(effects: AdjustedEffect[]): Figure {
  const [{ measure, unit, n }] = effects;
  const terms = effects.map(({ term }) => term);
  return {
    caption: `Adjusted effects on ${measure}, in ${n} people. Each is per unit of its own term.`,
    plot: {
      height: 70 + 20 * terms.length,
      marginLeft: Math.min(
        220,
        20 + 6.5 * Math.max(...terms.map(({ length }) => length)),
      ),
      marginBottom: 38,
      x: {
        label: unit === "dimensionless" ? measure : `${measure}, ${unit}`,
        grid: true,
        ticks: 6,
      },
      y: { label: null, type: "point", domain: terms },
      marks: [
        Plot.ruleX([0], { stroke: COLOURS.muted }),
        Plot.ruleY(
          effects.filter(({ low }) => low !== null),
          { y: "term", x1: "low", x2: "high", stroke: COLOURS.main },
        ),
        Plot.dot(effects, { y: "term", x: "estimate", fill: COLOURS.main }),
      ],
    },
  };
}

export function effectsSections({
  effects,
  measures,
  survey,
  level,
}: Pick<
  RhythmEffects,
  "effects" | "measures" | "survey" | "level"
>): Section[] {
  if (measures.length === 0) return [];
  const design = survey
    ? `Errors follow the survey design: ${survey.psus} PSUs in ${survey.strata} ${survey.strata === 1 ? "stratum" : "strata"}, ${survey.weights ? `weighted by ${survey.weights}` : "unweighted"}.`
    : "People are taken as independent, and their spread may differ between groups.";
  const byMeasure = groupRows(effects.map(({ measure }) => measure));
  return [
    {
      heading: "Adjusted effects",
      text: `Each measure is regressed on all terms together, with ${+(100 * level).toPrecision(6)}% limits. A positive effect on a clock time is a delay. ${design} The p-values are not adjusted for their number.`,
      figures: DRAWN.flatMap((measure) => {
        const rows = byMeasure.get(measure)?.map((row) => effects[row]);
        return rows && rows[0].estimate !== null ? [forest(rows)] : [];
      }),
      table: effects,
    },
    { heading: "Means of the measures", table: measures },
  ];
}

export function rhythmEffectsReport(result: RhythmEffects): Report {
  const { model, transform, level, cleaning } = result;
  return {
    title: "Effects on rest-activity rhythms",
    result,
    settings: { model, transform, level },
    sections: [...effectsSections(result), ...cleaningSections(cleaning)],
    papers: [
      RHYTHM_PAPERS[model],
      MEASURES_PAPER,
      ...effectsPapers(result),
      ...cleaningPapers(cleaning),
    ],
  };
}
