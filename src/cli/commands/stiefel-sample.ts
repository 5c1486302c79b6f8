import { InputError } from "../../data/errors.js";
import { transpose } from "../../numerics/row-matrices.js";
import { defineCommand } from "../command.js";
import {
  choice,
  inputFile,
  number,
  numbers,
  on,
  text,
  texts,
} from "../flags.js";
import { drawsFiles } from "../sampler.js";
import {
  HAMILTONIAN_FLAGS,
  MAP_FLAG,
  namedEntries,
  withoutDraws,
} from "../stiefel.js";
import { describeRun } from "../summary.js";

export default defineCommand({
  name: "stiefel sample",
  summary: "Sample or maximise your own log density of a frame y",
  kind: "calculation",
  flags: {
    rows: number("N", "of the frame (3)"),
    columns: number("P", "of the frame (1)"),
    density: text(
      "FORMULA",
      "in y[i,j], or the angles theta[i,j] (0: uniform)",
    ),
    likelihood: text("FORMULA", "added for each row of --data, in its columns"),
    data: inputFile("a table of numbers"),
    real: texts("NAMES", "further parameters, with flat priors"),
    positive: texts("NAMES", "the same, above 0"),
    flip: numbers("J,...", "columns whose signs may change (a square's last)"),
    determinant: choice(["1", "-1"], "hold a square frame to one (both)"),
    ...MAP_FLAG,
    epsilon: number("E", "Givens angles stop this far from the poles (1e-5)"),
    maximise: on("find the mode instead"),
    starts: number("N", "with --maximise (8)"),
    maxIterations: number("N", "with --maximise (1000)"),
    ...HAMILTONIAN_FLAGS,
    targetAcceptance: number("P", "what NUTS tunes its step size to (0.9)"),
  },
  example: [
    'warpstat stiefel sample --rows 2 --columns 2 --density "2*y[1,1] + y[2,2]" --chains 2',
  ],
  async run({ options, input }) {
    const { formulaModel } = await import("../../methods/stiefel/formula.js");
    const { rows = 3, columns = 1, flip } = options;
    if (!options.data !== !options.likelihood)
      throw new InputError("--data and --likelihood must be given together.");
    if (options.determinant && (rows !== columns || flip))
      throw new InputError(
        "--determinant needs a square frame, and no --flip.",
      );
    if (options.maximise && (flip || options.saveDraws))
      throw new InputError("--maximise takes no --flip or --save-draws.");
    const table = options.data
      ? await input.observations({}, options.data)
      : { names: [], rows: [[]] };
    const data = Object.fromEntries(
      transpose(table.rows).map((column, j) => [table.names[j], column]),
    );
    const modelWith = (sign: string): ReturnType<typeof formulaModel> =>
      formulaModel(
        { ...options, rows, columns, determinant: Number(sign) as 1 | -1 },
        table.names,
      );
    const model = modelWith(options.determinant ?? "1");
    const hasFrame = "y" in model.parameters;
    if (flip && !hasFrame)
      throw new InputError("--flip cannot go with a formula in theta.");
    const hasBothSigns = hasFrame && rows === columns && !options.determinant;
    const common = { targetAcceptance: 0.9, ...options, columns: flip };

    if (options.maximise) {
      const { maximiseDensity } =
        await import("../../methods/stiefel/maximise.js");
      let result = await maximiseDensity(model, data, common);
      if (hasBothSigns) {
        const other = await maximiseDensity(modelWith("-1"), data, common);
        if (other.logDensity > result.logDensity) result = other;
      }
      return {
        result,
        table: Object.entries(result.estimates).flatMap(([name, x]) =>
          namedEntries(name, x),
        ),
        summary: [`Log density ${result.logDensity.toPrecision(8)}.`],
      };
    }
    const { sample } = await import("../../methods/mcmc/sample.js");
    const { sampleWithFlips } = await import("../../methods/stiefel/flips.js");
    const result =
      flip || hasBothSigns
        ? await sampleWithFlips(model, data, { ...common, frame: "y" })
        : await sample(model, data, common);
    if (result.status === "failed") throw new InputError(result.warnings[0]);
    return {
      result: withoutDraws(result),
      table: result.parameters,
      summary: [`Sampled in ${describeRun(result.run)}.`],
      files: await drawsFiles(options.saveDraws, result.draws),
    };
  },
});
