/** Moments of h under prod_t |h_t|^2q N(eta, C C'): shaders/shape/product_moments.wesl. */
import shader from "../../../shaders/shape/product_moments.wesl";
import {
  identity,
  invertLower,
  matrixOf,
  product,
  type Rows,
  times,
  transpose,
} from "../../numerics/row-matrices.js";
import { dot, range, sum } from "../../numerics/summaries.js";
import { type Precision, reals } from "../../runtime/job.js";
import type { Run } from "../../runtime/run.js";
import { runJob } from "../../runtime/scheduler.js";

export interface Tilted {
  /** log E prod |h_t|^2q, less T log(2^q q!). */
  logMoment: number;
  mean: number[];
  covariance: Rows;
}

export function logFactorial(q: number): number {
  return sum(range(q).map((i) => Math.log(i + 1)));
}

/** The cells of {0..q}^T by level, and where each finds its parents. */
function latticeOf(
  q: number,
  T: number,
): { parents: Int32Array; width: number; levels: number } {
  const strides = range(T).map((t) => (q + 1) ** t);
  const counts = new Int32Array(q * T + 1);
  const digits = (cell: number): number[] =>
    strides.map((stride) => Math.floor(cell / stride) % (q + 1));
  const places = range((q + 1) ** T).map((cell) => counts[sum(digits(cell))]++);
  const width = Math.max(...counts);
  const parents = new Int32Array(counts.length * width * T).fill(-1);
  places.forEach((place, cell) => {
    const v = digits(cell);
    const at = T * (sum(v) * width + place);
    for (let t = 0; t < T; t++)
      if (v[t] > 0) parents[at + t] = places[cell - strides[t]];
  });
  return { parents, width, levels: counts.length };
}

export async function productMoments(
  run: Run,
  normals: { eta: number[]; lower: Rows }[],
  q: number,
  precision: Precision,
): Promise<Tilted[]> {
  const order = normals[0].eta.length;
  const [T, quads] = [order / 2, Math.ceil(order / 4)];
  const stride = 4 * quads;
  const cell = 2 * order * stride + 4;
  const { parents, width, levels } = latticeOf(q, T);
  const prepared = normals.map(({ eta, lower }) => {
    const squares = eta.map((x, i) => x * x + dot(lower[i], lower[i]));
    // These scales keep the recursion in range.
    const scales = range(T).map(
      (t) =>
        (squares[2 * t] + squares[2 * t + 1]) /
        (2 * Math.exp(logFactorial(q) / q)),
    );
    const m = times(invertLower(lower), eta);
    const rows = lower.map((row, i) =>
      row.map((x) => x / Math.sqrt(scales[i >> 1])),
    );
    return { scales, m, rows: [...rows, m, ...identity(order)] };
  });
  const results = new Array<Tilted>(normals.length);
  await runJob(
    run,
    {
      name: "integrating",
      program: { shader, constants: { TIMES: `${T}u`, QUADS: `${quads}u` } },
      items: normals.length,
      cost: (q + 1) ** T * 8 * T * cell,
      bytes: 8 * width * cell,
      tile(first, count, working) {
        const factors = reals(working, count * (2 * order + 1) * stride);
        prepared
          .slice(first, first + count)
          .flatMap(({ rows }) => rows)
          .forEach((row, r) => factors.set(row, r * stride));
        return {
          buffers: {
            parents: parents.slice(),
            factors,
            cells: 2 * count * width * cell,
            last: count * cell,
          },
          uniforms: { width, levels },
          stages: [
            {
              times: levels,
              stages: [
                {
                  entry: "level",
                  count: count * width,
                  each: "thread",
                  cost: 8 * T * cell,
                },
              ],
            },
          ],
          read: ["last"],
        };
      },
      collect(first, count, { last }) {
        for (let i = 0; i < count; i++) {
          const [{ scales, m }, { lower }] = [
            prepared[first + i],
            normals[first + i],
          ];
          const d = last[(i + 1) * cell - 1];
          const [r, p] = [0, order].map((shift) =>
            matrixOf(
              order,
              order,
              (a, b) => last[i * cell + (shift + b) * stride + a] / d,
            ),
          );
          const u = times(r, m);
          const spread = matrixOf(
            order,
            order,
            (a, b) => r[a][b] + p[a][b] - u[a] * u[b],
          );
          results[first + i] = {
            logMoment: Math.log(d) + q * sum(scales.map(Math.log)),
            mean: times(lower, u),
            covariance: product(lower, spread, transpose(lower)),
          };
        }
      },
    },
    precision,
  );
  return results;
}
