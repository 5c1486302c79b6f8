import { displayCell } from "../../io/format.js";
import type { GroupComparison } from "../../methods/rhythm/population-compare.js";
import { COVARIATE_FLAGS, LEVEL_FLAG, number, text } from "../flags.js";
import { defineRhythmCommand } from "../rhythm-command.js";
import {
  RECORDING_FLAGS,
  SIMULATE_COHORT,
  TRANSFORM_FLAG,
} from "../rhythm-flags.js";

function describeTest(
  what: string,
  { f, df, p }: Omit<GroupComparison, "parameter">,
): string {
  return p === null
    ? `${what}: no test, as a group's subjects do not vary.`
    : `${what}: F(${df.map(displayCell)}) = ${displayCell(f)}, p = ${displayCell(p)}.`;
}

export default defineRhythmCommand({
  name: "rhythm population",
  summary: "The population-mean cosinor, and the comparison of groups",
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
    const { difference, comparisons } = result;
    const tests = Object.fromEntries(
      comparisons.flatMap(({ parameter, f, p }) => [
        [`${parameter}F`, f],
        [`${parameter}P`, p],
      ]),
    );
    return {
      result,
      table: result.groups.map((group) => ({ ...group, ...tests })),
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
      summary: [
        "In the table, f and p test each group's own rhythm.",
        ...comparisons.map(({ parameter, ...test }) =>
          describeTest(`Difference in ${parameter}`, test),
        ),
        ...(difference
          ? [
              describeTest(
                "Difference between the groups in amplitude or acrophase",
                difference,
              ),
            ]
          : []),
      ],
      report: async () =>
        (
          await import("../../report/rhythm/population.js")
        ).populationRhythmReport(result),
    };
  },
});
