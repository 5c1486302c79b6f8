import { InputError } from "../../data/errors.js";
import { Run } from "../../runtime/run.js";
import { defineCommand } from "../command.js";
import { inputFile, number, on } from "../flags.js";
import { FRAME_FLAGS, frameRows, readMatrix } from "../stiefel.js";

export default defineCommand({
  name: "stiefel angles",
  summary: "Turn frames into Givens angles, and back",
  flags: {
    qr: on("the input is any matrices: also give the triangles of their QR"),
    inverse: on("the input is angles, as this command writes them"),
    columns: number(
      "P",
      "with --inverse: of a frame (the angles' rows; square frames have one more)",
    ),
    gradient: inputFile(
      "a gradient in the frame's entries, as row,col,value, to carry to the angles",
    ),
    ...FRAME_FLAGS,
  },
  example: [
    "warpstat simulate frames --out frames.csv",
    "warpstat stiefel angles frames.csv --out angles.csv",
    "warpstat stiefel angles angles.csv --inverse",
  ],
  async run({ options, input }) {
    const { convertAngles } = await import("../../methods/stiefel/angles.js");
    const { planesOf } = await import("../../methods/stiefel/givens.js");
    if (options.inverse ? options.qr : options.columns)
      throw new InputError("--columns needs --inverse, and --qr excludes it.");
    const given = await input.matrices();
    const gradient = await readMatrix(input, options.gradient);
    const run = new Run(options);
    const frames = convertAngles(given, { ...options, gradient });
    const result = run.finish({ frames });
    const [{ frame: first }] = frames;
    const planes = planesOf(first.length, first[0].length);
    const angles = frames.flatMap(({ id, angles }) =>
      planes.map(([i, j], k) => ({
        id,
        row: i + 1,
        col: j + 1,
        value: angles[k],
      })),
    );
    const entries = frameRows(
      frames.map(({ frame }) => frame),
      given.ids,
    );
    return {
      result,
      table: options.inverse ? [...entries] : angles,
      matrix: frames.map((each) => each.angles),
      report: async () =>
        (await import("../../report/stiefel/angles.js")).anglesReport(
          result,
          angles,
        ),
    };
  },
});
