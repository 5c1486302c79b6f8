/** Sets outlying frames aside before a reduction. */
import { InputError } from "../../../data/errors.js";
import { principalAxes } from "../../../kernels/dense/axes.js";
import { projectorOf } from "../../../kernels/stiefel/project.js";
import { Random, streamKey } from "../../../numerics/random.js";
import { type Rows, transpose } from "../../../numerics/row-matrices.js";
import { mean, range } from "../../../numerics/summaries.js";
import type { Run } from "../../../runtime/run.js";
import { leadingFrame } from "../axes.js";

/** Algorithm A.1: the frames that remain. */
export async function screen(
  run: Run,
  frames: Rows[],
  n: number,
): Promise<number[]> {
  const random = new Random(streamKey(run.seed, "screen"));
  for (let kept = range(frames.length); ;) {
    if (kept.length < Math.max(n, frames.length / 2))
      throw new InputError(
        `Screening left ${kept.length} of ${frames.length} frames. It needs half of them, and at least ${n}.`,
      );
    const some = random.shuffled(kept).slice(0, Math.ceil(0.99 * kept.length));
    const alpha = leadingFrame(
      await principalAxes(
        run,
        some.flatMap((i) => transpose(frames[i])),
      ),
      n,
    );
    const found = await projectorOf(
      run,
      kept.map((i) => frames[i]),
    )(alpha, true);
    const distances = found.frames.map((each) =>
      Math.sqrt(each.squaredResidual),
    );
    const centre = mean(distances);
    const limit =
      centre +
      3 * Math.sqrt(mean(distances.map((x) => (x - centre) ** 2))) +
      1e-6;
    const next = kept.filter((_, i) => distances[i] <= limit);
    if (next.length === kept.length) return kept;
    kept = next;
  }
}
