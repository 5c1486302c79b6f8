import { InputError } from "../../data/errors.js";
import { defineCommand } from "../command.js";
import {
  choice,
  inputFile,
  LEVEL_FLAG,
  number,
  numbers,
  off,
  on,
  text,
  texts,
} from "../flags.js";
import { CHAIN_FLAGS } from "../sampler.js";
import {
  LABEL_FLAG,
  labelsOf,
  readMatrix,
  readRows,
  ROW_FLAGS,
} from "../stiefel.js";
import { describeRun } from "../summary.js";

export default defineCommand({
  name: "stiefel subspace",
  summary: "Compare groups' covariances within a subspace that they share",
  flags: {
    group: text("COL", "the column of groups (group)"),
    dimension: number("S", "of the subspace (by the singular values)"),
    rank: number("R", "spikes in each group (by the singular values)"),
    centerRows: on("also subtract each row's mean"),
    df: numbers("N,...", "of each group's residuals (its rows)"),
    pool: on("the baseline with one covariance for all groups"),
    start: inputFile("a starting basis, as row,col,value"),
    starts: number("N", "all but the first are random (1)"),
    maxIterations: number("N", "EM steps (5000)"),
    curve: number("S", "goodness of fit for each dimension up to this"),
    sample: off("skip the Gibbs sampler"),
    view: texts("A[,B]", "view one group, or contrast two (the mean of all)"),
    regionAxis: choice(
      ["ratio", "first"],
      "regions show the log eigenvalue ratio, or the first eigenvalue",
    ),
    classify: inputFile("new rows, to give their group probabilities"),
    truth: inputFile("each group's true frame, to score a simulation"),
    spikes: numbers(
      "L,...",
      "with --truth: its eigenvalues above a noise of 1",
    ),
    ...CHAIN_FLAGS,
    warmup: number("N", "iterations of each chain that are dropped (200)"),
    ...LEVEL_FLAG,
    ...LABEL_FLAG,
    ...ROW_FLAGS,
  },
  example: [
    "warpstat simulate spiked --design shared --variables 30 --group-count 3 --out groups.csv",
    "warpstat stiefel subspace groups.csv --group group --draws 500",
  ],
  async run({ options, input }) {
    const { fitSharedSubspace } =
      await import("../../methods/stiefel/subspace/fit.js");
    const { classifyRows } =
      await import("../../methods/stiefel/subspace/classify.js");
    const { group = "group" } = options;
    const data = await readRows(input, options, group);
    const groups = await labelsOf(input, data, group, "group");
    const start = await readMatrix(input, options.start);
    const { spikes } = options;
    if (!options.truth !== !spikes)
      throw new InputError("--truth and --spikes must be given together.");
    const truth = options.truth && (await input.matrices({}, options.truth));
    const fresh = options.classify
      ? await input.observations({ columns: data.names }, options.classify)
      : undefined;
    const result = await fitSharedSubspace(data.rows, {
      ...options,
      groups,
      start,
      names: data.names,
    });
    const membership =
      fresh &&
      classifyRows(result, fresh.rows).map((row, i) => ({
        id: fresh.ids[i],
        ...Object.fromEntries(
          row.map((x, k) => [`p(${result.groups[k].id})`, x]),
        ),
      }));
    const { scoreSubspace } =
      await import("../../methods/stiefel/subspace/score.js");
    const scores = truth ? scoreSubspace(result, truth, spikes!) : undefined;
    return {
      result: { ...result, membership, scores },
      table:
        membership ??
        scores ??
        result.groups.map(({ id, df, noiseVariance, gamma, correct }) => ({
          id,
          df,
          noiseVariance,
          gamma,
          correct,
        })),
      matrix: result.basis,
      summary: [
        `${result.groups.length} groups share ${result.dimension} of ${data.names.length} dimensions, with rank ${result.rank} each, in ${describeRun(result.run)}.`,
      ],
      report: async () =>
        (await import("../../report/stiefel/subspace.js")).sharedSubspaceReport(
          result,
        ),
    };
  },
});
