import { defineCommand } from "../command.js";
import { namedNumbers, number, text } from "../flags.js";
import { MEMORY_FLAG } from "../long-run-flags.js";
import { FAMILY_FLAG, RESAMPLING_FLAGS } from "../resampling-flags.js";
import { describeRun } from "../summary.js";

export default defineCommand({
  name: "lsq",
  summary: "Fit your own model to each subject",
  hasShards: true,
  flags: {
    model: text("FORMULA", 'such as "a*exp(-b*t)" or "log(y) ~ a + b*x"'),
    start: namedNumbers("the parameters and their starting values"),
    formula: text(
      "TERMS",
      'linear terms in place of a model, such as "age + sex"',
    ),
    lower: namedNumbers("lower bounds"),
    upper: namedNumbers("upper bounds"),
    ...FAMILY_FLAG,
    weights: text("COL", "a column of weights"),
    penalty: number("X", "a ridge penalty on every parameter (0)"),
    maxIterations: number("N", "the most iterations (2000)"),
    bootstrap: number("B", "replicates, for bootstrap intervals (0)"),
    ...RESAMPLING_FLAGS,
    ...MEMORY_FLAG,
  },
  example: [
    "warpstat simulate lsq --out decay.csv",
    'warpstat lsq decay.csv --model "a*exp(-b*t)" --start a=1,b=1 --bootstrap 500',
  ],
  async run({ options, input }) {
    const { fitLeastSquares } = await import("../../methods/lsq/fit.js");
    const { fittedValues } = await import("../../methods/lsq/fitted.js");
    const { leastSquaresTable } = await import("../../methods/lsq/table.js");
    const data = options.memory ? undefined : await input.table();
    const result = await fitLeastSquares(data ?? input.tables(), options);
    const fitted = result.subjects.filter(
      ({ status }) => status === "ok",
    ).length;
    return {
      result,
      table: leastSquaresTable(result),
      summary: [
        `${fitted} of ${result.subjects.length} subjects fitted in ${describeRun(result.run)}.`,
      ],
      report: async () =>
        (await import("../../report/lsq/fit.js")).leastSquaresReport(
          result,
          data && fittedValues(data, options, result),
        ),
    };
  },
});
