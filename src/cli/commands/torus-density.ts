import { InputError } from "../../data/errors.js";
import { Run } from "../../runtime/run.js";
import { densityOutput, TORUS_FLAGS, WRAPPED_NORMAL_FLAGS } from "../angles.js";
import { defineCommand } from "../command.js";

const { id, angles, unit, period } = TORUS_FLAGS;

export default defineCommand({
  name: "torus density",
  summary: "The wrapped normal log density of each row of angles, per radian",
  flags: { id, angles, unit, period, ...WRAPPED_NORMAL_FLAGS },
  example: [
    "warpstat simulate torus --mean 1,6 --covariance 1,0.5,0.5,2 --out angles.csv",
    "warpstat torus density angles.csv --mean 1,6 --covariance 1,0.5,0.5,2",
  ],
  async run({ options, input }) {
    const { readAngles } = await import("../../methods/torus/angles.js");
    const { logDensitiesIn } =
      await import("../../methods/torus/distribution.js");
    const table = await input.table();
    const run = new Run(options);
    const { names, samples, scale, period } = readAngles(run, table, options);
    const [{ ids, rows }, { mean, covariance }] = [samples[0], options];
    if (mean?.length !== names.length || !covariance)
      throw new InputError(
        `Give --mean and --covariance for the angles ${names.join(", ")}.`,
      );
    const points = rows.map((row) => row.map((x) => x * scale));
    return densityOutput(
      run,
      ids,
      await logDensitiesIn(run, points, { mean, covariance, period }),
    );
  },
});
