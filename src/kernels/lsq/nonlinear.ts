/** Batched bounded Levenberg-Marquardt: shaders/lsq/nonlinear.wesl. */
import shader from "../../../shaders/lsq/nonlinear.wesl";
import type { Job, Precision, Room, Tile } from "../../runtime/job.js";
import type { Run } from "../../runtime/run.js";
import { runJob } from "../../runtime/scheduler.js";
import { Packer, quadsIn } from "../packing.js";
import * as layout from "./layout.js";
import type { Method, Minimum } from "./layout.js";

export interface NonlinearProblem {
  /** In the model's order. Problems that share one list upload it once a tile. */
  columns: ArrayLike<number>[];
  response: ArrayLike<number>;
  weights?: ArrayLike<number>;
  starts: ArrayLike<number>[];
  lower?: ArrayLike<number>;
  upper?: ArrayLike<number>;
  /** The symmetric K of a penalty theta' K theta, row-major. */
  penalty?: ArrayLike<number>;
}

const TYPICAL_ITERATIONS = 20;

/** For each problem, the minimum from each of its starts, the lowest first. */
export async function minimise(
  run: Run,
  method: Method,
  problems: NonlinearProblem[],
  precision: Precision = run.precision,
): Promise<Minimum[][]> {
  const size = method.model.parameters.length;
  const penalised = problems.some(({ penalty }) => penalty);
  const minima = Array<Minimum[]>(problems.length);
  const job: Job = {
    name: "fitting",
    program: layout.programFor(shader, method, penalised),
    items: problems.length,
    cost(item) {
      const { starts, response } = problems[item];
      return (
        starts.length *
        TYPICAL_ITERATIONS *
        layout.passCost(method, response.length)
      );
    },
    bytes(item) {
      const { starts, response, columns } = problems[item];
      const data = 4 * (response.length + 4) * (columns.length + 2);
      return data + starts.length * layout.stateBytes(size);
    },
    tile: (first, count, _, room) =>
      pack(
        method,
        problems.slice(first, first + count),
        penalised,
        precision,
        room,
      ),
    collect(first, count, { fits }) {
      let index = 0;
      for (let item = first; item < first + count; item++) {
        minima[item] = problems[item].starts
          .map(() => layout.readMinimum(fits, index++, size))
          .sort((a, b) => a.loss - b.loss);
      }
    },
  };
  await runJob(run, job, precision);
  return minima;
}

function pack(
  method: Method,
  problems: NonlinearProblem[],
  penalised: boolean,
  precision: Precision,
  room: Room,
): Tile {
  const size = method.model.parameters.length;
  const [data, settings] = [new Packer(), new Packer()];
  const noPenalty = new Float64Array(penalised ? size * size : 0);
  const unitWeights = new Map<number, Float64Array>();
  const headers: number[] = [];
  let cost = 0;
  for (const problem of problems) {
    const rows = problem.response.length;
    if (!problem.weights && !unitWeights.has(rows)) {
      unitWeights.set(rows, new Float64Array(rows).fill(1));
    }
    const quads = quadsIn(rows);
    const columns = data.addColumns(problem.columns) / 4;
    const response = data.addColumns([problem.response]) / 4;
    const weights =
      data.add(problem.weights ?? unitWeights.get(rows)!, 4 * quads) / 4;
    const bounds = settings.add(
      layout.boundsOf(size, precision, problem.lower, problem.upper),
    );
    const penalty = settings.add(problem.penalty ?? noPenalty);
    for (const start of problem.starts) {
      headers.push(
        quads,
        columns,
        response,
        weights,
        settings.add(start),
        bounds,
        penalty,
      );
      cost += layout.passCost(method, rows);
    }
  }
  const scratchQuads = layout.jacobianQuads(size);
  const count = headers.length / layout.PROBLEM_WORDS;
  return {
    buffers: {
      problems: new Uint32Array(headers),
      data: data.finish(precision, room),
      settings: settings.finish(precision),
      ...layout.stateBuffers(size, count),
      scratch: { each: 4 * scratchQuads, groups: count },
    },
    uniforms: {
      ...layout.rulesFor(method, precision),
      scratchQuads,
      repeats: 1,
      mostQuads: 0,
    },
    stages: [
      {
        entry: "fit",
        count,
        cost: cost / count,
        steps: layout.mostIterations(method),
      },
    ],
    read: ["fits"],
  };
}
