/** Places polygons' vertices on target SRVs: shaders/elastic/placement.wesl. */
import shader from "../../../shaders/elastic/placement.wesl";
import type { Job, Precision } from "../../runtime/job.js";
import type { Run } from "../../runtime/run.js";
import { runJob } from "../../runtime/scheduler.js";
import { Packer } from "../packing.js";
import { onceEach, type Problem, type Srv } from "./srv.js";

export interface Effort {
  /** The least cells of the grid: in all, and for each edge of the polygon. */
  cells: number;
  cellsPerEdge: number;
  /** The polish halves its spacing so many times, with so many passes at each. */
  halvings: number;
  passesPerHalving: number;
}

export const EFFORTS = {
  /** To rank the starts of closed curves. */
  rough: { cells: 64, cellsPerEdge: 3, halvings: 1, passesPerHalving: 1 },
  /** Within the rounds of a fit. */
  working: { cells: 128, cellsPerEdge: 4, halvings: 4, passesPerHalving: 1 },
  /** For a distance that is reported. */
  fine: { cells: 1024, cellsPerEdge: 16, halvings: 9, passesPerHalving: 2 },
} satisfies Record<string, Effort>;

/** Rough operations for a node of the search, and for an edge in a pass of the polish. */
const NODE_COST = 80;
const POLISH_COST = 1500;
const TICKS = 65_536;
/** Back-pointers of one problem that fit a default storage binding. */
const MOST_WORDS = 3e7;

/** Cells for each piece of the target: a power of two, so that knots are on the grid. */
function cutsOf({ first, second }: Problem, effort: Effort): number {
  const wanted = Math.max(
    effort.cells,
    effort.cellsPerEdge * second.count,
    (effort.cellsPerEdge / 2) * first.count,
  );
  const affordable = MOST_WORDS / second.count / first.count;
  const power = Math.min(
    Math.ceil(Math.log2(wanted / first.count)),
    Math.floor(Math.log2(affordable)),
    16,
  );
  return 2 ** Math.max(0, power);
}

/** At length 1, which changes no position. */
function unitVectors(
  { dimension, count, length }: Srv,
  sources: Float64Array[],
): Float64Array {
  const scale = length > 0 ? 1 / Math.sqrt(length) : 0;
  const vectors = new Float64Array(count * dimension * sources.length);
  for (let i = 0, at = 0; i < count; i++) {
    for (const source of sources) {
      for (let c = 0; c < dimension; c++)
        vectors[at++] = scale * source[i * dimension + c];
    }
  }
  return vectors;
}

/** For each problem, the positions on the first curve of the second's vertices. */
export async function placeVertices(
  run: Run,
  problems: Problem[],
  effort: Effort,
  precision: Precision = run.precision,
): Promise<Float64Array[]> {
  if (problems.length === 0) return [];
  const placed = Array<Float64Array>(problems.length);
  const cuts = problems.map((problem) => cutsOf(problem, effort));
  const passes = effort.halvings * effort.passesPerHalving;
  const nodesOf = (i: number): number => problems[i].first.count * cuts[i] + 1;
  const sizesOf = (first: number, count: number): Record<string, number> => {
    let [nodes, words, edges] = [0, 0, 0];
    for (let i = first; i < first + count; i++) {
      nodes = Math.max(nodes, nodesOf(i));
      words = Math.max(words, nodesOf(i) * problems[i].second.count);
      edges = Math.max(edges, problems[i].second.count);
    }
    return { nodes, words, edges };
  };
  const whole = sizesOf(0, problems.length);
  const job: Job = {
    name: "aligning",
    program: {
      shader,
      constants: { DIMENSION: `${problems[0].first.dimension}u` },
    },
    items: problems.length,
    cost: (i) =>
      problems[i].second.count *
      (NODE_COST * nodesOf(i) + POLISH_COST * passes),
    bytes: 4 * (whole.words + 5 * whole.nodes),
    tile(first, count, working) {
      const packer = new Packer();
      const targetAt = onceEach((srv) =>
        packer.add(unitVectors(srv, [srv.u, srv.end])),
      );
      const polygonAt = onceEach((srv) =>
        packer.add(unitVectors(srv, [srv.u])),
      );
      const table = new Uint32Array(6 * count);
      let output = 0;
      for (let i = 0; i < count; i++) {
        const { first: target, second: polygon } = problems[first + i];
        table.set(
          [
            targetAt(target),
            target.count,
            polygonAt(polygon),
            polygon.count,
            cuts[first + i],
            output,
          ],
          6 * i,
        );
        output += polygon.count + 1;
      }
      const { nodes, words, edges } = sizesOf(first, count);
      const stepsPerPass = Math.ceil(
        (POLISH_COST * edges) / (NODE_COST * nodes),
      );
      return {
        uniforms: {
          stepsPerPass,
          nodes,
          words,
          passes,
          passesPerHalving: effort.passesPerHalving,
        },
        buffers: {
          problems: table,
          vectors: packer.finish(working),
          gains: { each: nodes, groups: count },
          starts: { each: 4 * nodes, groups: count },
          origins: { each: words, groups: count },
          positions: output,
        },
        stages: [
          {
            entry: "place",
            each: "thread",
            count,
            steps: edges + 1 + passes * stepsPerPass,
            cost: NODE_COST * nodes,
          },
        ],
        read: ["positions"],
      };
    },
    collect(first, count, { positions }) {
      for (let i = first, at = 0; i < first + count; i++) {
        const own = (placed[i] = new Float64Array(
          problems[i].second.count + 1,
        ));
        for (let j = 0; j < own.length; j++) own[j] = positions[at++] / TICKS;
      }
    },
  };
  await runJob(run, job, precision);
  return placed;
}
