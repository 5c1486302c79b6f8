/** How to read a regression's tables, for the terminal and the report. */
import { counted } from "../../../data/errors.js";
import { isOutlier } from "./outliers.js";
import { clockOf } from "./scales.js";
import type { RhythmRegression } from "./types.js";

export function explainEffects(fit: RhythmRegression): string[] {
  const outliers = fit.subjects.filter(isOutlier).length;
  const forced = fit.effects
    .filter((effect) => effect.forced && effect.target === "amplitude")
    .map(({ covariate }) => covariate);
  return [
    `Effects are on log amplitude and on log hours from ${clockOf(fit.origin)} to the peak.`,
    'Each is for the step under "per"; "hours" is how much later that makes the peak.',
    'The prior draws effects towards 0; "unshrunken" is an ordinary regression of the subjects\' own estimates.',
    ...(forced.length > 0
      ? [`Forced in, with a wide prior: ${forced.join(", ")}.`]
      : []),
    ...(outliers > 0
      ? [
          `Outliers in timing, with little say in the acrophase effects: ${counted(outliers, "subject")}.`,
        ]
      : []),
  ];
}

export function explainContrasts({ contrastScope }: RhythmRegression): string {
  const scope =
    contrastScope === "population"
      ? "Their intervals are for the population that the subjects came from, and acrophases are averaged on the clock."
      : "Their intervals are for these subjects alone, and say nothing of the population.";
  return `The mean of the subjects above the split, less that of the rest, with acrophases in hours. They are not adjusted for other covariates. ${scope}`;
}
