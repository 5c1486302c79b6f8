import type { ElicitationOptions } from "../../methods/rhythm/regress/elicit.js";
import { STANDARDIZE_FLAG } from "../circadian.js";
import { defineCommand } from "../command.js";
import {
  choice,
  COLUMN_FLAGS,
  COVARIATE_FLAGS,
  interval,
  number,
} from "../flags.js";

export default defineCommand({
  name: "rhythm elicit",
  summary:
    "Choose tau and lambda for rhythm regress from a table of covariates",
  flags: {
    sparsity: number(
      "P",
      "the expected share of effects that are zero (required)",
    ),
    amplitudeBound: number(
      "X",
      "an amplitude that few subjects exceed (required)",
    ),
    acrophaseBound: number(
      "HOURS",
      "an acrophase that few subjects exceed (required)",
    ),
    probability: number("P", "the share of subjects under the bounds (0.95)"),
    average: choice(["mean", "median"], "over the prior draws (mean)"),
    tauRange: interval("the grid of tau (0.1..0.5)"),
    draws: number("N", "prior draws (5000)"),
    formula: COVARIATE_FLAGS.formula,
    ...STANDARDIZE_FLAG,
    id: COLUMN_FLAGS.id,
  },
  example: [
    "warpstat simulate circadian --epochs 1 --out cohort.csv --save-covariates people.csv",
    "warpstat rhythm elicit people.csv --sparsity 0.75 --amplitude-bound 2 --acrophase-bound 3 --average median",
  ],
  async run({ options, input }) {
    const { elicitRhythmPrior } =
      await import("../../methods/rhythm/regress/elicit.js");
    const result = await elicitRhythmPrior(
      await input.table(),
      options as ElicitationOptions,
    );
    const pair = (values: number[]): string =>
      values.map((x) => x.toPrecision(3)).join();
    return {
      result,
      table: result.targets,
      summary: [
        `Give rhythm regress --tau ${pair(result.tau)} --lambda ${pair(result.lambda)}.`,
      ],
      report: async () =>
        (await import("../../report/rhythm/elicit.js")).elicitationReport(
          result,
        ),
    };
  },
});
