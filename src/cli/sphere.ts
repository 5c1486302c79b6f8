/** What `direction svmf` and `direction kent` share: their regression. */
import { InputError } from "../data/errors.js";
import { toCsv } from "../io/format.js";
import type { DirectionRegressionOptions } from "../methods/direction/svmf/regress.js";
import type { Located } from "../methods/direction/svmf/shared.js";
import { cells } from "./angles.js";
import type { Output } from "./command.js";
import {
  inputFile,
  number,
  outputTable,
  text,
  texts,
  type Values,
} from "./flags.js";
import type { Input } from "./input.js";
import { squareMatrix } from "./square-matrix.js";
import { describeRun } from "./summary.js";

export const REGRESSION_FLAGS = {
  formula: text("TERMS", 'regress the mean on terms such as "age + age^2"'),
  formula2: texts("TERMS", "other terms for the link's later coordinates"),
  varianceBy: text("COL", "a positive column on which the spread depends"),
  rescale: texts("COLS", "map these columns onto 1 to 2 first"),
  at: inputFile("covariates at which to predict"),
  frame: squareMatrix("the fit's frame, row after row (the moment axes)"),
  bootstrap: number("B", "replicates, for errors and intervals (0)"),
  fitted: outputTable(
    "also write a regression's fitted directions and residuals",
  ),
};

type Given = Values<typeof REGRESSION_FLAGS>;

export function isRegression(options: Given): boolean {
  if (options.formula || options.formula2 || options.varianceBy) return true;
  const stray = (["rescale", "at", "fitted"] as const).find(
    (name) => options[name],
  );
  if (stray) throw new InputError(`--${stray} needs --formula.`);
  return false;
}

/** The mean direction, under the data's own column names. */
export function directionCells({
  direction,
  notation,
}: Located): Record<string, number> {
  return cells("", direction, notation.columns);
}

export async function regressionOutput(
  options: Given & Omit<DirectionRegressionOptions, "at">,
  input: Input,
): Promise<Output> {
  const { regressDirections } =
    await import("../methods/direction/svmf/regress.js");
  const at = options.at ? await input.table(options.at) : undefined;
  const result = await regressDirections(await input.table(), {
    ...options,
    at,
  });
  const rows = result.rows.map(({ id, direction, residual }) => ({
    id,
    ...cells("fitted_", direction, result.notation.columns),
    ...cells("residual", residual),
  }));
  const errors = result.a1 === null ? "Kent errors" : `a1 = ${result.a1}`;
  return {
    result,
    table: result.parameters,
    summary: [
      `Regression of ${result.n} directions with ${errors}: log-likelihood ${result.logLik.toFixed(2)}, in ${describeRun(result.run)}.`,
    ],
    files: options.fitted ? [[options.fitted, toCsv(rows)]] : [],
    report: async () =>
      (await import("../report/direction/sphere.js")).directionRegressionReport(
        result,
      ),
  };
}
