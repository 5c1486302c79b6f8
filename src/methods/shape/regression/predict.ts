/** Predicted configurations along a covariate (sections 4.2 and 4.3). */
import { encodeRows } from "../../../data/design.js";
import { badOption, checkNumber } from "../../../data/options.js";
import {
  numbersIn,
  requireColumn,
  type Table,
  toTable,
} from "../../../data/table.js";
import { type Points, sizeOf } from "../../../kernels/shape/points.js";
import { evenGrid } from "../../../numerics/interpolation.js";
import { mean, sorted } from "../../../numerics/summaries.js";
import type { Run } from "../../../runtime/run.js";
import { summariseDraws } from "../../mcmc/summary.js";
import { combination, rowsOf } from "../configurations.js";
import { alignedMeans } from "./fitted.js";
import type { Frame } from "./frame.js";
import type { Model } from "./model.js";
import type { ShapePrediction, ShapeRegressionOptions } from "./types.js";

export interface Path {
  along: string | null;
  covariates: Record<string, unknown>[];
  /** Centred rows of the design. */
  rows: number[][];
}

/** Rows to predict by default, where all covariates are categorical. */
const MOST_LEVELS = 24;

/** Other covariates stay at their mean, or at their first level. With no path, levels are crossed. */
export function pathOf(
  { given, termMeans }: Model,
  table: Table,
  options: ShapeRegressionOptions,
): Path {
  const factors = given.columns.flatMap((column) => column.factors);
  const numeric = factors
    .filter(({ levels }) => !levels)
    .map(({ column }) => column);
  const along = options.predict ? null : (options.along ?? numeric[0] ?? null);
  if (along !== null && !numeric.includes(along))
    throw badOption("along", along, "a numeric covariate of the formula");
  const held = Object.fromEntries(
    factors.map(({ column, levels }) => [
      column,
      levels?.[0] ?? mean(numbersIn(table, column)),
    ]),
  );
  const levelsOf = new Map(
    factors.map(({ column, levels }) => [column, levels ?? []]),
  );
  let wanted =
    options.predict ??
    [...levelsOf].reduce(
      (rows, [column, levels]) =>
        rows
          .flatMap((row) =>
            levels.map((level) => ({ ...row, [column]: level })),
          )
          .slice(0, MOST_LEVELS),
      [held],
    );
  if (along !== null) {
    const seen = sorted(numbersIn(table, along));
    const values = options.at ?? evenGrid(seen[0], seen.at(-1)!, 9);
    wanted = values.map((x) => ({ ...held, [along]: checkNumber("at", x) }));
  }
  if (factors.length === 0) return { along, covariates: [{}], rows: [[1]] };
  const points = toTable(wanted, "the rows to predict");
  const rows = encodeRows(given.columns, points).map((row) =>
    row.map((x, j) => x - termMeans[j]),
  );
  const covariates = rows.map((_, r) =>
    Object.fromEntries(
      Object.keys(held).map((name) => [
        name,
        points.columns[requireColumn(points, name)][r],
      ]),
    ),
  );
  return { along, covariates, rows };
}

/** `draws[chain][draw][term]` is a centred configuration. */
export async function predictionsOf(
  run: Run,
  frame: Frame,
  labels: string[],
  path: Path,
  draws: Points[][][],
  level: number,
): Promise<ShapePrediction[]> {
  const aligned = await alignedMeans(
    run,
    draws.flat(),
    path.rows,
    frame.mean,
    frame.dimension === 2,
  );
  return path.rows.map((row, r) => {
    const fitted = draws.map((chain) =>
      chain.map((beta) => combination(beta, (j) => row[j])),
    );
    const measure = (of: (x: Points) => number): Float64Array[] =>
      fitted.map((chain) => Float64Array.from(chain.map(of)));
    const lengths = labels
      .slice(1)
      .map((label, l) => [
        `distance[${labels[0]},${label}]`,
        measure((x) =>
          Math.hypot(
            x[3 * l + 3] - x[0],
            x[3 * l + 4] - x[1],
            x[3 * l + 5] - x[2],
          ),
        ),
      ]);
    const [centroidSize, ...distances] = summariseDraws(
      { centroidSize: measure(sizeOf), ...Object.fromEntries(lengths) },
      { level },
    );
    return {
      covariates: path.covariates[r],
      points: rowsOf(aligned[r], frame.dimension),
      centroidSize,
      distances,
    };
  });
}
