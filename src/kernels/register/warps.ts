/** Warp steps on the least-squares kernel: shaders/register/driver.wesl. */
import type { Job, Program, Tile } from "../../runtime/job.js";
import type { Run } from "../../runtime/run.js";
import { runJob } from "../../runtime/scheduler.js";
import * as layout from "../lsq/layout.js";
import { Packer, quadsIn } from "../packing.js";

export interface WarpModel extends Pick<
  layout.Method,
  "tolerance" | "firstDamping"
> {
  program: Program;
  /** The unknowns of one warp. */
  size: number;
  maxIterations: number;
  /** Rough operations for a row. */
  rowCost: number;
  scratchQuads?: number;
}

/** Arrays that problems share are uploaded once a tile. */
export interface WarpProblem {
  columns: ArrayLike<number>[];
  response: ArrayLike<number>;
  weights: ArrayLike<number>;
  /** Up to four, which the shader explains. */
  tables: ArrayLike<number>[];
  start: ArrayLike<number>;
  lower?: ArrayLike<number>;
  upper?: ArrayLike<number>;
  penalty?: ArrayLike<number>;
}

export interface WarpMinimum extends layout.Minimum {
  /** Minus half the gradient of the loss. */
  score(): number[];
}

export async function fitWarps(
  run: Run,
  model: WarpModel,
  problems: WarpProblem[],
): Promise<WarpMinimum[]> {
  const { size, program, maxIterations, scratchQuads = 0 } = model;
  const { precision } = run;
  const minima = Array<WarpMinimum>(problems.length);
  const passCost = (item: number): number =>
    model.rowCost * problems[item].response.length + size ** 3 + 500;
  const tile = (first: number, count: number): Tile => {
    const [data, settings] = [new Packer(), new Packer()];
    const headers = new Uint32Array(layout.PROBLEM_WORDS * count);
    const tables = new Uint32Array(4 * count);
    for (let i = 0; i < count; i++) {
      const problem = problems[first + i];
      const quads = quadsIn(problem.response.length);
      const header = [
        quads,
        data.addColumns(problem.columns) / 4,
        data.addColumns([problem.response]) / 4,
        data.add(problem.weights, 4 * quads) / 4,
        settings.add(problem.start),
        settings.add(
          layout.boundsOf(size, precision, problem.lower, problem.upper),
        ),
        problem.penalty ? settings.add(problem.penalty) : 0,
      ];
      headers.set(header, layout.PROBLEM_WORDS * i);
      problem.tables.forEach(
        (table, k) => (tables[4 * i + k] = settings.add(table)),
      );
    }
    return {
      buffers: {
        problems: headers,
        tables,
        data: data.finish(precision),
        settings: settings.finish(precision),
        ...layout.stateBuffers(size, count),
        scratch: { each: 4 * scratchQuads, groups: count },
      },
      uniforms: {
        ...layout.rulesFor(model as WarpModel & layout.Method, precision),
        scratchQuads,
        repeats: 1,
        mostQuads: 0,
      },
      stages: [
        { entry: "fit", count, cost: passCost(first), steps: maxIterations },
      ],
      read: ["fits"],
    };
  };
  const job: Job = {
    name: "warping",
    program: {
      ...program,
      constants: { ...program.constants, PARAMETERS: `${size}u` },
    },
    items: problems.length,
    cost: (item) => Math.min(maxIterations, 15) * passCost(item),
    bytes(item) {
      const { response, columns } = problems[item];
      return (
        4 * (response.length + 4) * (columns.length + 4) +
        12 * layout.fitLength(size) +
        16 * scratchQuads
      );
    },
    tile,
    collect(first, count, { fits }) {
      for (let i = 0; i < count; i++) {
        const at = i * layout.fitLength(size) + 3 + size;
        minima[first + i] = Object.assign(layout.readMinimum(fits, i, size), {
          score: () => Array.from(fits.subarray(at, at + size)),
        });
      }
    },
  };
  await run.quietly(() => runJob(run, job, precision));
  return minima;
}
