import { checkSavedFit } from "../../data/format-version.js";
import { displayCell } from "../../io/format.js";
import type { SplineTemplate } from "../../methods/elastic/template.js";
import { defineCommand } from "../command.js";
import { MEAN_FLAGS, pointRows, POLYGON_FLAGS } from "../elastic.js";
import { inputFile, numbers } from "../flags.js";
import { readSavedFit, refuseFittingFlags } from "../saved-fit.js";
import { describeRun } from "../summary.js";

export default defineCommand({
  name: "elastic mean",
  summary: "Fit a spline mean to sparse or irregular curves",
  flags: {
    ...MEAN_FLAGS,
    at: numbers("T,...", "tabulate the mean at these times from 0 to 1"),
    load: inputFile("fit nothing, and align the curves to this stored mean"),
    ...POLYGON_FLAGS,
  },
  example: [
    "warpstat simulate elastic --design spline --subjects 10 --out loops.csv",
    "warpstat elastic mean loops.csv --knots 6 --out mean.csv",
  ],
  async run({ options, input }) {
    const { alignToElasticMean, elasticMean, evaluateElasticMean } =
      await import("../../entries/elastic.js");
    const curves = await input.curves();
    if (options.load) {
      refuseFittingFlags(options, MEAN_FLAGS);
      const saved = await readSavedFit(options.load);
      checkSavedFit(
        saved,
        "elastic mean",
        ["knots", "coefficients"],
        options.load,
      );
      const result = await alignToElasticMean(
        curves,
        saved as SplineTemplate,
        options,
      );
      return {
        result,
        table: result.ids.map((id, i) => ({
          id,
          distance: result.distances[i],
        })),
      };
    }
    const result = await elasticMean(curves, options);
    const times = options.at ?? result.mean.t;
    return {
      result,
      table: pointRows(times, evaluateElasticMean(result, times).flat()),
      summary: [
        `The ${result.spline} mean of ${curves.length} curves on ${result.knots.length} knots, in ${describeRun(result.run)}.`,
        `Mean squared distance: ${displayCell(result.meanSquaredDistance)} after ${result.iterations} rounds.`,
      ],
      report: async () =>
        (await import("../../report/elastic/means.js")).meanReport(
          result,
          curves,
        ),
    };
  },
});
