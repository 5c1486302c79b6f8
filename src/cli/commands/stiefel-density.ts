import { InputError } from "../../data/errors.js";
import { Run } from "../../runtime/run.js";
import { densityOutput } from "../angles.js";
import { defineCommand } from "../command.js";
import { inputFile } from "../flags.js";
import { FRAME_FLAGS, readMatrix, readSaved } from "../stiefel.js";

export default defineCommand({
  name: "stiefel density",
  summary: "The Langevin log density of each frame, relative to the uniform",
  flags: {
    f: inputFile("the parameter F, as row,col,value"),
    load: inputFile("take F from the mode of a saved Langevin fit"),
    ...FRAME_FLAGS,
  },
  example: [
    "warpstat simulate frames --out frames.csv",
    "warpstat stiefel langevin frames.csv --mode-only --out fit.json",
    "warpstat stiefel density frames.csv --load fit.json",
  ],
  async run({ options, input }) {
    const { langevinConstant, langevinLogDensity } =
      await import("../../methods/stiefel/laws.js");
    const { svdOf } = await import("../../methods/stiefel/geometry.js");
    if (!options.f === !options.load)
      throw new InputError("Give F by one of --f and --load.");
    const f = options.load
      ? ((await readSaved(options.load, "mode")).mode as { f: number[][] }).f
      : (await readMatrix(input, options.f))!;
    const frames = await input.matrices();
    const run = new Run(options);
    const logDensities = langevinLogDensity(frames, { f });
    if (!langevinConstant({ rows: f.length, d: svdOf(f).values }).exact)
      run.warn("The constant is a Laplace approximation, not the full series.");
    return densityOutput(run, frames.ids, logDensities);
  },
});
