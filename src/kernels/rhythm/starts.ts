/** Grid starts for the extended cosinor: shaders/rhythm/starts.wesl. */
import shader from "../../../shaders/rhythm/starts.wesl";
import { TWO_PI } from "../../numerics/angles.js";
import { range } from "../../numerics/summaries.js";
import { type Job, keep, reals } from "../../runtime/job.js";
import type { Run } from "../../runtime/run.js";
import { runJob } from "../../runtime/scheduler.js";

export const COARSE_BINS = 48;
const BETAS = [2, 8, 32, 128];
/** Half-widths of the active phase: every quarter of an hour in a day. */
const ALPHAS = range(47).map((k) => Math.cos((TWO_PI * (k + 1)) / 96));
const DAY_LENGTH = 1 + 2 * COARSE_BINS;
const CELL_LENGTH = 20;

/** Peaks lie on the edges of bins, so bin d is d + 1/2 bins from the peak. */
const shapes = keep(
  Float64Array.from(
    ALPHAS.flatMap((alpha) =>
      range(COARSE_BINS / 2).flatMap((d) => {
        const cos = Math.cos((TWO_PI * (d + 0.5)) / COARSE_BINS);
        // Tails are cut where their squares would be subnormal in f32.
        return BETAS.map((beta) =>
          Math.max(1e-12, 1 / (1 + Math.exp(-beta * (cos - alpha)))),
        );
      }),
    ),
  ),
);

export interface CoarseDay {
  leastMinimum: number;
  n: number;
  /** Each bin's epochs, and the mean of their centred values. */
  count: Float64Array;
  mean: Float64Array;
}

/** For each day and beta: minimum, amplitude, alpha, log beta, peak in radians. */
export async function searchStarts(
  run: Run,
  days: CoarseDay[],
): Promise<number[][][]> {
  const starts = Array<number[][]>(days.length);
  const job: Job = {
    name: "finding starts",
    program: {
      shader,
      constants: { BINS: `${COARSE_BINS}u`, WIDTHS: `${ALPHAS.length}u` },
    },
    items: days.length,
    cost: 3 * shapes.data.length * COARSE_BINS,
    bytes: 4 * DAY_LENGTH,
    tile(first, count, precision) {
      const packed = reals(precision, count * DAY_LENGTH);
      days.slice(first, first + count).forEach((day, i) => {
        packed[i * DAY_LENGTH] = Math.max(day.leastMinimum, -1e6);
        for (let b = 0, at = i * DAY_LENGTH + 1; b < COARSE_BINS; b++, at++) {
          packed[at] = day.count[b] / day.n;
          packed[at + COARSE_BINS] = (day.count[b] * day.mean[b]) / day.n;
        }
      });
      return {
        buffers: { days: packed, shapes, cells: count * CELL_LENGTH },
        stages: [{ entry: "search", count }],
        read: ["cells"],
      };
    },
    collect(first, count, { cells }) {
      for (let i = 0; i < count; i++) {
        starts[first + i] = BETAS.map((beta, lane) => {
          const field = (k: number): number =>
            cells[i * CELL_LENGTH + 4 * k + lane];
          const peak = (TWO_PI * field(4)) / COARSE_BINS;
          return [field(1), field(2), ALPHAS[field(3)], Math.log(beta), peak];
        });
      }
    },
  };
  await runJob(run, job);
  return starts;
}
