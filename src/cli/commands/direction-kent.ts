import { InputError } from "../../data/errors.js";
import { cells, DIRECTION_FLAGS, SIMULATE_DIRECTIONS } from "../angles.js";
import { defineCommand } from "../command.js";
import { LEVEL_FLAG } from "../flags.js";
import {
  directionCells,
  isRegression,
  REGRESSION_FLAGS,
  regressionOutput,
} from "../sphere.js";

export default defineCommand({
  name: "direction kent",
  summary: "Fit or regress directions with Kent's elliptical distribution",
  flags: { ...DIRECTION_FLAGS, ...REGRESSION_FLAGS, ...LEVEL_FLAG },
  example: [
    SIMULATE_DIRECTIONS,
    "warpstat direction kent directions.csv --vector x1,x2,x3",
  ],
  async run({ options, input }) {
    if (isRegression(options))
      return regressionOutput({ ...options, family: "kent" }, input);
    if (options.bootstrap || options.frame)
      throw new InputError(
        "--bootstrap and --frame need --formula. For an intercept alone, give --formula 1.",
      );
    const { fitKent } = await import("../../methods/direction/kent.js");
    const result = await fitKent(await input.table(), options);
    const { n, kappa, beta, logLik, ellipse } = result;
    return {
      result,
      table: [
        {
          n,
          ...directionCells(result),
          kappa,
          beta,
          ...cells("semiAxis", ellipse.semiAxes),
          logLik,
        },
      ],
      summary: [
        "Kent's distribution. The confidence ellipse's semi-axes are in degrees.",
      ],
      report: async () =>
        (await import("../../report/direction/sphere.js")).directionReport(
          result,
        ),
    };
  },
});
