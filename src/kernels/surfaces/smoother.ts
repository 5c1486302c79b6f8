/** Batches of local linear smooths: shaders/surfaces/smoother.wesl. */
import shader from "../../../shaders/surfaces/smoother.wesl";
import { reals } from "../../runtime/job.js";
import type { Run } from "../../runtime/run.js";
import { runJob } from "../../runtime/scheduler.js";
import type { Shape, Sums } from "./pool.js";

export const KERNELS = ["epanechnikov", "gaussian"] as const;
export type Kernel = (typeof KERNELS)[number];

/** In grid steps: half-widths of the window, or the Gaussian's standard deviations. */
export type Bandwidths = [t: number, s: number];

export interface Smoothed {
  fit: Float64Array;
  /** Nodes whose window held no plane. */
  widened: number;
  /** Those of them that no window helped, which got a weighted mean. */
  averaged: number;
}

const program = { shader };

export async function smoothAll(
  run: Run,
  [rows, columns]: Shape,
  problems: (Sums & { bandwidths: Bandwidths })[],
  kernel: Kernel = "epanechnikov",
): Promise<Smoothed[]> {
  const nodes = rows * columns;
  const results = new Array<Smoothed>(problems.length);
  const cost = 20 * (rows + columns);
  await runJob(run, {
    name: "smoothing",
    program,
    items: problems.length,
    cost: nodes * cost,
    bytes: 48 * nodes,
    tile(first, count, precision) {
      const sums = reals(precision, 2 * nodes * count);
      const bandwidths = reals(precision, 2 * count);
      for (let p = 0; p < count; p++) {
        const { z, w } = problems[first + p];
        bandwidths.set(problems[first + p].bandwidths, 2 * p);
        for (let i = 0; i < nodes; i++) {
          sums[2 * (p * nodes + i)] = z[i];
          sums[2 * (p * nodes + i) + 1] = w[i];
        }
      }
      const all = nodes * count;
      return {
        buffers: { sums, bandwidths, partial: 8 * all, fits: 2 * all },
        uniforms: { rows, columns, isGaussian: Number(kernel === "gaussian") },
        stages: ["sumColumns", "fitPlanes"].map((entry) => ({
          entry,
          count: all,
          each: "thread",
          cost,
        })),
        read: ["fits"],
      };
    },
    collect(first, count, { fits }) {
      for (let p = 0; p < count; p++) {
        const own = { fit: new Float64Array(nodes), widened: 0, averaged: 0 };
        for (let i = 0, at = 2 * p * nodes; i < nodes; i++, at += 2) {
          own.fit[i] = fits[at];
          if (fits[at + 1] > 0) own.widened++;
          if (fits[at + 1] > 1) own.averaged++;
        }
        results[first + p] = own;
      }
    },
  });
  return results;
}
