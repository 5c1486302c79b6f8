import { Run } from "../../runtime/run.js";
import { defineCommand } from "../command.js";
import { COLUMN_FLAGS, off, text } from "../flags.js";
import { landmarkRows, REFLECT_FLAG, SIMULATE_SHAPES } from "../shape.js";

export default defineCommand({
  name: "shape superimpose",
  summary:
    "Fit each configuration to one of them, by ordinary Procrustes analysis",
  flags: {
    target: text("ID", "the specimen to fit to, as ID or ID@TIME (the first)"),
    scale: off("keep size"),
    ...REFLECT_FLAG,
    ...COLUMN_FLAGS,
  },
  example: [
    SIMULATE_SHAPES,
    "warpstat shape superimpose skulls.csv --target 3 --out aligned.csv",
  ],
  async run({ options, input }) {
    const { fitToTarget } = await import("../../methods/shape/pairs.js");
    const landmarks = await input.landmarks();
    const [run, { labels, configurations }] = [new Run(options), landmarks];
    const fits = await fitToTarget(run, landmarks, options.target, options);
    const keys = configurations.map(({ id, t }) => ({
      id,
      ...(t !== undefined && { t }),
    }));
    const specimens = fits.map((fit, i) => ({ ...keys[i], ...fit }));
    const result = run.finish({ labels, specimens });
    return {
      result,
      report: async () =>
        (await import("../../report/shape/coordinates.js")).superimposedReport(
          result,
        ),
      table: [
        ...landmarkRows(
          fits.map(({ aligned }, i) => ({ ...keys[i], points: aligned })),
          labels,
        ),
      ],
    };
  },
});
