import {
  COMPARISON_FLAGS,
  describeComparison,
  PREPROCESSING_FLAGS,
} from "../circadian.js";
import { choice, COLUMN_FLAGS, LEVEL_FLAG, number } from "../flags.js";
import { defineRhythmCommand } from "../rhythm-command.js";
import { CHAIN_FLAGS, NUTS_FLAGS } from "../sampler.js";
import { describeRun } from "../summary.js";

export default defineRhythmCommand({
  name: "rhythm sample",
  summary: "Sample each subject's Bayesian cosinor or extended cosinor",
  hasShards: true,
  flags: {
    model: choice(["extended", "cosinor"], "the curve to fit (extended)"),
    priorScale: number(
      "SD",
      "of the half-normal priors of level and amplitude (5)",
    ),
    ...PREPROCESSING_FLAGS,
    ...CHAIN_FLAGS,
    draws: number("N", "draws kept from each chain (2000)"),
    ...NUTS_FLAGS,
    targetAcceptance: number("P", "what NUTS tunes its step size to (0.95)"),
    ...COMPARISON_FLAGS,
    ...LEVEL_FLAG,
    ...COLUMN_FLAGS,
  },
  example: [
    "warpstat simulate rhythm --subjects 3 --days 3 --out cohort.csv",
    "warpstat rhythm sample cohort.csv --bin-minutes 30 --draws 500 --marginal-likelihood",
  ],
  async run({ options, input }) {
    const { sampleRhythms } =
      await import("../../methods/rhythm/regress/single.js");
    const result = await sampleRhythms(input.stream(), options);
    const fitted = result.subjects.filter(({ status }) => status === "ok");
    return {
      result,
      table: fitted.flatMap(({ id, parameters }) =>
        parameters.map((each) => ({ id, ...each })),
      ),
      summary: [
        `${fitted.length} of ${result.subjects.length} subjects sampled in ${describeRun(result.run)}.`,
        ...describeComparison(result),
      ],
      report: async () =>
        (await import("../../report/rhythm/sample.js")).sampledRhythmsReport(
          result,
        ),
    };
  },
});
