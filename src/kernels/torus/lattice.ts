/** Sums over winding vectors, for a batch of models: shaders/torus/lattice.wesl. */
import shader from "../../../shaders/torus/lattice.wesl";
import { TWO_PI, unwrapNear } from "../../numerics/angles.js";
import { fromTriangle } from "../../numerics/cholesky.js";
import { matrixOf, type Rows } from "../../numerics/row-matrices.js";
import { firstAtLeast } from "../../numerics/summaries.js";
import {
  type Job,
  type Precision,
  reals,
  type Reals,
} from "../../runtime/job.js";
import type { Run } from "../../runtime/run.js";
import { runJob } from "../../runtime/scheduler.js";

export interface Lattice {
  rows: Rows;
  mean: number[];
  /** The covariance's lower Cholesky factor. */
  lower: Rows;
  /** J. */
  reach: number;
  /** The leading columns that are not angles. */
  linear: number;
  /** Take each row's most likely candidate instead of the sum. */
  nearest: boolean;
  precision: Precision;
}

export interface LatticeSums {
  logDensities: Float64Array;
  /** Each row's expected, or most likely, unwrapped deviation from the mean. */
  deviations(): Rows;
  /** Their mean. */
  shift: number[];
  /** The covariance of the unwrapped rows: between the rows, and within each row's candidates. */
  scatter: Rows;
}

/** A row has one thread. A longer search could make a GPU time out, so it goes to the CPU. */
const LONGEST_ON_GPU = 2e7;

/** Row after row. Angles are reduced here, in f64. */
function centre({ rows, mean, linear }: Lattice, out: Float64Array): void {
  const p = mean.length;
  for (let i = 0; i < rows.length; i++)
    for (let j = 0; j < p; j++) {
      const deviation = rows[i][j] - mean[j];
      out[i * p + j] = j < linear ? deviation : unwrapNear(deviation, 0);
    }
}

/** From one model's share of the outputs. `deviations` comes in centred, and is unwrapped in place. */
function sumsOf(
  { rows: { length: n }, lower }: Lattice,
  deviations: Float64Array,
  outputs: Reals,
): LatticeSums {
  const p = lower.length;
  const width = outputs.length / n;
  const constant = lower.reduce(
    (total, row, j) => total - Math.log(row[j]),
    (-p / 2) * Math.log(TWO_PI),
  );
  const logDensities = new Float64Array(n);
  const shift = new Float64Array(p);
  const triangle = new Float64Array((p * (p + 1)) / 2);
  for (let i = 0, at = 0; i < n; i++, at += width) {
    logDensities[i] = outputs[at] + constant;
    for (let j = 0; j < p; j++) {
      deviations[i * p + j] += TWO_PI * outputs[at + 1 + j];
      shift[j] += deviations[i * p + j] / n;
    }
    for (let k = 1 + p; k < width; k++)
      triangle[k - 1 - p] += TWO_PI * TWO_PI * outputs[at + k];
  }
  for (let at = 0; at < n * p; at += p)
    for (let a = 0, pair = 0; a < p; a++)
      for (let b = 0; b <= a; b++)
        triangle[pair++] +=
          (deviations[at + a] - shift[a]) * (deviations[at + b] - shift[b]);
  const scatter = fromTriangle(triangle, p);
  return {
    logDensities,
    deviations: () => matrixOf(n, p, (i, j) => deviations[i * p + j]),
    shift: [...shift],
    scatter: matrixOf(p, p, (a, b) => scatter[a * p + b] / n),
  };
}

/** All share their dimension, `nearest` and precision. */
export async function sumLattices(
  run: Run,
  lattices: Lattice[],
): Promise<LatticeSums[]> {
  const [{ mean, nearest }] = lattices;
  const p = mean.length;
  const pairs = nearest ? 0 : (p * (p + 1)) / 2;
  const width = 1 + p + pairs;
  let items = 0;
  const ends = lattices.map(({ rows }) => (items += rows.length));
  const ownerOf = (item: number): number => firstAtLeast(ends, item + 1);
  const shareOf = <List extends Reals>(
    list: List,
    each: number,
    k: number,
  ): List => list.subarray(each * (ends[k - 1] ?? 0), each * ends[k]) as List;
  const centred = new Float64Array(items * p);
  lattices.forEach((lattice, k) => centre(lattice, shareOf(centred, p, k)));
  const cost =
    lattices.reduce((most, each) => Math.max(most, candidatesIn(each)), 1) *
    (60 + 3 * width);
  const precision = cost > LONGEST_ON_GPU ? "f64" : lattices[0].precision;
  const outputs = reals(precision, items * width);
  const job: Job = {
    name: "summing over windings",
    program: {
      shader,
      constants: { P: `${p}u` },
      conditions: { NEAREST: nearest },
    },
    items,
    cost,
    bytes: 4 * (width + p + 1),
    tile(first, count) {
      const firstModel = ownerOf(first);
      const rows = reals(precision, count * (p + 1));
      for (let i = 0, owner = firstModel; i < count; i++) {
        if (first + i === ends[owner]) owner++;
        rows[i * (p + 1)] = owner - firstModel;
        for (let j = 0; j < p; j++)
          rows[i * (p + 1) + 1 + j] = centred[(first + i) * p + j];
      }
      const numbers = lattices
        .slice(firstModel, ownerOf(first + count - 1) + 1)
        .flatMap(({ lower, linear, reach }) => [
          ...lower.map((_, j) => (j < linear ? 0 : reach)),
          ...lower.flat(),
        ]);
      const models = reals(precision, numbers.length);
      models.set(numbers);
      return {
        buffers: { rows, models, sums: count * width },
        stages: [{ entry: "main", count, each: "thread", cost }],
        read: ["sums"],
      };
    },
    collect: (first, count, { sums }) =>
      outputs.set(sums.subarray(0, count * width), first * width),
  };
  await run.quietly(() => runJob(run, job, precision));

  return lattices.map((lattice, k) =>
    sumsOf(lattice, shareOf(centred, p, k), shareOf(outputs, width, k)),
  );
}

/** Roughly how many candidates of a row survive the pruning. */
function candidatesIn({ lower, reach }: Lattice): number {
  return lower.reduce(
    (count, row, j) => count * Math.min(2 * reach + 1, 1 + 1.5 * row[j]),
    lower.length,
  );
}
