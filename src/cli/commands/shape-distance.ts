import { defineCommand } from "../command.js";
import { choice, COLUMN_FLAGS } from "../flags.js";
import { REFLECT_FLAG, SIMULATE_SHAPES } from "../shape.js";

export default defineCommand({
  name: "shape distance",
  summary: "Procrustes distances between all pairs of configurations",
  flags: {
    metric: choice(
      ["riemannian", "full", "partial", "size-and-shape"],
      "the distance (riemannian)",
    ),
    ...REFLECT_FLAG,
    ...COLUMN_FLAGS,
  },
  example: [
    SIMULATE_SHAPES,
    "warpstat shape distance skulls.csv --out distances.csv",
  ],
  async run({ options, input }) {
    const { shapeDistances } = await import("../../methods/shape/pairs.js");
    const result = await shapeDistances(await input.landmarks(), options);
    const { ids, distances } = result;
    const table = {
      *[Symbol.iterator]() {
        for (let i = 0; i < ids.length; i++)
          for (let j = i + 1; j < ids.length; j++)
            yield { first: ids[i], second: ids[j], distance: distances[i][j] };
      },
    };
    return {
      result,
      table,
      matrix: distances,
      report: async () =>
        (await import("../../report/shape/coordinates.js")).shapeDistanceReport(
          result,
        ),
    };
  },
});
