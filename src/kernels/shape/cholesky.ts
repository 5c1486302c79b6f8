/** Batched Cholesky factorisations of any sizes: shaders/shape/cholesky.wesl. */
import shader from "../../../shaders/shape/cholesky.wesl";
import {
  type Numbers,
  type Precision,
  reals,
  type Reals,
} from "../../runtime/job.js";
import type { Run } from "../../runtime/run.js";
import { runJob } from "../../runtime/scheduler.js";

export interface System {
  n: number;
  /** Right-hand sides, at least one. */
  rights: number;
  invert?: boolean;
  /** Writes the lower triangle into n rows, and a further row for each right-hand side. */
  fill(rows: Reals): void;
}

export interface Solved {
  /** Half the log determinant of K. */
  logDet: number;
  /** K^-1 b for the first right-hand side, and L^-1 b for the others. */
  solution(right: number): Numbers;
  /** K^-1, if asked for. */
  inverse: Numbers;
}

/** A system has one thread, so larger ones go to the CPU, in the f64 that they need anyway. */
const LARGEST_IN_F32 = 200;
/** So do those with so many right-hand sides that one thread could make a GPU time out. */
const MOST_WORK_IN_F32 = 2e7;

/** `take` gets undefined for a matrix that is not positive definite. It must copy what it keeps. */
export async function solveSystems<Value>(
  run: Run,
  systems: System[],
  precision: Precision,
  take: (solved: Solved | undefined, item: number) => Value,
): Promise<Value[]> {
  const lengthOf = ({ n, rights, invert }: System): number =>
    n * (n + rights + (invert ? n : 0));
  const values = new Array<Value>(systems.length);
  await runJob(
    run,
    {
      name: "factorising",
      program: { shader },
      items: systems.length,
      cost: (i) => systems[i].n * lengthOf(systems[i]),
      bytes: (i) => 4 * lengthOf(systems[i]),
      tile(first, count, working) {
        const some = systems.slice(first, first + count);
        const cells = reals(
          working,
          some.reduce((n, s) => n + lengthOf(s), 0),
        );
        const headers = new Uint32Array(4 * count);
        some.reduce((start, system, i) => {
          headers.set(
            [start, system.n, system.rights, system.invert ? 1 : 0],
            4 * i,
          );
          system.fill(cells.subarray(start));
          return start + lengthOf(system);
        }, 0);
        return {
          buffers: { systems: headers, cells, outcomes: 2 * count },
          stages: [{ entry: "factorise", count, each: "thread" }],
          read: ["cells", "outcomes"],
        };
      },
      collect(first, count, { cells, outcomes }) {
        for (
          let i = 0, start = 0;
          i < count;
          start += lengthOf(systems[first + i++])
        ) {
          const { n } = systems[first + i];
          const own = cells.subarray(start);
          const solved = {
            logDet: outcomes[2 * i + 1],
            solution: (r: number) => own.subarray((n + r) * n, (n + r + 1) * n),
            inverse: own,
          };
          values[first + i] = take(
            outcomes[2 * i] ? solved : undefined,
            first + i,
          );
        }
      },
    },
    systems.some(
      (s) => s.n > LARGEST_IN_F32 || s.n * lengthOf(s) > MOST_WORK_IN_F32,
    )
      ? "f64"
      : precision,
  );
  return values;
}
