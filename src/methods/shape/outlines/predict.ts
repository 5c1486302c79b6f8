/** Predictions (12) of the latent curves, in the model's units. */
import { InputError } from "../../../data/errors.js";
import { solveSystems } from "../../../kernels/shape/cholesky.js";
import type { Random } from "../../../numerics/random.js";
import {
  eigenOf,
  matrixOf,
  type Rows,
} from "../../../numerics/row-matrices.js";
import { dot, mean, range } from "../../../numerics/summaries.js";
import type { Precision } from "../../../runtime/job.js";
import type { Run } from "../../../runtime/run.js";
import { combination } from "../configurations.js";
import {
  diagonalise,
  type Diagonalised,
  gridSolves,
  sharedGrid,
} from "./kronecker.js";
import { betweenSites, type Process, type Site, systemOf } from "./process.js";

export interface Prediction {
  mean: Rows;
  /** varX, covXY and varY of each point. */
  covariance: Rows;
  /** Over x and y of each point in turn, if asked for. */
  whole?: Rows;
}

export interface Request {
  /** Those that do not hold the curve are passed over. */
  processes: Process[];
  curve: number;
  at: number[];
}

interface Task {
  process: Process;
  result: Prediction;
  news: Site[];
}

/** `solves` has L^-1 times the covariances of each new coordinate, and then L^-1 y. */
function record(
  { process, result, news }: Task,
  solves: ArrayLike<number>[],
): void {
  const {
    coordinates,
    parameters: { D },
  } = process;
  const width = coordinates.length;
  const between = (a: number, d: number, b: number, e: number): number =>
    betweenSites(process, news[a], news[b]) * D[d][e] -
    dot(solves[width * a + d], solves[width * b + e]);
  news.forEach((_, a) =>
    coordinates.forEach((axis, d) => {
      result.mean[a][axis] = dot(
        solves[width * a + d],
        solves[solves.length - 1],
      );
      result.covariance[a][2 * axis] = Math.max(0, between(a, d, a, d));
      if (d === 1) result.covariance[a][1] = between(a, 0, a, 1);
      if (result.whole)
        for (let b = 0; b < news.length; b++)
          for (let e = 0; e < width; e++)
            result.whole[2 * a + axis][2 * b + coordinates[e]] = between(
              a,
              d,
              b,
              e,
            );
    }),
  );
}

export async function predict(
  run: Run,
  requests: Request[],
  wants: "points" | "whole" = "points",
  precision: Precision = run.finePrecision,
): Promise<Prediction[]> {
  const results = requests.map(({ at }): Prediction => ({
    mean: at.map(() => [0, 0]),
    covariance: at.map(() => [0, 0, 0]),
    ...(wants === "whole" && {
      whole: matrixOf(2 * at.length, 2 * at.length, () => 0),
    }),
  }));
  const tasks = requests.flatMap(({ processes, curve, at }, r) =>
    processes
      .filter(({ curves }) => curves.includes(curve))
      .map((process) => {
        const place = process.curves.indexOf(curve);
        return {
          process,
          result: results[r],
          news: at.map((s) => ({ curve: place, s })),
        };
      }),
  );
  const dense: Task[] = [];
  let last: Diagonalised | undefined;
  for (const task of tasks) {
    const grid = sharedGrid(task.process);
    if (!grid) {
      dense.push(task);
      continue;
    }
    if (last?.process !== task.process) last = diagonalise(task.process, grid);
    record(task, gridSolves(last, task.news));
    await run.breathe();
  }
  // With y also as a later right-hand side, a mean is the product of two triangular solves.
  const systems = dense.map(({ process, news }) => {
    const { n, rights, fill } = systemOf(process, news);
    return {
      n,
      rights: rights + 1,
      fill(rows: Float32Array | Float64Array) {
        fill(rows);
        rows.set(process.y, (n + rights) * n);
      },
    };
  });
  await solveSystems(run, systems, precision, (solved, i) => {
    if (!solved)
      throw new InputError(
        'A covariance is singular. Raise option noise, or use precision "f64".',
      );
    record(
      dense[i],
      range(systems[i].rights - 1).map((r) => solved.solution(r + 1)),
    );
  });
  return results;
}

/** (20): the average area of the ellipses of one standard deviation. */
export function iueaOf({ covariance }: Prediction): number {
  return (
    Math.PI *
    mean(
      covariance.map(([xx, xy, yy]) =>
        Math.sqrt(Math.max(0, xx * yy - xy * xy)),
      ),
    )
  );
}

/** Through eigenvectors, for the covariance of a smooth curve is nearly singular. */
export function drawCurves(
  { mean: centre, whole }: Prediction,
  count: number,
  random: Random,
): Rows[] {
  const { values, vectors } = eigenOf(whole!);
  return range(count).map(() => {
    const noise = combination(
      vectors,
      (c) => Math.sqrt(Math.max(0, values[c])) * random.normal(),
    );
    return centre.map((point, a) => point.map((x, d) => x + noise[2 * a + d]));
  });
}
