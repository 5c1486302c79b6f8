import { InputError } from "../../data/errors.js";
import { defineCommand } from "../command.js";
import { number, on, text } from "../flags.js";
import { FAMILY_FLAG, RESAMPLING_FLAGS } from "../resampling-flags.js";
import { describeRun } from "../summary.js";

export default defineCommand({
  name: "bootstrap",
  summary: "Bootstrap intervals and permutation tests for each subject",
  flags: {
    statistic: text(
      "NAME|FORMULA",
      'mean (default), median, quantile, variance, sd, cv, angle; with --against: correlation, slope, ratio, difference; a formula such as "mean(y)/mean(x)"; or curve, the mean of all subjects\' curves',
    ),
    replicates: number("B", "replicates (2000)"),
    against: text(
      "COL",
      "the second column, or the two groups of a difference",
    ),
    probability: number("P", "for the statistic quantile"),
    period: number("X", "a whole turn, for the statistic angle (2 pi)"),
    ...RESAMPLING_FLAGS,
    ...FAMILY_FLAG,
    keepReplicates: on("put every replicate in the JSON"),
  },
  example: [
    "warpstat simulate lsq --out values.csv",
    "warpstat bootstrap values.csv --statistic median --interval bca",
  ],
  async run({ options, input }) {
    const reports = (): Promise<
      typeof import("../../report/bootstrap/intervals.js")
    > => import("../../report/bootstrap/intervals.js");
    if (options.statistic === "curve") {
      const unused = (
        ["scheme", "strata", "cluster", "blockLength", "interval"] as const
      ).find((name) => name in options);
      if (unused)
        throw new InputError(
          `Option ${unused} does not go with the statistic curve, which resamples whole subjects.`,
        );
      const { bootstrapMeanCurve } =
        await import("../../methods/bootstrap/mean-curve.js");
      const result = await bootstrapMeanCurve(await input.curves(), options);
      return {
        result,
        table: result.points,
        report: async () => (await reports()).meanCurveReport(result),
      };
    }
    const { bootstrap } = await import("../../methods/bootstrap/bootstrap.js");
    const result = await bootstrap(await input.table(), options);
    const { statistic, replicates, scheme } = result;
    return {
      result,
      table: result.subjects.map(({ replicates, ...row }) => row),
      summary: [
        `${statistic}: ${replicates} replicates (${scheme}) in ${describeRun(result.run)}.`,
      ],
      report: async () => (await reports()).bootstrapReport(result),
    };
  },
});
