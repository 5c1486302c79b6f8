import { InputError } from "../../data/errors.js";
import { checkInteger } from "../../data/options.js";
import { Run } from "../../runtime/run.js";
import { cells } from "../angles.js";
import { defineCommand } from "../command.js";
import { number } from "../flags.js";

export default defineCommand({
  name: "shape helmert",
  summary: "The orthonormal contrasts that remove a configuration's position",
  kind: "information",
  flags: { landmarks: number("K", "how many; the matrix has K - 1 rows") },
  example: ["warpstat shape helmert --landmarks 4"],
  async run({ options: { landmarks } }) {
    const { helmertMatrix } =
      await import("../../methods/shape/configurations.js");
    if (landmarks === undefined)
      throw new InputError("Give the number of landmarks with --landmarks.");
    const matrix = helmertMatrix(
      checkInteger("landmarks", landmarks, { min: 2, max: 2000 }),
    );
    return {
      result: new Run().finish({ matrix }),
      table: matrix.map((row) => cells("landmark", row)),
      matrix,
    };
  },
});
