/** Sums over surfaces for many models at once: shaders/surfaces/pool.wesl. */
import shader from "../../../shaders/surfaces/pool.wesl";
import { range, sum } from "../../numerics/summaries.js";
import { type Job, type Numbers, reals } from "../../runtime/job.js";
import type { Run } from "../../runtime/run.js";
import { runJob } from "../../runtime/scheduler.js";
import { quadsIn } from "../packing.js";

export type Shape = [rows: number, columns: number];

/** A surface's filled cells, numbered row after row, and its values there. */
export interface Gridded {
  id: string;
  nodes: number[];
  values: number[];
}

/** For each node, the sum of weight times value, and the sum of weights. */
export interface Sums {
  z: Float64Array;
  w: Float64Array;
}

/** Centred values (power 1), their squares (2), or products of pairs (0). */
export interface Pooling {
  power: 0 | 1 | 2;
  /** For pairs: 0 estimates the factor in t, and 1 that in s. */
  axis?: 0 | 1;
  /** One for each model. */
  means: ArrayLike<number>[];
  factors?: ArrayLike<number>[];
}

export const emptySums = (nodes: number): Sums => ({
  z: new Float64Array(nodes),
  w: new Float64Array(nodes),
});

const program = { shader };
const MOST_CHUNKS = 128;

/**
 * `counts[model][n]` is how often a model counts surface n, which is in fold
 * n mod `folds`. The function returned gives `sums[model][fold]`.
 */
export function poolerOf(
  run: Run,
  [rows, columns]: Shape,
  surfaces: Gridded[],
  counts: ArrayLike<number>[],
  folds: number,
): (pooling: Pooling) => Promise<Sums[][]> {
  const quads = quadsIn(counts.length);
  const perFold = Math.ceil(
    Math.min(MOST_CHUNKS, surfaces.length / 16) / folds,
  );
  const chunks = range(perFold * folds).map((chunk) => {
    const members: number[] = [];
    for (let n = chunk; n < surfaces.length; n += perFold * folds)
      members.push(n);
    const sizes = members.map((n) => surfaces[n].nodes.length);
    const cells = new Uint32Array(sum(sizes));
    const values = new Float64Array(cells.length);
    const weights = new Float32Array(4 * quads * members.length);
    let at = 0;
    members.forEach((n, i) => {
      values.set(surfaces[n].values, at);
      for (const node of surfaces[n].nodes)
        cells[at++] = (Math.floor(node / columns) << 16) | (node % columns);
      counts.forEach((own, model) => (weights[4 * quads * i + model] = own[n]));
    });
    return {
      sizes,
      cells,
      values,
      weights,
      pairs: sum(sizes.map((m) => m * m)) / 2,
    };
  });

  return async ({ power, axis = 0, means, factors }) => {
    const [side, otherSide] = axis ? [columns, rows] : [rows, columns];
    const nodes = power ? rows * columns : side * side;
    const stride = rows * columns + otherSide ** 2;
    const packed = new Float64Array(4 * quads * stride);
    means.forEach((mean, model) => {
      const start = 4 * stride * (model >> 2) + (model & 3);
      const factor = factors?.[model] ?? [];
      for (let i = 0; i < mean.length; i++) packed[start + 4 * i] = mean[i];
      for (let i = 0; i < factor.length; i++)
        packed[start + 4 * (mean.length + i)] = factor[i];
    });
    const length = 8 * nodes * quads;
    const found = new Array<Numbers>(chunks.length);
    const costOf = (i: number): number =>
      30 * (power ? chunks[i].cells.length : chunks[i].pairs) + nodes;
    const job: Job = {
      name: "pooling",
      program,
      items: chunks.length,
      cost: (i) => quads * costOf(i),
      bytes: (i) =>
        4 * (length + 2 * chunks[i].cells.length + chunks[i].weights.length),
      tile(first, count, precision) {
        const some = chunks.slice(first, first + count);
        const members = sum(some.map(({ sizes }) => sizes.length));
        const cells = new Uint32Array(sum(some.map((c) => c.cells.length)));
        const values = reals(precision, cells.length);
        const weights = reals(precision, 4 * quads * members);
        const starts = new Uint32Array(count + members + 2);
        let n = (starts[0] = count + 1);
        some.forEach((chunk, i) => {
          cells.set(chunk.cells, starts[n]);
          values.set(chunk.values, starts[n]);
          weights.set(chunk.weights, 4 * quads * (n - starts[0]));
          for (const size of chunk.sizes) starts[n + 1] = starts[n++] + size;
          starts[i + 1] = n;
        });
        const models = reals(precision, packed.length);
        models.set(packed);
        return {
          buffers: {
            starts,
            cells,
            values,
            counts: weights,
            models,
            sums: length * count,
          },
          uniforms: { rows, columns, quads, nodes, axis, power },
          stages: [
            {
              entry: "pool",
              count: count * quads,
              each: "thread",
              cost: costOf(first),
            },
          ],
          read: ["sums"],
        };
      },
      collect(first, count, { sums }) {
        for (let i = 0; i < count; i++)
          found[first + i] = sums.slice(i * length, (i + 1) * length);
      },
    };
    await runJob(run, job);
    return counts.map((_, model) => {
      const totals = range(folds).map(() => emptySums(nodes));
      const start = 8 * nodes * (model >> 2) + (model & 3);
      found.forEach((sums, chunk) => {
        const { z, w } = totals[chunk % folds];
        for (let i = 0; i < nodes; i++) {
          z[i] += sums[start + 8 * i];
          w[i] += sums[start + 8 * i + 4];
        }
      });
      // The kernel took each pair in one order only.
      if (power === 0)
        for (const { z, w } of totals)
          for (const x of [z, w]) addTranspose(x, side);
      return totals;
    });
  };
}

export function addTranspose(x: Float64Array, side: number): void {
  for (let i = 0; i < side; i++)
    for (let j = 0; j <= i; j++)
      x[j * side + i] = x[i * side + j] += x[j * side + i];
}
