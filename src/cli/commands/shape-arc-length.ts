import { InputError } from "../../data/errors.js";
import { Run } from "../../runtime/run.js";
import { defineCommand } from "../command.js";
import { COLUMN_FLAGS, numbers } from "../flags.js";
import { SIMULATE_OUTLINES } from "../shape.js";

export default defineCommand({
  name: "shape arc-length",
  summary:
    "Perimeters of outlines, and points with their share of the way round",
  flags: {
    at: numbers("S,...", "give the points at these shares (the vertices)"),
    nearest: numbers("X,Y", "give the point nearest to this one"),
    ...COLUMN_FLAGS,
  },
  example: [
    SIMULATE_OUTLINES,
    "warpstat shape arc-length leaves.csv --at 0.25,0.5",
  ],
  async run({ options, input }) {
    const arc = await import("../../methods/shape/outlines/arc-length.js");
    const { outlinesOf } =
      await import("../../methods/shape/outlines/prepare.js");
    const { at, nearest } = options;
    if (at && nearest)
      throw new InputError("Give only one of --at and --nearest.");
    if (nearest && nearest.length !== 2)
      throw new InputError("--nearest takes the two numbers X,Y.");
    const curves = await input.curves();
    const run = new Run(options);
    const given = outlinesOf(run, curves);
    const outlines = given.map(({ id, points }) => {
      const shares = nearest ? [arc.parameterOfPoint(points, nearest)] : at;
      return {
        id,
        perimeter: arc.perimeter(points),
        s: shares ?? arc.chordParameters(points),
        points: shares?.map((s) => arc.pointAtParameter(points, s)) ?? points,
      };
    });
    const result = run.finish({ outlines });
    return {
      result,
      report: async () =>
        (await import("../../report/shape/coordinates.js")).arcLengthReport(
          result,
          given.map(({ points }) => points),
        ),
      table: outlines.flatMap(({ id, perimeter, s, points }) =>
        points.map(([x, y], i) => ({ id, s: s[i], x, y, perimeter })),
      ),
    };
  },
});
