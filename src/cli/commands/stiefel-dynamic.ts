import { defineCommand } from "../command.js";
import { choice, number, on, text, texts } from "../flags.js";
import { drawsFiles } from "../sampler.js";
import {
  HAMILTONIAN_FLAGS,
  labelsOf,
  readRows,
  ROW_FLAGS,
  withoutDraws,
} from "../stiefel.js";
import { describeRun } from "../summary.js";

export default defineCommand({
  name: "stiefel dynamic",
  summary: "Follow a covariance's axes and eigenvalues over periods",
  flags: {
    time: text("COL", "the column of periods (period)"),
    rank: number("R", "factors (1)"),
    prior: choice(
      ["ar", "log-ar", "trend", "mixture"],
      "how eigenvalues move (ar)",
    ),
    priorMean: number("W", "of the prior on ab[1] (100 times the variables)"),
    betas: on("also market betas, their dispersion and the volatility"),
    at: texts("PERIODS", "also the covariance matrices of these periods"),
    bands: choice(
      ["quantiles", "normal"],
      "of loadings; normal stores no draws of them (normal if over 256 MB)",
    ),
    window: number(
      "N",
      "periods on each side of the moving-window baseline (2)",
    ),
    ...HAMILTONIAN_FLAGS,
    warmup: number("N", "iterations of each chain that are dropped (500)"),
    draws: number("N", "draws kept from each chain (500)"),
    maxDepth: number("D", "NUTS takes at most 2^D steps a draw (8)"),
    ...ROW_FLAGS,
  },
  example: [
    "warpstat simulate spiked --design dynamic --spikes 20 --variables 6 --out periods.csv",
    "warpstat stiefel dynamic periods.csv --chains 2 --warmup 200 --draws 200",
  ],
  async run({ options, input }) {
    const { fitDynamicCovariance } =
      await import("../../methods/stiefel/models/dynamic.js");
    const { time: period = "period" } = options;
    const data = await readRows(input, options, period);
    const periods = await labelsOf(input, data, period, "time");
    const result = await fitDynamicCovariance(data.rows, {
      ...options,
      periods,
      names: data.names,
    });
    return {
      result: withoutDraws(result),
      table: result.parameters,
      summary: [
        `${result.periods.length} periods of ${data.names.length} variables in ${describeRun(result.run)}, with ${result.diagnostics.divergences} divergences.`,
      ],
      files: await drawsFiles(options.saveDraws, result.draws),
      report: async () =>
        (
          await import("../../report/stiefel/dynamic.js")
        ).dynamicCovarianceReport(result),
    };
  },
});
