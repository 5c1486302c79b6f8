/** Dense matrix products: shaders/dense/product.wesl. */
import shader from "../../../shaders/dense/product.wesl";
import { dot } from "../../numerics/summaries.js";
import {
  type Job,
  keep,
  type Kept,
  type Numbers,
  type Precision,
  type Reals,
  type Room,
} from "../../runtime/job.js";
import { borrowRoom } from "../../runtime/room.js";
import type { Run } from "../../runtime/run.js";
import { runJob } from "../../runtime/scheduler.js";

type Vectors = readonly ArrayLike<number>[];
export type Multiplier = (right: Vectors) => Promise<number[][]>;

const PRODUCT = { shader, conditions: { GRAM: false } };
const GRAM = { shader, conditions: { GRAM: true } };
/** Under this many multiplications, a trip to a thread costs more than it saves. */
const LEAST_WORK = 50_000;

/** With precision "auto": f64, unless a GPU is asked for or the work is large enough for one. */
export function carefulPrecision(run: Run, cost = 0): Precision {
  const { backend } = run.engine;
  const mayUseGpu = backend === "gpu" || (backend === "auto" && cost > 2e10);
  return run.mayRerun && !mayUseGpu ? "f64" : run.precision;
}

/** Threads read shared memory without a copy, but it is slow to allocate. */
const LEAST_SHARED = 2 ** 17;

function fresh(size: number): Reals {
  const Memory =
    (size >= LEAST_SHARED && globalThis.SharedArrayBuffer) || ArrayBuffer;
  return new Float64Array(new Memory(8 * size));
}

/** The four rows of a block are interleaved, so a thread reads one run of memory. */
function packed(rows: Vectors, room: Room = fresh): Kept {
  const { length } = rows[0];
  const width = 16 * Math.ceil(length / 4);
  const all = room(width * Math.ceil(rows.length / 4));
  all.fill(0, all.length - width);
  // Rows come as arrays of every kind, which only `set` reads at full speed.
  const flat = new Float64Array(width / 4);
  rows.forEach((row, i) => {
    flat.set(row);
    interleave(flat, all, width * (i >> 2) + 4 * (i & 3));
  });
  return keep(all);
}

function interleave(row: Float64Array, all: Reals, first: number): void {
  for (let k = 0, at = first; k < row.length; k += 4, at += 16) {
    all[at] = row[k];
    all[at + 1] = row[k + 1];
    all[at + 2] = row[k + 2];
    all[at + 3] = row[k + 3];
  }
}

function isSmall(run: Run, left: Vectors, right: Vectors): boolean {
  return (
    left.length * left[0].length * right.length < LEAST_WORK &&
    run.engine.backend !== "gpu"
  );
}

/** Without `right`, the half of the Gram matrix in which j <= i. */
async function multiply(
  run: Run,
  left: Vectors,
  kept: Kept,
  right?: Vectors,
): Promise<number[][]> {
  const { length } = left[0];
  const columns = right ?? left;
  const [quads, pairs] = [Math.ceil(length / 4), Math.ceil(columns.length / 2)];
  const other = right && packed(right);
  // A thin factor is new in each step of an iteration, so back ends should not hold it.
  const factor = (kept: Kept, precision: Precision): Kept | Numbers => {
    if (kept.data.length >= LEAST_SHARED) return kept;
    return precision === "f32" ? new Float32Array(kept.data) : kept.data;
  };
  const result = columns.map(() => Array<number>(left.length).fill(NaN));
  const job: Job = {
    name: "multiplying",
    program: right ? PRODUCT : GRAM,
    items: Math.ceil(left.length / 4),
    cost: (block) => 16 * length * (right ? pairs : 2 * block + 2),
    bytes: 32 * pairs,
    tile: (first, count, precision) => ({
      buffers: {
        left: kept,
        ...(other && { right: factor(other, precision) }),
        products: 8 * pairs * count,
      },
      uniforms: { quads, first, pairs },
      stages: [
        {
          entry: "multiply",
          count: count * pairs,
          each: "thread",
          cost: 16 * length,
        },
      ],
      read: ["products"],
    }),
    collect(first, count, { products }) {
      const rows = Math.min(4 * count, left.length - 4 * first);
      result.forEach((column, j) => {
        for (let i = 0; i < rows; i++)
          column[4 * first + i] =
            products[8 * pairs * (i >> 2) + 4 * j + (i & 3)];
      });
    },
  };
  const work = left.length * length * columns.length;
  await run.quietly(() => runJob(run, job, carefulPrecision(run, work)));
  return result;
}

/** For many products with one matrix: `result[j][i]` is `left[i]` times `right[j]`. */
export function multiplierOf(run: Run, left: Vectors): Multiplier {
  let kept: Kept | undefined;
  return async (right) =>
    isSmall(run, left, right)
      ? right.map((column) => left.map((row) => dot(row, column)))
      : multiply(run, left, (kept ??= packed(left)), right);
}

/** The inner products of all pairs of vectors. */
export async function gramOf(run: Run, vectors: Vectors): Promise<number[][]> {
  if (isSmall(run, vectors, vectors))
    return multiplierOf(run, vectors)(vectors);
  const room = borrowRoom("f64");
  const gram = await multiply(run, vectors, packed(vectors, room.take));
  room.giveBack();
  gram.forEach((row, i) => {
    for (let j = 0; j < i; j++) row[j] = gram[j][i];
  });
  return gram;
}
