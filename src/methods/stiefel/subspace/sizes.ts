/** The subspace's dimension and the groups' rank, by a threshold on singular values. */
import { listSome } from "../../../data/errors.js";
import { principalAxes } from "../../../kernels/dense/axes.js";
import type { Rows } from "../../../numerics/row-matrices.js";
import { median, range } from "../../../numerics/summaries.js";
import type { Run } from "../../../runtime/run.js";
import { checkRank, scaled } from "../geometry.js";
import type { Group } from "./prepare.js";
import type { SharedSubspaceOptions } from "./types.js";

/** Singular values above the threshold of Gavish and Donoho (2014), from their squares. */
function rankOf(squares: number[], rows: number, columns: number): number {
  const b = Math.min(rows, columns) / Math.max(rows, columns);
  const singular = range(Math.min(rows, columns)).map((j) =>
    Math.sqrt(squares[j] ?? 0),
  );
  const threshold =
    (0.56 * b ** 3 - 0.95 * b ** 2 + 1.82 * b + 1.43) * median(singular);
  return singular.filter((x) => x > Math.max(threshold, 1e-6 * singular[0]))
    .length;
}

/** The threshold assumes one noise level, so groups that are far from sharing one are scaled to it. */
function levelled(coordinates: Rows, groups: Group[]): Rows {
  const spreads = groups.map(({ spread }) => spread);
  if (Math.max(...spreads) < 2 * Math.min(...spreads)) return coordinates;
  return groups.flatMap(({ first, end, spread }) =>
    scaled(coordinates.slice(first, end), spread ** -0.5),
  );
}

/** `own` has each group's squared singular values. */
export async function sizesOf(
  run: Run,
  coordinates: Rows,
  groups: Group[],
  p: number,
  options: SharedSubspaceOptions,
): Promise<{ dimension: number; rank: number; own: number[][] }> {
  let chosen = options.dimension ?? options.start?.[0]?.length;
  if (chosen === undefined) {
    const { values } = await principalAxes(run, levelled(coordinates, groups));
    chosen = rankOf(values, coordinates.length, p);
    if (chosen === 0)
      run.warn(
        "No singular value stands out from the noise. The dimension was taken as 1.",
      );
    chosen ||= 1;
  }
  const dimension = checkRank(
    "dimension",
    chosen,
    coordinates[0].length,
    "the rank of the centred data",
  );
  const own: number[][] = [];
  for (const { first, end } of groups)
    own.push((await principalAxes(run, coordinates.slice(first, end))).values);
  const thin = groups.filter(
    (_, k) => dimension < p && !(own[k][dimension] > 1e-12 * own[k][0]),
  );
  if (thin.length > 0)
    run.warn(
      `A subspace of dimension ${dimension} can hold all the rows of group ${listSome(thin.map(({ id }) => id))}, so its noise variance may be far too low. Lower the dimension, or merge groups.`,
    );
  const counts = groups.map(({ first, end }, k) =>
    rankOf(own[k], end - first, p),
  );
  const rank = checkRank(
    "rank",
    options.rank ?? Math.min(dimension, Math.max(1, ...counts)),
    dimension,
    "the dimension",
  );
  return { dimension, rank, own };
}
