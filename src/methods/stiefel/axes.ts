/** Frames and compressed rows from principal axes. */
import { type Axes, principalAxes } from "../../kernels/dense/axes.js";
import { Random, streamKey } from "../../numerics/random.js";
import { type Rows, transpose } from "../../numerics/row-matrices.js";
import { range } from "../../numerics/summaries.js";
import type { Run } from "../../runtime/run.js";
import { orthonormalised } from "./geometry.js";

/** The first axes as a frame. Beyond the rank, any directions complete it. */
export function leadingFrame({ axis, length }: Axes, count: number): Rows {
  const random = new Random(streamKey(0, "completion"));
  return orthonormalised(
    transpose(
      range(count).map(
        (j) => axis(j) ?? range(length).map(() => random.normal()),
      ),
    ),
  );
}

/** At most as many rows as columns, with the same Y'Y. */
export async function compressed(run: Run, rows: Rows): Promise<Rows> {
  if (rows.length <= rows[0].length) return rows;
  const { values, axis } = await principalAxes(run, rows);
  return values.map((value, j) => axis(j)!.map((x) => x * Math.sqrt(value)));
}

export function centred(rows: Rows, means: number[]): Rows {
  return rows.map((row) => {
    const rest = row.slice();
    for (let j = 0; j < rest.length; j++) rest[j] -= means[j];
    return rest;
  });
}
