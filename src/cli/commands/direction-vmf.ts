import { DIRECTION_FLAGS, SIMULATE_DIRECTIONS } from "../angles.js";
import { defineCommand } from "../command.js";
import { LEVEL_FLAG } from "../flags.js";
import { directionCells } from "../sphere.js";

export default defineCommand({
  name: "direction vmf",
  summary: "Find the mean direction, its concentration and its confidence cone",
  flags: { ...DIRECTION_FLAGS, ...LEVEL_FLAG },
  example: [
    SIMULATE_DIRECTIONS,
    "warpstat direction vmf directions.csv --vector x1,x2,x3",
  ],
  async run({ options, input }) {
    const { fitVmf } = await import("../../methods/direction/vmf.js");
    const result = await fitVmf(await input.table(), options);
    const { n, kappa, k, alpha95, cone, interval, logLik } = result;
    const limits = interval
      ? { low: interval[0], high: interval[1] }
      : options.level && { cone };
    return {
      result,
      table: [
        {
          n,
          ...directionCells(result),
          ...(limits || {}),
          kappa,
          k,
          alpha95,
          logLik,
        },
      ],
      summary: ["Von Mises-Fisher distribution. alpha95 is in degrees."],
      report: async () =>
        (await import("../../report/direction/sphere.js")).directionReport(
          result,
        ),
    };
  },
});
