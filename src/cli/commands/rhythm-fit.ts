import { toCsv } from "../../io/format.js";
import { defineCommand } from "../command.js";
import { choice, LEVEL_FLAG, number, numberOr, on, text } from "../flags.js";
import {
  RECORDING_FLAGS,
  SIMULATE_COHORT,
  TRANSFORM_FLAG,
} from "../rhythm-flags.js";
import { describeRun } from "../summary.js";

export default defineCommand({
  name: "rhythm fit",
  summary: "Fit each subject's extended or linear cosinor",
  hasShards: true,
  flags: {
    model: choice(["extended", "cosinor"], "the curve to fit (extended)"),
    harmonics: numberOr("auto", "H", "harmonics of the linear cosinor (1)"),
    period: number("HOURS", "the rhythm's period (24)"),
    ...TRANSFORM_FLAG,
    signed: on("let the extended cosinor's minimum fall below 0"),
    bootstrap: number("B", "replicates, for intervals and the rhythm test (0)"),
    blockHours: number("H", "the length of the bootstrap's blocks (2)"),
    ...LEVEL_FLAG,
    fitted: text(
      "FILE.csv",
      "also write each epoch's fitted value and residual",
    ),
    ...RECORDING_FLAGS,
  },
  example: [
    SIMULATE_COHORT,
    "warpstat rhythm fit cohort.csv --bootstrap 200 --out fits.csv",
  ],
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
      result.bootstrap > 0
        ? limits
        : model === "extended"
          ? ["minimum", "alpha", "beta"]
          : [];
    return {
      result,
      table: rhythmTable(result),
      summary: [
        `${model === "extended" ? "Extended cosinor" : "Cosinor"} of ${transform === "log1p" ? "log(1 + value)" : "the values"}; times are clock hours.`,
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
