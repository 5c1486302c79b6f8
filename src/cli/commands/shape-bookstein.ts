import { Run } from "../../runtime/run.js";
import { defineCommand } from "../command.js";
import { COLUMN_FLAGS } from "../flags.js";
import { BASELINE_FLAG, landmarkRows, SIMULATE_SHAPES } from "../shape.js";

export default defineCommand({
  name: "shape bookstein",
  summary: "Bookstein coordinates of planar landmarks",
  flags: {
    ...BASELINE_FLAG,
    ...COLUMN_FLAGS,
  },
  example: [
    SIMULATE_SHAPES,
    "warpstat shape bookstein skulls.csv --baseline 1,5 --out bookstein.csv",
  ],
  async run({ options, input }) {
    const { booksteinCoordinates } =
      await import("../../methods/shape/dynamics/series.js");
    const landmarks = await input.landmarks();
    const [run, { labels }] = [new Run(options), landmarks];
    const configurations = booksteinCoordinates(landmarks, options.baseline);
    const result = run.finish({ labels, configurations });
    return {
      result,
      report: async () =>
        (await import("../../report/shape/coordinates.js")).booksteinReport(
          result,
        ),
      table: [...landmarkRows(configurations, labels)],
    };
  },
});
