import { displayCell } from "../../io/format.js";
import { defineCommand } from "../command.js";
import { numbers } from "../flags.js";
import { SMOOTHER_FLAGS } from "../register.js";

export default defineCommand({
  name: "register smooth",
  summary: "Kernel estimates of curves or their derivatives",
  flags: {
    ...SMOOTHER_FLAGS,
    at: numbers("T,...", "where to estimate (each curve's own times)"),
  },
  example: [
    "warpstat simulate register --design sine --out curves.csv",
    "warpstat register smooth curves.csv --derivative 1 --out slopes.csv",
  ],
  async run({ options, input }) {
    const { smoothCurves } =
      await import("../../methods/register/landmarks/smooth.js");
    const result = await smoothCurves(await input.curves(), options);
    return {
      result,
      table: result.curves.flatMap(({ id, t, value }) =>
        t.map((time, j) => ({ id, t: time, value: value[j] })),
      ),
      summary: [
        `Derivative ${result.derivative}, ${result.kernel} kernel, bandwidth ${displayCell(result.bandwidth)}.`,
      ],
      report: async () =>
        (await import("../../report/register/landmarks.js")).smoothReport(
          result,
        ),
    };
  },
});
