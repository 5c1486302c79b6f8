import { toCsv } from "../../io/format.js";
import type { RhythmEffectsOptions } from "../../methods/rhythm/effects/types.js";
import { rhythmTable } from "../../methods/rhythm/table.js";
import {
  COVARIATE_FLAGS,
  type Flag,
  LEVEL_FLAG,
  outputTable,
  texts,
} from "../flags.js";
import { defineRhythmCommand } from "../rhythm-command.js";
import {
  ALGORITHM_FLAG,
  CURVE_FLAGS,
  CUT_POINTS_FLAG,
  EFFECT_COLUMNS,
  MEASURE_FLAGS,
  RECORDING_FLAGS,
  SURVEY_FLAGS,
} from "../rhythm-flags.js";
import { describeRun } from "../summary.js";

export default defineRhythmCommand({
  name: "rhythm effects",
  summary: "The adjusted effect of each covariate on every rhythm measure",
  hasShards: true,
  flags: {
    ...COVARIATE_FLAGS,
    ...SURVEY_FLAGS,
    ...CURVE_FLAGS,
    ...MEASURE_FLAGS,
    also: texts(
      "sleep,activity",
      "effects on the measures of these commands too",
    ) as Flag<RhythmEffectsOptions["also"]>,
    ...ALGORITHM_FLAG,
    ...CUT_POINTS_FLAG,
    saveSubjects: outputTable("also write each subject's measures"),
    ...LEVEL_FLAG,
    ...RECORDING_FLAGS,
  },
  example: [
    "warpstat simulate circadian --subjects 30 --epochs 864 --out cohort.csv --save-covariates people.csv",
    'warpstat rhythm effects cohort.csv --covariates people.csv --formula "x2 + x4" --transform none',
  ],
  async run({ options, input }) {
    const { estimateRhythmEffects } =
      await import("../../methods/rhythm/effects/effects.js");
    const { saveSubjects } = options;
    const covariates = await input.covariates();
    const result = await estimateRhythmEffects(
      input.stream(),
      covariates,
      options,
    );
    const { effects, measures, subjects, survey } = result;
    return {
      result,
      table: effects,
      columns: EFFECT_COLUMNS,
      summary: [
        `${measures[0].n} people of ${subjects.length} recordings analysed in ${describeRun(result.run)}.`,
        ...(survey
          ? [
              `Errors follow the survey design: ${survey.psus} PSUs, ${survey.strata} strata.`,
            ]
          : []),
      ],
      files: saveSubjects
        ? [[saveSubjects, toCsv(rhythmTable({ subjects, bootstrap: 0 }))]]
        : [],
      report: async () =>
        (await import("../../report/rhythm/effects.js")).rhythmEffectsReport(
          result,
        ),
    };
  },
});
