import { InputError } from "../../data/errors.js";
import { defineCommand } from "../command.js";
import { COLUMN_FLAGS, inputFile } from "../flags.js";
import { BASELINE_FLAG } from "../shape.js";
import { squareMatrix } from "../square-matrix.js";

export default defineCommand({
  name: "shape density",
  summary: "The exact offset-normal log density of each subject's shapes",
  flags: {
    mean: inputFile("a configuration for each time, in units of the noise"),
    spatialCovariance: squareMatrix(
      "of the landmarks less the baseline's first: all x, then all y (isotropic)",
    ),
    temporalCovariance: squareMatrix("of the times (independent)"),
    ...BASELINE_FLAG,
    ...COLUMN_FLAGS,
  },
  example: [
    "warpstat simulate shapes --noise 1 --out skulls.csv",
    "warpstat simulate shapes --noise 0 --subjects 1 --out mean.csv",
    "warpstat shape density skulls.csv --mean mean.csv",
  ],
  async run({ options, input }) {
    const { offsetNormalDensity } =
      await import("../../methods/shape/dynamics/density.js");
    if (!options.mean)
      throw new InputError("Name the mean's file with --mean.");
    const landmarks = await input.landmarks();
    const { labels, configurations } = await input.landmarks(options.mean);
    const places = landmarks.labels.map((label) => labels.indexOf(label));
    if (places.includes(-1))
      throw new InputError(
        `${options.mean} lacks landmark ${landmarks.labels[places.indexOf(-1)]}.`,
      );
    const mean = configurations.map(({ points }) =>
      places.map((l) => points[l]),
    );
    const result = await offsetNormalDensity(landmarks, { ...options, mean });
    return {
      result,
      table: result.subjects,
      report: async () =>
        (await import("../../report/densities.js")).densityReport(
          result,
          result.subjects,
        ),
      summary: [`Log-likelihood ${result.logLik.toFixed(3)}.`],
    };
  },
});
