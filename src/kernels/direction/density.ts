/** The projected normal's density over draws and rows: shaders/projected/density.wesl. */
import shader from "../../../shaders/projected/density.wesl";
import type { Rows } from "../../numerics/row-matrices.js";
import { range, sum } from "../../numerics/summaries.js";
import { type Job, keep, type Precision, reals } from "../../runtime/job.js";
import type { Run } from "../../runtime/run.js";
import { runJob } from "../../runtime/scheduler.js";
import { type Layout, type ProjectedRows, termsIn, valueOf } from "./layout.js";

/** For each row, averages over the draws. */
export interface Densities {
  meanLog: Float64Array;
  logMean: Float64Array;
  memberships: Rows;
}

/** A draw has its components one after another. */
export async function averageDensities(
  run: Run,
  layout: Layout,
  rows: ProjectedRows,
  draws: Rows,
  wanted: Precision,
): Promise<Densities> {
  const precision = layout.safePrecision(wanted);
  const { dimension, components, size } = layout;
  const n = rows.directions.length;
  const terms = range(n).map((i) => termsIn(rows, i));
  const width =
    dimension + 2 * terms.reduce((most, own) => Math.max(most, own.length), 0);
  const packed = new Float64Array(draws.length * components * size);
  draws.forEach((draw, d) => {
    const starts = range(components).map((c) => c * size);
    const total = sum(starts.map((at) => draw[at]));
    packed.set(draw, d * draw.length);
    for (const at of starts) {
      const logs = range(dimension - 1).map((j) =>
        Math.log(draw[at + layout.rootAt(j, j)]),
      );
      packed[d * draw.length + at] = Math.log(draw[at] / total) + sum(logs);
    }
  });
  const kept = keep(packed);
  const cost =
    draws.length * components * (2500 + dimension * (width + 2 * dimension));
  const found: Densities = {
    meanLog: new Float64Array(n),
    logMean: new Float64Array(n),
    memberships: Array(n),
  };
  const job: Job = {
    name: "evaluating densities",
    program: layout.program(shader),
    items: n,
    cost,
    bytes: 4 * (width + 2 + components),
    tile(first, count) {
      const values = reals(precision, count * width);
      for (let i = first; i < first + count; i++)
        values.set(
          [
            ...rows.directions[i],
            ...terms[i].flatMap((t) => [t, valueOf(rows, i, t)]),
          ],
          (i - first) * width,
        );
      return {
        buffers: {
          rows: values,
          draws: kept,
          results: count * (2 + components),
        },
        uniforms: { draws: draws.length, width },
        stages: [{ entry: "main", count, each: "thread", cost }],
        read: ["results"],
      };
    },
    collect(first, count, { results }) {
      for (let i = 0, at = 0; i < count; i++, at += 2 + components) {
        found.meanLog[first + i] = results[at];
        found.logMean[first + i] = results[at + 1];
        found.memberships[first + i] = [
          ...results.subarray(at + 2, at + 2 + components),
        ];
      }
    },
  };
  await runJob(run, job, precision);
  return found;
}
