import { registrationRows } from "../../data/registration.js";
import { displayCell } from "../../io/format.js";
import { defineCommand } from "../command.js";
import {
  describeSolver,
  DISTANCE_FLAGS,
  POLYGON_FLAGS,
  STOPPING_FLAGS,
} from "../elastic.js";
import { describeRun } from "../summary.js";

export default defineCommand({
  name: "elastic align",
  summary: "Register curves to their Karcher mean",
  flags: { ...DISTANCE_FLAGS, ...STOPPING_FLAGS, ...POLYGON_FLAGS },
  example: [
    "warpstat simulate elastic --subjects 12 --out curves.csv",
    "warpstat elastic align curves.csv --out registered.csv",
  ],
  async run({ options, input }) {
    const { alignElastic } = await import("../../methods/elastic/align.js");
    const result = await alignElastic(await input.curves(), options);
    const { originalVariance, amplitudeVariance, phaseVariance } =
      result.scores;
    return {
      result,
      table: {
        [Symbol.iterator]: () => registrationRows(result)[Symbol.iterator](),
      },
      summary: [
        describeSolver(result),
        `${result.ids.length} curves, ${result.iterations} rounds, in ${describeRun(result.run)}.`,
        `Mean squared distance to the mean: ${displayCell(result.meanSquaredDistance)}.`,
        `Variance: ${displayCell(originalVariance)} before; amplitude ${displayCell(amplitudeVariance)}, phase ${displayCell(phaseVariance)}.`,
      ],
      report: async () =>
        (await import("../../report/elastic/means.js")).alignReport(result),
    };
  },
});
