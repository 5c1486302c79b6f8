import { displayCell } from "../../io/format.js";
import { defineCommand } from "../command.js";
import { COVARIATE_FLAGS, LEVEL_FLAG, number, text } from "../flags.js";
import {
  RECORDING_FLAGS,
  SIMULATE_COHORT,
  TRANSFORM_FLAG,
} from "../rhythm-flags.js";

export default defineCommand({
  name: "rhythm population",
  summary: "The population-mean cosinor, and the comparison of two groups",
  flags: {
    group: text("COL", "the covariate that holds the groups"),
    covariates: COVARIATE_FLAGS.covariates,
    period: number("HOURS", "the rhythm's period (24)"),
    ...TRANSFORM_FLAG,
    ...LEVEL_FLAG,
    ...RECORDING_FLAGS,
  },
  example: [SIMULATE_COHORT, "warpstat rhythm population cohort.csv"],
  async run({ options, input }) {
    const { fitPopulationRhythm } =
      await import("../../methods/rhythm/population.js");
    const covariates = options.group ? await input.covariates() : undefined;
    const result = await fitPopulationRhythm(input.stream(), {
      ...options,
      covariates,
    });
    const { difference } = result;
    return {
      result,
      table: result.groups,
      columns: [
        "group",
        "subjects",
        "mesor",
        "amplitude",
        "acrophase",
        "acrophaseLow",
        "acrophaseHigh",
        "f",
        "p",
      ],
      summary: difference
        ? [
            `Difference between the groups: F(${difference.df}) = ${displayCell(difference.f)}, p = ${displayCell(difference.p)}.`,
          ]
        : [],
      report: async () =>
        (
          await import("../../report/rhythm/population.js")
        ).populationRhythmReport(result),
    };
  },
});
