/** Predictions and draws of their errors: shaders/surfaces/predict.wesl. */
import shader from "../../../shaders/surfaces/predict.wesl";
import { streamKey } from "../../numerics/random.js";
import {
  keep,
  type Job,
  type Numbers,
  type Precision,
  reals,
  type Stage,
} from "../../runtime/job.js";
import type { Run } from "../../runtime/run.js";
import { runJob } from "../../runtime/scheduler.js";
import { quadsIn } from "../packing.js";
import type { Gridded, Shape } from "./pool.js";

export interface Predicted {
  fit: Numbers;
  sd: Numbers;
  /** Draws of the largest |error / sd| on the grid. */
  maxima: Numbers;
}

const program = { shader };
const HEADER = 7;

/**
 * `models` are laid out as the shader says, the fit first. With no draws there
 * are no standard deviations. `take` must copy what it keeps.
 */
export async function predictAll<Value>(
  run: Run,
  [rows, columns]: Shape,
  models: number[][],
  surfaces: Gridded[],
  { draws, precision }: { draws: number; precision: Precision },
  take: (predicted: Predicted, item: number) => Value,
): Promise<Value[]> {
  const nodes = rows * columns;
  const quads = quadsIn(draws);
  const kept = keep(Float64Array.from(models.flat()));
  const length = 2 * nodes + 4 * quads;
  const threads = Math.max(models.length, quads);
  const sizeOf = (i: number): number => surfaces[i].nodes.length;
  const stateOf = (n: number): number => models.length * (2 * nodes + n * n);
  const drawCost = (n: number): number =>
    4 * nodes * (3 * rows + 100) + 8 * n * n;
  const solveCost = (n: number): number =>
    n * n * (n / 3 + (quads && nodes)) + 8 * nodes * rows;
  const results = new Array<Value>(surfaces.length);
  const job: Job = {
    name: "predicting",
    program,
    items: surfaces.length,
    cost: (i) =>
      models.length * solveCost(sizeOf(i)) + quads * drawCost(sizeOf(i)),
    bytes: (i) => 4 * (stateOf(sizeOf(i)) + length + 12 * nodes * threads),
    tile(first, count, working) {
      const some = surfaces.slice(first, first + count);
      const points = some.reduce((n, surface) => n + surface.nodes.length, 0);
      const index = new Uint32Array(HEADER * count + points);
      const values = reals(working, index.length);
      let [at, state, most] = [HEADER * count, 0, 0];
      some.forEach((surface, i) => {
        const n = surface.nodes.length;
        const key = quads
          ? streamKey(run.seed, "surface bands", surface.id)
          : [];
        index.set([at, n, state, ...key], HEADER * i);
        index.set(surface.nodes, at);
        values.set(surface.values, at);
        [at, state, most] = [at + n, state + stateOf(n), Math.max(most, n)];
      });
      const room = 2 * nodes + most;
      const steps = most + 1 + (quads && quadsIn(nodes));
      const stages: Stage[] = [
        {
          entry: "solve",
          count: count * models.length,
          steps,
          cost: solveCost(most) / steps,
        },
        { entry: "combine", count: count * nodes, cost: 30 * models.length },
        { entry: "draw", count: count * quads, cost: drawCost(most) },
      ];
      const work = { each: 4 * room, groups: count * threads };
      return {
        buffers: {
          models: kept,
          index,
          values,
          state,
          work,
          bands: count * length,
        },
        uniforms: { rows, columns, models: models.length, quads, room },
        stages: stages
          .filter((stage) => stage.count > 0)
          .map((stage) => ({ ...stage, each: "thread" })),
        read: ["bands"],
      };
    },
    collect(first, count, { bands }) {
      for (let i = 0; i < count; i++) {
        const own = bands.subarray(i * length, (i + 1) * length);
        const [fit, sd] = [
          own.subarray(0, nodes),
          own.subarray(nodes, 2 * nodes),
        ];
        results[first + i] = take(
          { fit, sd, maxima: own.subarray(2 * nodes) },
          first + i,
        );
      }
    },
  };
  await runJob(run, job, precision);
  return results;
}
