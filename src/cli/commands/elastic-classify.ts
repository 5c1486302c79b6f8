import { InputError } from "../../data/errors.js";
import { displayCell } from "../../io/format.js";
import { defineCommand } from "../command.js";
import { MEAN_FLAGS, POLYGON_FLAGS } from "../elastic.js";
import { COVARIATE_FLAGS, inputFile, text } from "../flags.js";

export default defineCommand({
  name: "elastic classify",
  summary: "Tell two groups apart by thresholds on distances to a template",
  flags: {
    covariates: COVARIATE_FLAGS.covariates,
    group: text("COL", "the column with the two groups (the only one)"),
    positive: text("LABEL", "the group above the threshold (the farther one)"),
    second: inputFile("a second curve for each subject"),
    template: inputFile("one curve to compare with (the curves' elastic mean)"),
    ...MEAN_FLAGS,
    ...POLYGON_FLAGS,
  },
  example: [
    "warpstat simulate elastic --subjects 12 --points 31 --out curves.csv --truth groups.csv",
    "warpstat elastic classify curves.csv --covariates groups.csv --spline polygon",
  ],
  async run({ options, input }) {
    const { classifyElastic } =
      await import("../../methods/elastic/classify.js");
    const templates = options.template
      ? await input.curves(options.template)
      : [];
    if (templates.length > 1)
      throw new InputError(
        `${options.template} has ${templates.length} curves, and --template takes one.`,
      );
    const result = await classifyElastic(
      await input.curves(),
      await input.covariates(),
      {
        ...options,
        second: options.second ? await input.curves(options.second) : undefined,
        template: templates[0],
      },
    );
    const { ids, groups, distances, rules, positive, negative } = result;
    const fullest = rules.findLast(({ distance }) => distance === "elastic")!;
    return {
      result,
      table: ids.map((id, i) => ({
        id,
        group: groups[i],
        predicted: fullest.positive[i] ? positive : negative,
        distance: distances[i][0],
        ...(options.second && { secondDistance: distances[i][1] }),
      })),
      summary: rules.map(
        (rule) =>
          `${positive} if the ${rule.distance} distance (${rule.curves}) exceeds ${displayCell(rule.thresholds)}: accuracy ${displayCell(rule.accuracy)}, leaving one out ${displayCell(rule.leaveOneOutAccuracy)}.`,
      ),
      report: async () =>
        (await import("../../report/elastic/groups.js")).classifierReport(
          result,
        ),
    };
  },
});
