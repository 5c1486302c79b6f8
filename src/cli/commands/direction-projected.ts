import { DIRECTION_FLAGS } from "../angles.js";
import { defineCommand } from "../command.js";
import {
  choice,
  inputFile,
  LEVEL_FLAG,
  namedNumbers,
  number,
  numbers,
  text,
} from "../flags.js";
import { drawsFiles, SAMPLER_FLAGS } from "../sampler.js";
import { describeRun } from "../summary.js";

export default defineCommand({
  name: "direction projected",
  summary:
    "Sample the posterior of a projected normal, its regression or a mixture",
  flags: {
    ...DIRECTION_FLAGS,
    covariance: choice(
      ["full", "diagonal", "identity"],
      "the covariance's form (full)",
    ),
    formula: text("TERMS", "the terms of the mean (an intercept)"),
    gammaFormula: text("TERMS", "the terms of the covariance (an intercept)"),
    periodic: namedNumbers("day=365 gives the formulas cos_day and sin_day"),
    components: numbers(
      "J,...",
      "of a mixture; of several the best is kept (1)",
    ),
    holdout: text("COL", "1 for the rows to hold out for the predictive loss"),
    at: inputFile("covariates of the predictive density (the first row's)"),
    grid: number("N", "its points around the circle (360; 90 on a sphere)"),
    priorMeanVariance: number(
      "V",
      "of the mean's coefficients (1e5; 100 in a mixture)",
    ),
    priorGammaVariance: number(
      "V",
      "of gamma's coefficients (1e5; 10 in a mixture)",
    ),
    priorScale: number("S", "of the inverse Wishart or inverse gamma prior"),
    priorDf: number("NU", "its degrees of freedom"),
    ...SAMPLER_FLAGS,
    warmup: number("N", "sweeps of each chain that are dropped (1000 to 5000)"),
    thin: number(
      "N",
      "sweeps for each kept draw (1 to 20, more for small data)",
    ),
    ...LEVEL_FLAG,
  },
  example: [
    "warpstat simulate direction --family projected --mean 1,1 --out directions.csv",
    "warpstat direction projected directions.csv --vector x1,x2",
  ],
  async run({ options, input }) {
    const { fitProjectedNormal } =
      await import("../../methods/direction/projected/fit.js");
    const at = options.at ? await input.table(options.at) : undefined;
    const result = await fitProjectedNormal(await input.table(), {
      ...options,
      at,
    });
    return {
      result,
      table: result.parameters,
      summary: [
        `Projected normal of ${result.n} directions, in ${describeRun(result.run)}.`,
        ...result.models.map(
          ({ components, dic, plsl }) =>
            `J = ${components}: DIC ${dic.toFixed(1)}${plsl === null ? "" : `, PLSL ${plsl.toFixed(1)}`}.`,
        ),
      ],
      columns: ["name", "mean", "sd", "low", "high", "rhat", "ess"],
      files: await drawsFiles(options.saveDraws, result.draws),
      report: async () =>
        (
          await import("../../report/direction/projected.js")
        ).projectedNormalReport(result),
    };
  },
});
