import { InputError } from "../../data/errors.js";
import { toCsv } from "../../io/format.js";
import {
  LIKELIHOODS,
  type ShapeDynamics,
  SPATIAL,
  TEMPORAL,
} from "../../methods/shape/dynamics/types.js";
import { defineCommand, type Output } from "../command.js";
import {
  choice,
  COLUMN_FLAGS,
  number,
  numberOr,
  on,
  outputTable,
} from "../flags.js";
import {
  BASELINE_FLAG,
  GROUP_FLAGS,
  groupsOf,
  landmarkRows,
  SIMULATE_SERIES,
} from "../shape.js";
import { describeRun } from "../summary.js";

/** The first and last fitted shapes; at a single time, those of the first and last group. */
function endsOf({ fitted, groups }: ShapeDynamics): number[][][] {
  const shapes =
    fitted.length > 1 ? fitted : groups?.map((group) => group.fitted[0]);
  if (!shapes)
    throw new InputError("--deformation needs two times, or --group.");
  return [shapes[0].points, shapes.at(-1)!.points];
}

export default defineCommand({
  name: "shape dynamics",
  summary: "Offset-normal trends, tests and forecasts for planar landmarks",
  flags: {
    trend: numberOr(
      "free",
      "DEGREE",
      "the mean's degree in time (1; 0 for one time)",
    ),
    ar: number("ORDER", "the order of autoregressive errors (0)"),
    spatial: choice(SPATIAL, "the covariance of landmarks (isotropic)"),
    temporal: choice(
      TEMPORAL,
      "the covariance of times (independent, or ar with --ar)",
    ),
    likelihood: choice(
      LIKELIHOODS,
      "for AR errors (auto: exact where that is cheap)",
    ),
    ...BASELINE_FLAG,
    compare: on("test the model against simpler ones"),
    ...GROUP_FLAGS,
    forecast: number("STEPS", "forecast each subject (0)"),
    holdout: number(
      "TIMES",
      "leave out the last times, and score their forecasts (0)",
    ),
    forecasts: outputTable("also write the forecasts"),
    deformation: outputTable(
      "also write a thin-plate grid, from the first fitted shape to the last",
    ),
    starts: number("N", "starts of the search (3)"),
    maxIterations: number(
      "N",
      "EM steps for a complex or general covariance (200)",
    ),
    ...COLUMN_FLAGS,
  },
  example: [
    SIMULATE_SERIES,
    "warpstat shape dynamics visits.csv --trend 1 --ar 1 --holdout 1",
  ],
  async run({ options, input }) {
    const { fitShapeDynamics } =
      await import("../../methods/shape/dynamics/fit.js");
    const landmarks = await input.landmarks();
    const result = await fitShapeDynamics(landmarks, {
      ...options,
      forecast: options.forecast ?? (options.forecasts ? 1 : 0),
      groups: await groupsOf(input, options.group, landmarks.configurations),
    });
    const { subjects, labels, ar, tests } = result;
    const forecasts = subjects.flatMap(({ id, forecasts }) =>
      forecasts.map((shape) => ({ id, ...shape })),
    );
    const files: Output["files"] = [];
    if (options.forecasts)
      files.push([options.forecasts, toCsv(landmarkRows(forecasts, labels))]);
    if (options.deformation) {
      const { thinPlateGrid } =
        await import("../../methods/shape/thin-plate.js");
      const [first, last] = endsOf(result);
      const rows = thinPlateGrid(first, last).flatMap((line, l) =>
        line.map(([x, y]) => ({ line: l + 1, x, y })),
      );
      files.push([options.deformation, toCsv(rows)]);
    }
    return {
      result,
      table: [...landmarkRows(result.fitted, labels)],
      summary: [
        `${subjects.length} subjects fitted in ${describeRun(result.run)}.`,
        `Log-likelihood ${result.logLik.toFixed(2)} (${result.likelihood}), AIC ${result.aic.toFixed(1)}, with baseline ${result.baseline.join(", ")}.`,
        ...(ar.length > 0
          ? [`AR coefficients: ${ar.map((x) => x.toFixed(3)).join(", ")}.`]
          : []),
        ...tests.map(
          ({ hypothesis, statistic, df, p }) =>
            `Test of ${hypothesis}: ${statistic.toFixed(2)} on ${df} df, p = ${p.toPrecision(2)}.`,
        ),
      ],
      files,
      report: async () =>
        (await import("../../report/shape/dynamics.js")).shapeDynamicsReport(
          result,
        ),
    };
  },
});
