/** The data pass of binary functional PCA: shaders/register/moments.wesl. */
import shader from "../../../shaders/register/moments.wesl";
import { type Job, keep, type Kept, reals } from "../../runtime/job.js";
import type { Run } from "../../runtime/run.js";
import { runJob } from "../../runtime/scheduler.js";
import { quadsIn } from "../packing.js";

/** Coefficients of a product of two cubics. */
export const TERMS = 7;

/**
 * `pieces` holds local times, subject after subject and interval after interval;
 * they stay on the device. The function takes the polynomial xi^2 of each piece
 * and gives its weighted moments, and the sum of all the log normalisers.
 */
export function momentPass(
  run: Run,
  pieces: Float64Array[],
  intervals: number,
): (
  squares: Float64Array,
) => Promise<{ moments: Float64Array; normaliser: number }> {
  const { precision } = run;
  const starts = [0];
  for (const { length } of pieces)
    starts.push(starts.at(-1)! + quadsIn(length));
  const quadsOf = (item: number): number =>
    starts[(item + 1) * intervals] - starts[item * intervals];
  const resident = new Map<
    number,
    { end: number; starts: Kept; times: Kept }
  >();
  const upload = (
    first: number,
    end: number,
  ): { starts: Kept; times: Kept } => {
    if (resident.get(first)?.end !== end) {
      const own = Uint32Array.from(
        starts.slice(first, end + 1),
        (at) => at - starts[first],
      );
      const times = reals(precision, 4 * own.at(-1)!).fill(2);
      for (let k = first; k < end; k++)
        times.set(pieces[k], 4 * own[k - first]);
      for (const [from, old] of resident)
        if (from < end && old.end > first) resident.delete(from);
      resident.set(first, { end, starts: keep(own), times: keep(times) });
    }
    return resident.get(first)!;
  };
  const program = { shader, constants: { INTERVALS: `${intervals}u` } };

  return async (squares) => {
    const moments = new Float64Array(squares.length);
    const normalisers = new Float64Array(pieces.length);
    const job: Job = {
      name: "components",
      program,
      items: pieces.length / intervals,
      cost: (item) => 300 * quadsOf(item),
      bytes: (item) => 16 * quadsOf(item) + 64 * intervals,
      tile(item, count) {
        const [first, end] = [item * intervals, (item + count) * intervals];
        const own = reals(precision, TERMS * (end - first));
        own.set(squares.subarray(TERMS * first, TERMS * end));
        const { starts, times } = upload(first, end);
        return {
          buffers: { starts, times, squares: own, moments: 8 * (end - first) },
          stages: [{ entry: "main", count, cost: 300 * quadsOf(item) }],
          read: ["moments"],
        };
      },
      collect(item, count, { moments: sums }) {
        for (let k = 0; k < count * intervals; k++) {
          const piece = item * intervals + k;
          for (let m = 0; m < TERMS; m++)
            moments[TERMS * piece + m] = sums[8 * k + m];
          normalisers[piece] = sums[8 * k + TERMS];
        }
      },
    };
    await run.quietly(() => runJob(run, job, precision));
    return { moments, normaliser: normalisers.reduce((a, b) => a + b) };
  };
}
