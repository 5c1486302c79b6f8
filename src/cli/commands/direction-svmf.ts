import { DIRECTION_FLAGS, SIMULATE_DIRECTIONS } from "../angles.js";
import { defineCommand } from "../command.js";
import { type Flag, LEVEL_FLAG, on, toNumber } from "../flags.js";
import { isRegression, REGRESSION_FLAGS, regressionOutput } from "../sphere.js";
import { describeRun } from "../summary.js";

const a1: Flag<number | "likelihood" | "ks"> = {
  placeholder: "X|likelihood|ks",
  help: "the tail weight, or how to choose it (likelihood)",
  parse: (given, _, flag) =>
    given === "likelihood" || given === "ks" ? given : toNumber(given, flag),
};

export default defineCommand({
  name: "direction svmf",
  summary: "Fit or regress directions with elliptical, heavy-tailed errors",
  flags: {
    ...DIRECTION_FLAGS,
    a1,
    asPrinted: on("the paper's unnormalised density, which gives its tables"),
    singlePass: on("the paper's estimator without covariates"),
    ...REGRESSION_FLAGS,
    ...LEVEL_FLAG,
  },
  example: [
    SIMULATE_DIRECTIONS,
    "warpstat direction svmf directions.csv --vector x1,x2,x3 --bootstrap 200",
  ],
  async run({ options, input }) {
    if (isRegression(options)) return regressionOutput(options, input);
    const { fitScaledVmf } =
      await import("../../methods/direction/svmf/fit.js");
    const result = await fitScaledVmf(await input.table(), options);
    const mean = result.direction.map((estimate, j) => ({
      name: result.notation.columns[j],
      estimate,
      bootstrapSe: null,
      low: null,
      high: null,
    }));
    return {
      result,
      table: [...mean, ...result.parameters],
      summary: [
        `Scaled von Mises-Fisher of ${result.n} directions with a1 = ${result.a1}: log-likelihood ${result.logLik.toFixed(3)}, in ${describeRun(result.run)}.`,
        ...(result.ellipse
          ? [
              `The mean's confidence ellipse has semi-axes of ${result.ellipse.semiAxes.map((x) => x.toPrecision(3)).join(", ")} degrees.`,
            ]
          : []),
        "mu and V are on the axes of the fit's frame.",
      ],
      report: async () =>
        (await import("../../report/direction/sphere.js")).directionReport(
          result,
        ),
    };
  },
});
