import { InputError } from "../../data/errors.js";
import { observationsIn } from "../../data/observations.js";
import { rowsBySubject } from "../../data/subject-ids.js";
import { findColumn, numbersIn } from "../../data/table.js";
import type {
  FilteredFrames,
  FrameFilterOptions,
} from "../../methods/stiefel/state-space/filter.js";
import type { FrameSeries } from "../../methods/stiefel/state-space/model.js";
import type { Rows } from "../../numerics/row-matrices.js";
import { mean } from "../../numerics/summaries.js";
import { defineCommand } from "../command.js";
import {
  COLUMN_FLAGS,
  inputFile,
  LEVEL_FLAG,
  number,
  numbers,
  on,
  texts,
} from "../flags.js";
import { CHAIN_FLAGS } from "../sampler.js";
import { readStateSpace } from "../stiefel.js";
import { refuseFittingFlags } from "../saved-fit.js";
import { describeRun } from "../summary.js";

async function scoresOf(
  fit: FilteredFrames,
  series: FrameSeries,
  path: Rows[],
): Promise<{ completeLogLik: number; distances: number[] }> {
  const { completeLogLikelihood } =
    await import("../../methods/stiefel/state-space/model.js");
  const { frameDistance } = await import("../../methods/stiefel/geometry.js");
  return {
    completeLogLik: completeLogLikelihood(series, fit, path),
    distances: fit.series[0].steps.map(({ mode }, t) =>
      frameDistance(mode, path[t]),
    ),
  };
}

export default defineCommand({
  name: "stiefel filter",
  summary: "Filter and smooth a regression whose loadings are a drifting frame",
  flags: {
    model: number("1|2", "1: alpha drifts; 2: beta drifts (1)"),
    independent: on("states are independent about the start frame"),
    load: inputFile(
      "a saved fit, or JSON with beta or alpha, U0, Omega, D and B (plug-in values)",
    ),
    rank: number("R", "of the plug-in regression (1)"),
    concentration: numbers(
      "D,...",
      "how closely each column follows the last (100)",
    ),
    y: texts("COLS", "responses (y1, y2, ...)"),
    x: texts("COLS", "regressors of reduced rank (x1, x2, ...)"),
    z: texts("COLS", "further regressors (z1, z2, ...)"),
    smooth: on("also draw whole paths, for intervals"),
    path: inputFile("known frames, an id a time, to score the filter by"),
    ...CHAIN_FLAGS,
    warmup: number("N", "iterations of each chain that are dropped (500)"),
    thin: number("N", "iterations for each kept draw (5)"),
    ...LEVEL_FLAG,
    id: COLUMN_FLAGS.id,
    time: COLUMN_FLAGS.time,
  },
  example: [
    "warpstat simulate frame-series --times 40 --out series.csv --truth model.json",
    "warpstat stiefel filter series.csv --load model.json",
  ],
  async run({ options, input }) {
    const { filterFrames } =
      await import("../../methods/stiefel/state-space/filter.js");
    const table = await input.table();
    const [y, x, z] = (["y", "x", "z"] as const).map((letter) => {
      const columns =
        options[letter] ??
        table.names.filter((name) =>
          new RegExp(`^${letter}\\d*$`, "i").test(name),
        );
      if (columns.length > 0)
        return observationsIn(table, { columns, option: letter }).rows;
      if (letter === "z") return undefined;
      throw new InputError(
        `${table.source} has no columns ${letter}1, ${letter}2, ... Name them with --${letter}.`,
      );
    });
    const has = (name: string): boolean => findColumn(table.names, name) >= 0;
    const t =
      options.time || has("t")
        ? numbersIn(table, options.time ?? "t", "time")
        : y!.map((_, i) => i + 1);
    const named = [options.time, options.y, options.x, options.z].flat();
    const members = [...rowsBySubject(table, { ...input.options, named })];
    const series = members.map(([id, rows]) => {
      rows.sort((a, b) => t[a] - t[b]);
      return {
        id,
        y: rows.map((i) => y![i]),
        x: rows.map((i) => x![i]),
        z: z && rows.map((i) => z[i]),
      };
    });
    if (options.load) refuseFittingFlags(options, { rank: 1 });
    const given = options.load ? await readStateSpace(options.load) : {};
    if (options.path && series.length > 1)
      throw new InputError(`--path needs one series, not ${series.length}.`);
    const path = options.path && (await input.matrices({}, options.path));
    const result = await filterFrames(series, {
      ...given,
      ...(options as FrameFilterOptions),
    });
    const scores = path && (await scoresOf(result, series[0], path.values));
    return {
      result: { ...result, ...scores },
      table: result.series.flatMap(({ id, steps, smoothed }, k) =>
        steps.flatMap(({ mode }, at) =>
          mode.flatMap((row, i) =>
            row.map((value, j) => ({
              id,
              t: t[members[k][1][at]],
              row: i + 1,
              col: j + 1,
              mode: value,
              ...(smoothed && {
                mean: smoothed[at].mean[i][j],
                low: smoothed[at].low[i][j],
                high: smoothed[at].high[i][j],
              }),
            })),
          ),
        ),
      ),
      summary: [
        `${series.length} series filtered in ${describeRun(result.run)}.`,
        ...(scores
          ? [
              `Mean distance from the path ${mean(scores.distances).toPrecision(3)}; complete-data log-likelihood ${scores.completeLogLik.toFixed(3)}.`,
            ]
          : []),
      ],
      report: async () =>
        (await import("../../report/stiefel/filter.js")).filteredFramesReport(
          result,
        ),
    };
  },
});
