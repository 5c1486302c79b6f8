import { toCsv } from "../../io/format.js";
import { SAMPLERS } from "../../methods/shape/regression/types.js";
import { defineCommand } from "../command.js";
import {
  choice,
  COLUMN_FLAGS,
  COVARIATE_FLAGS,
  inputFile,
  LEVEL_FLAG,
  number,
  numbers,
  on,
  outputTable,
  text,
  texts,
} from "../flags.js";
import { drawsFiles, SAMPLER_FLAGS } from "../sampler.js";
import { landmarkRows, SIMULATE_SHAPES } from "../shape.js";
import { squareMatrix } from "../square-matrix.js";
import { describeRun } from "../summary.js";

export default defineCommand({
  name: "shape regress",
  summary: "Bayesian regression of size and shape on covariates",
  flags: {
    ...COVARIATE_FLAGS,
    compare: texts(
      "FORMULAS",
      "further formulas, to rank by WAIC, DIC, AIC and BIC",
    ),
    along: text(
      "COL",
      "the covariate of the predicted path (the first numeric one)",
    ),
    at: numbers("X,...", "its values (nine over its range)"),
    predict: inputFile("rows of covariates to predict, in place of a path"),
    path: outputTable("also write the predicted landmarks"),
    priorShape: number("A", "the shape of kappa's gamma prior (0.001)"),
    priorScale: number("B", "its scale (1000, or more for small residuals)"),
    priorRotation: squareMatrix(
      "the rotations' matrix Fisher prior, row after row (0)",
    ),
    anchors: texts(
      "A,B,C",
      "the landmarks that fix the axes (a wide triangle)",
    ),
    sampler: choice(
      SAMPLERS,
      "of the rotations; euler is the paper's (quaternion)",
    ),
    proposalSd: number(
      "SD",
      "of the middle Euler angle (scaled to its concentration)",
    ),
    keepRotations: on("keep the rotations' draws, for --save-draws"),
    leastSquares: on("also fit by joint least squares"),
    ...SAMPLER_FLAGS,
    thin: number("N", "sweeps for each kept draw (5)"),
    ...LEVEL_FLAG,
    ...COLUMN_FLAGS,
  },
  example: [
    SIMULATE_SHAPES,
    "warpstat shape regress skulls.csv --formula age --compare 1 --path growth.csv",
  ],
  async run({ options, input }) {
    const { regressShapes } =
      await import("../../methods/shape/regression/regress.js");
    const landmarks = await input.landmarks();
    const result = await regressShapes(landmarks, await input.covariates(), {
      ...options,
      predict: options.predict ? await input.table(options.predict) : undefined,
    });
    const { specimens, criteria, comparison, predictions, labels } = result;
    const files = await drawsFiles(options.saveDraws, result.draws);
    if (options.path)
      files.push([
        options.path,
        toCsv(
          landmarkRows(
            predictions.map(({ covariates, points, centroidSize }) => ({
              ...covariates,
              centroidSize: centroidSize.mean,
              points,
            })),
            labels,
          ),
        ),
      ]);
    return {
      result,
      table: result.parameters,
      summary: [
        `${specimens.length} specimens sampled in ${describeRun(result.run)}.`,
        ...(comparison ?? [{ formula: "The model", ...criteria }]).map(
          ({ formula, waic2, dic2 }) =>
            `${formula}: WAIC ${waic2.toFixed(1)}, DIC ${dic2.toFixed(1)}.`,
        ),
      ],
      columns: ["name", "mean", "sd", "low", "high", "rhat", "ess"],
      files,
      report: async () =>
        (
          await import("../../report/shape/size-and-shape.js")
        ).shapeRegressionReport(result),
    };
  },
});
