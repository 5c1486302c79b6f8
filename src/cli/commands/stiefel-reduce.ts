import { InputError } from "../../data/errors.js";
import type { MatricesInput } from "../../data/matrices.js";
import type { Observations } from "../../data/observations.js";
import { defineCommand } from "../command.js";
import { choice, inputFile, number, off, on } from "../flags.js";
import {
  FRAME_FLAGS,
  frameRows,
  readMatrix,
  readRows,
  readSaved,
  ROW_FLAGS,
} from "../stiefel.js";
import { refuseFittingFlags } from "../saved-fit.js";
import { describeRun } from "../summary.js";

export default defineCommand({
  name: "stiefel reduce",
  summary: "Reduce frames to fewer rows, by principal Stiefel coordinates",
  flags: {
    dimension: number("N", "rows of a reduced frame (its columns + 1)"),
    start: choice(
      ["pca", "random", "screened"],
      "where refinement starts; screened sets outliers aside (pca)",
    ),
    embedding: inputFile("start from this embedding, as row,col,value"),
    load: inputFile("transform new frames by the embedding of a saved fit"),
    refine: off("keep the start"),
    grassmann: on("the input is any bases of subspaces"),
    eigenvectors: on(
      "the input is symmetric matrices: take their leading eigenvectors",
    ),
    vectors: on("the input is a vector a row: centre and normalise each"),
    window: number(
      "N",
      "the input is a series of rows: take a frame from each N of them",
    ),
    rank: number(
      "K",
      "with --eigenvectors or --window: the columns of a frame (1)",
    ),
    curve: number("N", "also the error for each dimension up to this"),
    reconstruct: on("give the frames that the reduced ones stand for"),
    maxIterations: number("N", "steps of refinement (5000)"),
    ...FRAME_FLAGS,
    columns: ROW_FLAGS.columns,
    except: ROW_FLAGS.except,
  },
  example: [
    "warpstat simulate frames --design mobius --count 300 --out band.csv",
    "warpstat stiefel reduce band.csv --dimension 2",
  ],
  async run({ options, input }) {
    const { reconstructFrames, reduceFrames } =
      await import("../../methods/stiefel/reduce/fit.js");
    const builders = await import("../../methods/stiefel/builders.js");
    const { eigenvectors, vectors, window } = options;
    if (
      [eigenvectors, vectors, window].filter((x) => x !== undefined).length > 1
    )
      throw new InputError(
        "Choose one of --eigenvectors, --vectors and --window.",
      );
    // A column t holds times, but T may be a variable.
    const readSeries = (): Promise<Observations> =>
      readRows(input, options, undefined, "t");
    let frames: MatricesInput;
    if (eigenvectors)
      frames = builders.eigenvectorFrames(
        await input.matrices({ symmetric: true }),
        options,
      );
    else if (window !== undefined)
      frames = builders.windowFrames((await readSeries()).rows, {
        window,
        rank: options.rank,
      });
    else if (vectors) {
      const { ids, names, rows } = await readSeries();
      frames = {
        ids,
        rowLabels: names,
        columnLabels: ["1"],
        values: builders.vectorFrames(rows),
      };
    } else frames = await input.matrices();
    const start = (await readMatrix(input, options.embedding)) ?? options.start;
    if (options.load)
      refuseFittingFlags(options, { start: 1, embedding: 1, maxIterations: 1 });
    const saved = options.load && {
      start: (await readSaved(options.load, "embedding"))
        .embedding as number[][],
      refine: false,
    };
    const result = await reduceFrames(frames, { ...options, start, ...saved });
    const reconstructed = options.reconstruct && reconstructFrames(result);
    return {
      result: { ...result, reconstructed },
      table: [
        ...frameRows(
          reconstructed || result.frames.map(({ reduced }) => reduced),
          result.frames.map(({ id }) => id),
        ),
      ],
      matrix: result.embedding,
      summary: [
        `${result.frames.length} frames reduced in ${describeRun(result.run)}. Mean squared error ${result.mse.toPrecision(6)}, from ${result.startMse.toPrecision(6)} at the start.`,
      ],
      report: async () =>
        (await import("../../report/stiefel/reduce.js")).reducedFramesReport(
          result,
        ),
    };
  },
});
