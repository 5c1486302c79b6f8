/** Each group's spikes given the subspace: Gibbs draws and Bayes estimates. */
import type { Schedule } from "../../../kernels/mcmc/chains.js";
import { runFrameChains, scanCost } from "../../../kernels/stiefel/chains.js";
import {
  combination,
  matrixOf,
  type Rows,
  times,
  transpose,
} from "../../../numerics/row-matrices.js";
import { dot, range, sum } from "../../../numerics/summaries.js";
import type { Run } from "../../../runtime/run.js";
import { elementNames } from "../../../trace/density/density.js";
import type { Draws } from "../../mcmc/summary.js";
import { derivedDraws } from "../summaries.js";

/** V'S V / n with its eigenvalues and eigenvectors, and tr S. */
export interface Sufficient {
  id: string;
  n: number;
  total: number;
  values: number[];
  vectors: Rows;
}

export interface SpikePosterior {
  draws: Draws;
  /** The posterior mean of sigma^2 Psi. */
  signal: Rows;
  /** The Bayes estimate under Stein's loss is noise I + V core V'. */
  stein: { noise: number; core: Rows };
  /** Each draw of Psi seen along two orthonormal directions: its entries 11, 22 and 12. */
  viewed(directions: Rows): number[][];
}

export async function sampleSpikes(
  run: Run,
  groups: Sufficient[],
  p: number,
  r: number,
  schedule: Schedule,
): Promise<SpikePosterior[]> {
  const s = groups[0].values.length;
  // The kernel sees each group at unit mean variance.
  const units = groups.map(({ total, n }) => total / (n * p));
  const targets = groups.map(({ id, n, total, values }, k) => ({
    id,
    data: [
      s,
      r,
      n,
      p,
      Math.max(0, total - n * sum(values)) / units[k],
      ...values.map((a) => (n * Math.max(a, 0)) / units[k]),
    ],
    start: () => [
      ...matrixOf(r, s, (j, i) => Number(i === j)).flat(),
      ...Array<number>(r).fill(0.5),
      1,
      0,
    ],
    stored: s * r + r + 1,
    workSize: 2 * (s + r + 1) * r + 1,
    cost: scanCost(s, r),
  }));
  const found = await runFrameChains(run, "spikes", targets, schedule, s / 2);
  const count = schedule.chains * schedule.draws;
  return found.map((chains, k) => {
    const { vectors } = groups[k];
    // In A's eigenbasis the sign of each coordinate is free, so posterior means are diagonal.
    const [signal, shrunk] = [0, 1].map(() => Array<number>(s).fill(0));
    let precision = 0;
    const axisAt = (columns: Float64Array[], i: number, j: number): number[] =>
      range(s).map((a) => columns[j * s + a][i]);
    const draws = derivedDraws(
      ["sigma2", ...elementNames("lambda", [r])],
      chains,
      schedule.draws,
      (columns, i) => {
        const noise = units[k] * columns[s * r + r][i];
        precision += 1 / (noise * count);
        const spikes = range(r).map((j) => {
          const [rest, axis] = [columns[s * r + j][i], axisAt(columns, i, j)];
          const [large, small] = [
            (noise * (1 / rest - 1)) / count,
            (1 - rest) / (noise * count),
          ];
          axis.forEach((x, a) => {
            signal[a] += large * x * x;
            shrunk[a] += small * x * x;
          });
          return 1 / rest - 1;
        });
        return [noise, ...spikes.sort((a, b) => b - a)];
      },
    );
    const back = (diagonal: number[]): Rows =>
      transpose(vectors).map((row) =>
        combination(
          vectors,
          row.map((x, a) => x * diagonal[a]),
        ),
      );
    const viewed = (directions: Rows): number[][] => {
      const [u, v] = directions.map((each) => times(vectors, each));
      return chains.flatMap((columns) =>
        range(schedule.draws).map((i) => {
          const entries = [0, 0, 0];
          for (let j = 0; j < r; j++) {
            const [axis, spike] = [
              axisAt(columns, i, j),
              1 / columns[s * r + j][i] - 1,
            ];
            const [x, y] = [dot(u, axis), dot(v, axis)];
            [x * x, y * y, x * y].forEach(
              (each, e) => (entries[e] += spike * each),
            );
          }
          return entries;
        }),
      );
    };
    return {
      draws,
      signal: back(signal),
      stein: {
        noise: 1 / precision,
        core: back(shrunk.map((x) => 1 / (precision - x) - 1 / precision)),
      },
      viewed,
    };
  });
}
