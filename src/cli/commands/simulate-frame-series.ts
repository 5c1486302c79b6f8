import { toJson } from "../../io/format.js";
import { defineCommand } from "../command.js";
import { inputFile, number, on, outputFile } from "../flags.js";
import { refuseFittingFlags } from "../saved-fit.js";
import { frameRows, numbered, readStateSpace } from "../stiefel.js";

const DESIGN = {
  model: number("1|2", "1: alpha drifts; 2: beta drifts (1)"),
  responses: number("P", "columns of y (3)"),
  regressors: number("Q", "columns of x (3)"),
  rank: number("R", "columns of the frame (1)"),
  noise: number("RHO", "the variance of each error (0.1)"),
  concentration: number("D", "how closely a frame follows the last (50)"),
};

export default defineCommand({
  name: "simulate frame-series",
  summary: "Simulate a regression whose loadings are a drifting frame",
  kind: "simulation",
  flags: {
    ...DESIGN,
    independent: on("states are independent about the start frame"),
    fixedSpan: on("the frame only turns within its span"),
    times: number("T", "rows (100)"),
    lags: number("N", "lags of y among the regressors (0)"),
    load: inputFile("your own parameters, as stiefel filter takes them"),
    truth: outputFile(
      "FILE.json",
      "also write the parameters, for stiefel filter",
    ),
    path: outputFile("FILE.csv", "also write the true frames"),
  },
  example: [
    "warpstat simulate frame-series --rank 2 --concentration 500 --out series.csv",
  ],
  async run({ options }) {
    const { exampleModel, simulateFrameSeries } =
      await import("../../methods/stiefel/state-space/simulate.js");
    const { simulationOutput } = await import("../simulation.js");
    const { load } = options;
    if (load) refuseFittingFlags(options, DESIGN);
    const given = load ? await readStateSpace(load) : exampleModel(options);
    const model = {
      ...given,
      independent: options.independent ?? given.independent,
    };
    const { y, x, z, path } = simulateFrameSeries(model, options);
    const table = (): object[] =>
      y.map((row, t) => ({
        t: t + 1,
        ...numbered("y", row),
        ...numbered("x", x[t]),
        ...numbered("z", z?.[t] ?? []),
      }));
    const output = simulationOutput(options, table, [
      [options.path, () => frameRows(path)],
    ]);
    if (options.truth) output.files!.push([options.truth, toJson(model)]);
    return output;
  },
});
