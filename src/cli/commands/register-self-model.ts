import { keyCovariates } from "../../data/covariates.js";
import { isMissing, requireColumn, textsIn } from "../../data/table.js";
import { displayCell } from "../../io/format.js";
import { defineCommand } from "../command.js";
import {
  choice,
  COLUMN_FLAGS,
  COVARIATE_FLAGS,
  number,
  numberOr,
  numbers,
  text,
} from "../flags.js";
import type { Input } from "../input.js";
import {
  LANDMARK_TIMES_FLAG,
  readLandmarkTimes,
  registrationOutput,
} from "../register.js";

async function readGroups(
  input: Input,
  column: string,
  ids: string[],
): Promise<Record<string, string>> {
  const table = keyCovariates(await input.covariates(), ids, input.joinOptions);
  const cells = table.columns[requireColumn(table, column)];
  return Object.fromEntries(
    textsIn(table, "id").flatMap((id, row) =>
      isMissing(cells[row]) ? [] : [[id, String(cells[row])]],
    ),
  );
}

export default defineCommand({
  name: "register self-model",
  summary: "Register curves by warp components learned from them",
  flags: {
    ...COLUMN_FLAGS,
    components: numbers(
      "Q,...",
      "warp components; several are cross-validated (2)",
    ),
    basis: numbers(
      "P,...",
      "their quadratic B-splines; several are cross-validated (3 Q)",
    ),
    starts: number("N", "delimiter sets to try at most (50)"),
    folds: numberOr("loo", "N", "folds of the cross-validation (5)"),
    mean: choice(
      ["pointwise", "spline"],
      "the mean's estimator; spline gives covariances (pointwise)",
    ),
    meanBasis: number(
      "N",
      "cubic B-splines of the spline mean (a third of the points, 6 to 20)",
    ),
    covariates: COVARIATE_FLAGS.covariates,
    group: text("COL", "two groups to tell apart by one score"),
    threshold: number("X", "where a score divides them (0)"),
    ...LANDMARK_TIMES_FLAG,
  },
  example: [
    "warpstat simulate register --design sine --out curves.csv",
    "warpstat register self-model curves.csv --basis 6 --components 2 --out registered.csv",
  ],
  async run({ options, input }) {
    const { registerSelfModel } =
      await import("../../methods/register/self-model/register.js");
    const curves = await input.curves();
    const ids = curves.map(({ id }) => id);
    const result = await registerSelfModel(curves, {
      ...options,
      groups: options.group
        ? await readGroups(input, options.group, ids)
        : undefined,
      landmarkTimes: await readLandmarkTimes(input, options.landmarkTimes),
    });
    return {
      ...registrationOutput(result, [
        `Objective ${displayCell(result.objective)}, from ${displayCell(result.objectiveWithoutWarping)}; delimiters ${result.delimiters.join(", ")}.`,
        ...result.crossValidation.map(
          ({ basis, components, error }) =>
            `Basis ${basis}, components ${components}: cross-validation error ${displayCell(error)}.`,
        ),
        ...(result.classification?.rules ?? []).map(
          ({ component, above, errors }) =>
            `A high score ${component} for ${above}: ${errors} errors.`,
        ),
      ]),
      report: async () =>
        (await import("../../report/register/self-model.js")).selfModelReport(
          result,
        ),
    };
  },
});
