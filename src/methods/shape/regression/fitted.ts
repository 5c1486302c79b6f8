/**
 * Posterior means of configurations. The data hardly tell how a slope turns the mean, so the
 * draws of a fitted configuration can lie at any angle, and their plain average would shrink.
 */
import type { Points } from "../../../kernels/shape/points.js";
import type { Rows } from "../../../numerics/row-matrices.js";
import { range } from "../../../numerics/summaries.js";
import type { Run } from "../../../runtime/run.js";
import { addTo, combination } from "../configurations.js";
import { turnOnto } from "../superimpose.js";

/** Configurations that are turned in one batch. */
const BATCH = 5000;

/** At each row of the design, the average of the draws once each is turned onto the target. */
export async function alignedMeans(
  run: Run,
  draws: ArrayLike<number>[][],
  rows: Rows,
  target: Points,
  planar: boolean,
): Promise<Points[]> {
  const means = rows.map(() => new Float64Array(target.length));
  const total = rows.length * draws.length;
  for (let first = 0; first < total; first += BATCH) {
    const rowOf = (k: number): number => (first + k) % rows.length;
    const fitted = range(Math.min(BATCH, total - first)).map((k) =>
      combination(
        draws[Math.floor((first + k) / rows.length)],
        (j) => rows[rowOf(k)][j],
      ),
    );
    const aligned = await turnOnto(run, fitted, [target], { planar });
    aligned.forEach((points, k) =>
      addTo(means[rowOf(k)], 1 / draws.length, points),
    );
  }
  return means;
}
