import { textsIn } from "../../data/table.js";
import { defineCommand } from "../command.js";
import {
  choice,
  inputFile,
  LEVEL_FLAG,
  number,
  on,
  text,
  texts,
} from "../flags.js";
import { drawsFiles, SAMPLER_FLAGS } from "../sampler.js";
import {
  FRAME_FLAGS,
  LABEL_FLAG,
  readMatrix,
  withoutDraws,
} from "../stiefel.js";
import { describeRun } from "../summary.js";

export default defineCommand({
  name: "stiefel langevin",
  summary: "Fit the matrix Langevin (von Mises-Fisher) law to frames",
  flags: {
    prior: choice(
      ["flat", "empirical", "belief"],
      "where the prior is centred (flat)",
    ),
    belief: inputFile("the F that the prior believes in, as row,col,value"),
    strength: number(
      "NU",
      "the prior's worth in frames (1; empirical: 1% of them)",
    ),
    independent: on("independent priors on M, d and V"),
    frameStrength: number(
      "K",
      "with --independent: the concentration of M and V (the strength)",
    ),
    priorOnly: on("draw from the prior"),
    modeOnly: on("skip the sampler"),
    constant: choice(
      ["series", "laplace"],
      "the normalising constant (series)",
    ),
    group: text("COL", "also fit each group of this column"),
    compare: texts("A,B", "the Bayes factor that two groups share one F"),
    comparisonPrior: choice(
      ["shared", "own"],
      "centre it on the pooled mean, or each fit on its own (shared)",
    ),
    comparisonStrength: number(
      "NU",
      "that prior's worth in frames (1; own: 1% of them)",
    ),
    ...SAMPLER_FLAGS,
    warmup: number("N", "iterations of each chain that are dropped (500)"),
    draws: number("N", "draws kept from each chain (2000)"),
    ...LEVEL_FLAG,
    ...LABEL_FLAG,
    ...FRAME_FLAGS,
  },
  example: [
    "warpstat simulate frames --concentration 12,5 --out frames.csv",
    "warpstat stiefel langevin frames.csv --draws 500",
  ],
  async run({ options, input }) {
    const { fitLangevin } =
      await import("../../methods/stiefel/langevin/fit.js");
    const frames = await input.matrices();
    const groups = options.group
      ? textsIn(await input.covariatesOf(frames.ids), options.group, "group")
      : undefined;
    const belief = await readMatrix(input, options.belief);
    const result = await fitLangevin(frames, { ...options, groups, belief });
    const { mode, bayesFactor } = result;
    const rowsOf = (
      fit: (typeof result.groups)[0] | typeof result,
    ): object[] =>
      options.modeOnly
        ? fit.mode.f.flatMap((row, i) =>
            row.map((x, j) => ({ name: `f[${i + 1},${j + 1}]`, mode: x })),
          )
        : fit.parameters;
    return {
      result: {
        ...withoutDraws(result),
        groups: result.groups.map(withoutDraws),
      },
      table: groups
        ? result.groups.flatMap((each) =>
            rowsOf(each).map((row) => ({ group: each.id, ...row })),
          )
        : rowsOf(result),
      summary: [
        `${result.count} frames, ${result.prior} prior, in ${describeRun(result.run)}. The mode has d = ${mode.d.map((d) => d.toPrecision(5)).join(", ")}.`,
        ...(bayesFactor
          ? [
              `log B01 = ${bayesFactor.logB01.toFixed(2)} (positive favours one F), under the ${bayesFactor.prior.kind} prior of strength ${bayesFactor.prior.strength.join(", ")}.`,
            ]
          : []),
      ],
      files: await drawsFiles(options.saveDraws, result.draws),
      report: async () =>
        (await import("../../report/stiefel/laws.js")).langevinReport(result),
    };
  },
});
