import { toCsv } from "../../io/format.js";
import { defineCommand } from "../command.js";
import { COLUMN_FLAGS, number, off, outputTable } from "../flags.js";
import { landmarkRows, REFLECT_FLAG, SIMULATE_SHAPES } from "../shape.js";
import { describeRun } from "../summary.js";

export default defineCommand({
  name: "shape procrustes",
  summary: "Superimpose landmark configurations, with shape PCA",
  flags: {
    scale: off("keep size"),
    ...REFLECT_FLAG,
    components: number("N", "principal components, at most (10)"),
    maxIterations: number("N", "updates of the mean (500)"),
    aligned: outputTable("also write the aligned landmarks"),
    ...COLUMN_FLAGS,
  },
  example: [
    SIMULATE_SHAPES,
    "warpstat shape procrustes skulls.csv --aligned aligned.csv",
  ],
  async run({ options, input }) {
    const { procrustes } = await import("../../methods/shape/procrustes.js");
    const result = await procrustes(await input.landmarks(), options);
    const { specimens, components, rmsRho, labels } = result;
    const keys = specimens.map(({ id, t }) => ({
      id,
      ...(t !== undefined && { t }),
    }));
    return {
      result,
      table: specimens.map(({ centroidSize, rho, scores }, i) => ({
        ...keys[i],
        centroidSize,
        rho,
        ...Object.fromEntries(scores.map((score, c) => [`pc${c + 1}`, score])),
      })),
      summary: [
        `${specimens.length} specimens superimposed in ${describeRun(result.run)}; rms distance to the mean ${rmsRho.toPrecision(4)}.`,
        `Variance by component: ${components.map(({ percent }) => `${percent.toFixed(1)}%`).join(", ")}.`,
      ],
      files: options.aligned
        ? [
            [
              options.aligned,
              toCsv(
                landmarkRows(
                  specimens.map(({ aligned }, i) => ({
                    ...keys[i],
                    points: aligned,
                  })),
                  labels,
                ),
              ),
            ],
          ]
        : [],
      report: async () =>
        (await import("../../report/shape/size-and-shape.js")).procrustesReport(
          result,
        ),
    };
  },
});
