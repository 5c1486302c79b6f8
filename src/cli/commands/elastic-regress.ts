import { displayCell } from "../../io/format.js";
import {
  CRITICALS,
  type ElasticRegression,
  METHODS,
} from "../../methods/elastic/regression/types.js";
import { defineCommand } from "../command.js";
import { pointRows, POLYGON_FLAGS, SPLINE_FLAGS } from "../elastic.js";
import {
  choice,
  COVARIATE_FLAGS,
  inputFile,
  inputFiles,
  LEVEL_FLAG,
  number,
  off,
  on,
} from "../flags.js";
import { describeRun } from "../summary.js";

/** The predictions if any were asked for, or else each subject's residual distance. */
function mainTable({
  predictions,
  t,
  ids,
  distances,
}: ElasticRegression): object[] {
  if (predictions.length === 0)
    return ids.map((id, i) => ({ id, distance: distances[i] }));
  return predictions.flatMap(({ curves, covariates }, row) =>
    curves.flatMap((points, part) =>
      pointRows(t, points.flat(), {
        id: covariates.id ?? row + 1,
        ...(curves.length > 1 && { part: part + 1 }),
      }),
    ),
  );
}

function* summaryOf(result: ElasticRegression): Iterable<string> {
  const {
    method,
    ids,
    knots,
    mse,
    rSquared,
    adjustedRSquared,
    permutation,
    bootstrap,
  } = result;
  yield `Elastic regression (${method}) of ${ids.length} subjects on ${knots.length} knots, in ${describeRun(result.run)}.`;
  yield `MSE ${displayCell(mse)}, R^2 ${displayCell(rSquared)}, adjusted ${displayCell(adjustedRSquared)}.`;
  for (const model of result.subModels ?? [])
    yield `  ${model.terms.join(" + ") || "intercept"}: adjusted R^2 ${displayCell(model.adjustedRSquared)}`;
  if (permutation)
    yield `No effect at all: p = ${displayCell(permutation.pValue)} (${permutation.permutations} permutations).`;
  for (const test of bootstrap?.tests ?? [])
    yield `  ${test.column}: p = ${displayCell(test.pValue)}`;
  for (const error of bootstrap?.outOfBag ?? [])
    yield `Out-of-bag MSE ${error.without ? `without ${error.without}` : "of the full model"}: ${displayCell(error.mse)}`;
}

export default defineCommand({
  name: "elastic regress",
  summary:
    "Regress curves on covariates, with the elastic distance as the loss",
  flags: {
    ...COVARIATE_FLAGS,
    method: choice(METHODS, "the model (quotient)"),
    ...SPLINE_FLAGS,
    fit: choice(["chords", "exact"], "the fitting rule (chords)"),
    start: choice(
      ["own", "mean"],
      "start from the curves' own times, or align to the mean (own)",
    ),
    maxIterations: number("N", "rounds of aligning and fitting (10)"),
    parts: inputFiles("further curves of the same subjects"),
    predict: inputFile("covariates at which to predict curves"),
    subModels: on("also fit the models with fewer terms"),
    permutations: number("N", "refits for the test of no effect (0)"),
    bootstrap: number("B", "refits for regions and coefficient tests (0)"),
    outOfBag: on("with --bootstrap, the error with each term left out"),
    critical: choice(
      CRITICALS,
      "critical values of the tests and ellipses (hotelling)",
    ),
    regions: off("with --bootstrap, give the tests alone, which is quicker"),
    around: choice(["fit", "mean"], "the centre of prediction regions (fit)"),
    ...LEVEL_FLAG,
    ...POLYGON_FLAGS,
  },
  example: [
    "warpstat simulate elastic --design linear --out loops.csv --truth x.csv",
    'warpstat elastic regress loops.csv --covariates x.csv --formula "x1 + x2" --knots 6 --permutations 19',
  ],
  async run({ options, input }) {
    const { regressElastic } =
      await import("../../methods/elastic/regression/regress.js");
    const parts = [];
    for (const file of options.parts ?? [])
      parts.push(await input.curves(file));
    const predict = options.predict
      ? await input.table(options.predict)
      : undefined;
    const result = await regressElastic(
      await input.curves(),
      await input.covariates(),
      { ...options, parts, predict },
    );
    return {
      result,
      table: mainTable(result),
      summary: [...summaryOf(result)],
      report: async () =>
        (await import("../../report/elastic/regression.js")).regressionReport(
          result,
        ),
    };
  },
});
