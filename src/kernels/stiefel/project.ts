/** Batched polar factors of alpha'y: shaders/stiefel/project.wesl. */
import shader from "../../../shaders/stiefel/project.wesl";
import { matrixOf, type Rows } from "../../numerics/row-matrices.js";
import { keep, reals } from "../../runtime/job.js";
import type { Run } from "../../runtime/run.js";
import { runJob } from "../../runtime/scheduler.js";
import { carefulPrecision } from "../dense/product.js";

export interface Projection {
  /** The mean of y yhat', and of the nuclear norm of alpha'y. */
  gradient: Rows;
  nuclearNorm: number;
  /** Only on request. */
  frames: { reduced: Rows; squaredResidual: number; smallest: number }[];
}

const program = { shader };

export function projectorOf(
  run: Run,
  frames: Rows[],
): (alpha: Rows, detail?: boolean) => Promise<Projection> {
  const [m, rows, k] = [frames.length, frames[0].length, frames[0][0].length];
  const packed = new Float64Array(m * rows * k);
  frames.forEach((frame, f) =>
    frame.forEach((row, i) =>
      row.forEach((x, c) => (packed[(f * k + c) * rows + i] = x)),
    ),
  );
  const data = keep(packed);
  const chunk = Math.ceil(Math.sqrt(m));
  const threads = Math.ceil(m / chunk);
  return async (alpha, detail = false) => {
    const n = alpha[0].length;
    const [size, width] = [rows * n, n * k + 2];
    const share = size + 1 + 3 * n * k + rows + k * k;
    const cost = chunk * k * (6 * size + 50 * n * k);
    const total = new Float64Array(size + 1);
    const found: Projection["frames"] = [];
    const job: Parameters<typeof runJob>[1] = {
      name: "projecting",
      program,
      items: 1,
      cost: threads * cost,
      bytes: 4 * (threads * (share + size) + m * width),
      tile(_first, _count, precision) {
        const work = reals(precision, size + threads * share);
        alpha.forEach((row, i) =>
          row.forEach((x, j) => (work[j * rows + i] = x)),
        );
        return {
          buffers: {
            data,
            work,
            sums: threads * (size + 1),
            reduced: detail ? m * width : 4,
          },
          uniforms: {
            rows,
            k,
            n,
            frames: m,
            chunk,
            share,
            detail: Number(detail),
          },
          stages: [{ entry: "project", count: threads, each: "thread", cost }],
          read: detail ? ["sums", "reduced"] : ["sums"],
        };
      },
      collect(_first, _count, { sums, reduced }) {
        for (let t = 0; t < threads; t++)
          for (let i = 0; i <= size; i++)
            total[i] += sums[t * (size + 1) + i] / m;
        for (let at = 0; detail && at < m * width; at += width)
          found.push({
            reduced: matrixOf(n, k, (j, c) => reduced[at + c * n + j]),
            squaredResidual: reduced[at + n * k],
            smallest: reduced[at + n * k + 1],
          });
      },
    };
    await run.quietly(() => runJob(run, job, carefulPrecision(run)));
    const gradient = matrixOf(rows, n, (i, j) => total[j * rows + i]);
    return { gradient, nuclearNorm: total[size], frames: found };
  };
}
