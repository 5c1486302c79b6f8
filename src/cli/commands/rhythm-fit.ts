import { toCsv } from "../../io/format.js";
import { ERRORS_IN_WORDS } from "../../methods/rhythm/statuses.js";
import { LEVEL_FLAG, number, outputFile } from "../flags.js";
import { defineRhythmCommand } from "../rhythm-command.js";
import {
  CURVE_FLAGS,
  ERRORS_FLAG,
  RECORDING_FLAGS,
  SIMULATE_COHORT,
} from "../rhythm-flags.js";
import { describeRun } from "../summary.js";

export default defineRhythmCommand({
  name: "rhythm fit",
  summary: "Fit each subject's extended or linear cosinor",
  hasShards: true,
  flags: {
    ...CURVE_FLAGS,
    period: number("HOURS", "the rhythm's period (24)"),
    ...ERRORS_FLAG,
    bootstrap: number(
      "B",
      "replicates, for the rhythm test and intervals in their place (0)",
    ),
    blockHours: number("H", "the length of the bootstrap's blocks (2)"),
    ...LEVEL_FLAG,
    fitted: outputFile(
      "FILE.csv",
      "also write each epoch's fitted value and residual",
    ),
    ...RECORDING_FLAGS,
  },
  example: [SIMULATE_COHORT, "warpstat rhythm fit cohort.csv --out fits.csv"],
  async run({ options, input }) {
    const { fitRhythms } = await import("../../methods/rhythm/fit.js");
    const { rhythmTable } = await import("../../methods/rhythm/table.js");
    const { rhythmResiduals } = await import("../../methods/rhythm/curve.js");
    const cohort = options.fitted ? await input.curves() : undefined;
    const result = await fitRhythms(cohort ?? input.stream(), options);
    const { model, transform, subjects } = result;
    const fitted = subjects.filter(({ status }) => status === "ok").length;
    const limits = [
      "amplitudeLow",
      "amplitudeHigh",
      "acrophaseLow",
      "acrophaseHigh",
    ];
    const shape =
      result.errors !== "textbook"
        ? limits
        : model === "extended"
          ? ["minimum", "alpha", "beta"]
          : [];
    return {
      result,
      table: rhythmTable(result),
      summary: [
        `${model === "extended" ? "Extended cosinor" : "Cosinor"} of ${transform === "log1p" ? "log(1 + value)" : "the values"}; times are clock hours.`,
        ...(result.errors === "textbook"
          ? []
          : [`Limits are from ${ERRORS_IN_WORDS[result.errors]}.`]),
        `${fitted} of ${subjects.length} subjects fitted in ${describeRun(result.run)}.`,
      ],
      columns: [
        "id",
        "status",
        "n",
        "mesor",
        "amplitude",
        "acrophase",
        ...shape,
        "rSquared",
        "flags",
      ],
      files: cohort && [
        [options.fitted!, toCsv(rhythmResiduals(cohort, result))],
      ],
      report: async () =>
        (await import("../../report/rhythm/fit.js")).rhythmFitReport(result),
    };
  },
});
