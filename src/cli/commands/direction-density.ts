import { InputError } from "../../data/errors.js";
import { Run } from "../../runtime/run.js";
import {
  densityOutput,
  DIRECTION_FLAGS,
  FAMILY_FLAGS,
  SIMULATE_DIRECTIONS,
} from "../angles.js";
import { defineCommand } from "../command.js";

export default defineCommand({
  name: "direction density",
  summary: "The log density of each direction, per unit of surface",
  flags: {
    ...DIRECTION_FLAGS,
    ...FAMILY_FLAGS,
    mean: { ...FAMILY_FLAGS.mean, help: "the mean vector" },
  },
  example: [
    SIMULATE_DIRECTIONS,
    "warpstat direction density directions.csv --vector x1,x2,x3 --mean 1,1,1 --kappa 50",
  ],
  async run({ options, input }) {
    const { readDirections } =
      await import("../../methods/direction/directions.js");
    const { familyOf } = await import("../../methods/direction/families.js");
    const table = await input.table();
    const run = new Run(options);
    const { ids, rows } = readDirections(run, table, options);
    if (options.mean?.length !== rows[0].length)
      throw new InputError(
        `Give the mean vector's ${rows[0].length} numbers with --mean.`,
      );
    return densityOutput(
      run,
      ids,
      await familyOf(options).logDensity(run, rows),
    );
  },
});
