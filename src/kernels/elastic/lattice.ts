/** The lattice programme for pairs of polygons: shaders/elastic/lattice.wesl. */
import shader from "../../../shaders/elastic/lattice.wesl";
import { range } from "../../numerics/summaries.js";
import type { Job, Numbers, Precision, Program } from "../../runtime/job.js";
import { Recent } from "../../runtime/recent.js";
import type { Run } from "../../runtime/run.js";
import { runJob } from "../../runtime/scheduler.js";
import { Packer, quadsIn } from "../packing.js";
import {
  type Match,
  onceEach,
  type Path,
  type Problem,
  withTime,
} from "./srv.js";
import { writeSteps } from "./steps.js";

export interface Lattice {
  /** K: steps (a, b) have a and b from 1 to K. At most 15. */
  slope: number;
  axisSteps: boolean;
  penalty: number;
}

interface Compiled {
  program: Program;
  /** Floats in a Side. */
  side: number;
}

const compiled = new Recent<string, Compiled>(16);

function programFor(
  dimension: number,
  { slope, axisSteps, penalty }: Lattice,
): Compiled {
  const matched = dimension + Number(penalty > 0);
  return compiled.obtain([dimension, matched, slope, axisSteps].join(), () => {
    const { blends, wgsl } = writeSteps(slope, matched, axisSteps);
    const constants = {
      DIMENSION: `${dimension}u`,
      MATCHED: `${matched}u`,
      SLOPE: `${slope}u`,
      BLENDS: `${blends}u`,
      AXIS_STEPS: `${axisSteps}`,
    };
    return {
      program: {
        shader,
        constants,
        generated: { steps: wgsl },
        recipes: {
          steps: { writer: "steps", args: [slope, matched, axisSteps] },
        },
      },
      side: 4 * matched * (slope + blends),
    };
  });
}

function pathOf(steps: Numbers): Path {
  const count = steps.indexOf(0);
  const path = new Float64Array(2 * count + 2);
  for (let k = 0; k < count; k++) {
    path[2 * k + 2] = path[2 * k] + (steps[count - 1 - k] >> 4);
    path[2 * k + 3] = path[2 * k + 1] + (steps[count - 1 - k] & 15);
  }
  return path;
}

const largest = (values: number[]): number =>
  values.reduce((a, b) => Math.max(a, b), 0);

/**
 * An item is four problems in a row. Lanes do not touch each other, so a result
 * depends on its own problem alone. Without axis steps, neither curve of a problem
 * may have more than `slope` times the other's edges.
 */
export async function solveLattices(
  run: Run,
  problems: Problem[],
  lattice: Lattice,
  withPaths: boolean,
  precision: Precision = run.precision,
): Promise<Match[]> {
  if (problems.length === 0) return [];
  const { program, side } = programFor(problems[0].first.dimension, lattice);
  const matches = Array<Match>(problems.length);
  const quads = range(quadsIn(problems.length)).map((q) =>
    [0, 1, 2, 3].map((k) => problems[Math.min(4 * q + k, problems.length - 1)]),
  );
  const heights = quads.map(
    (quad) => 1 + largest(quad.map((p) => p.first.count)),
  );
  const widths = quads.map(
    (quad) => 1 + largest(quad.map((p) => p.second.count)),
  );
  const cells = heights.map((height, q) => height * widths[q]);
  const nodeCost = 3 * side;
  const sizesOf = (first: number, count: number): Record<string, number> => {
    const [height, width, mostCells] = [heights, widths, cells].map((all) =>
      largest(all.slice(first, first + count)),
    );
    return {
      height,
      width,
      cells: mostCells,
      pathRoom: withPaths ? height + width : 0,
    };
  };
  const whole = sizesOf(0, quads.length);
  const job: Job = {
    name: "aligning",
    program,
    items: quads.length,
    cost: (q) => nodeCost * cells[q],
    bytes:
      4 *
      (whole.cells + (side + 8 * lattice.slope) * (whole.height + whole.width)),
    tile(first, count, working) {
      const packer = new Packer();
      const startOf = onceEach((srv) => packer.add(withTime(srv, 1).u));
      const table = new Uint32Array(16 * count);
      for (let q = 0; q < count; q++) {
        quads[first + q].forEach((problem, k) => {
          table[16 * q + k] = startOf(problem.first);
          table[16 * q + 4 + k] = problem.first.count;
          table[16 * q + 8 + k] = startOf(problem.second);
          table[16 * q + 12 + k] = problem.second.count;
        });
      }
      const sizes = sizesOf(first, count);
      const { height, width, pathRoom } = sizes;
      return {
        uniforms: { ...sizes, rootPenalty: Math.sqrt(lattice.penalty) },
        buffers: {
          quads: table,
          edges: packer.finish(working),
          sides: { each: side * (height + width), groups: count },
          fronts: {
            each: 8 * lattice.slope * (lattice.slope + width),
            groups: count,
          },
          choices: { each: sizes.cells, groups: count },
          costs: 8 * count,
          paths: Math.max(1, 4 * count * pathRoom),
        },
        stages: [
          { entry: "align", count, steps: height - 1, cost: nodeCost * width },
        ],
        read: withPaths ? ["costs", "paths"] : ["costs"],
      };
    },
    collect(first, count, { costs, paths }) {
      const room = withPaths ? paths.length / (4 * count) : 0;
      for (let k = 0; k < 4 * count && 4 * first + k < problems.length; k++) {
        matches[4 * first + k] = {
          squared: costs[2 * k],
          roughness: costs[2 * k + 1],
          path: withPaths
            ? pathOf(paths.subarray(k * room, (k + 1) * room))
            : undefined,
        };
      }
    },
  };
  await runJob(run, job, precision);
  return matches;
}
