import { defineCommand } from "../command.js";
import { number, on } from "../flags.js";
import { drawsFiles } from "../sampler.js";
import {
  HAMILTONIAN_FLAGS,
  MAP_FLAG,
  readRows,
  ROW_FLAGS,
  withoutDraws,
} from "../stiefel.js";
import { describeRun } from "../summary.js";

export default defineCommand({
  name: "stiefel pca",
  summary: "Bayesian PCA, with intervals for the loadings",
  flags: {
    components: number("R", "principal components (2)"),
    ...MAP_FLAG,
    sparse: on("a horseshoe prior that shrinks loadings to zero"),
    sparseScale: number("S", "its global scale (0.01)"),
    ...HAMILTONIAN_FLAGS,
    warmup: number(
      "N",
      "iterations of each chain that are dropped (500; sparse 1000)",
    ),
    ...ROW_FLAGS,
  },
  example: [
    "warpstat simulate spiked --out rows.csv",
    "warpstat stiefel pca rows.csv --components 2 --chains 2",
  ],
  async run({ options, input }) {
    const { fitBayesianPca } =
      await import("../../methods/stiefel/models/pca.js");
    const { rows, names } = await readRows(input, options);
    const result = await fitBayesianPca(rows, { ...options, names });
    return {
      result: withoutDraws(result),
      table: result.parameters,
      summary: [
        `${rows.length} rows of ${names.length} variables in ${describeRun(result.run)}, with ${result.diagnostics.divergences} divergences.`,
      ],
      files: await drawsFiles(options.saveDraws, result.draws),
      report: async () =>
        (await import("../../report/stiefel/models.js")).bayesianPcaReport(
          result,
        ),
    };
  },
});
