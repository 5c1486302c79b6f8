/** Batched linear least squares by QR: shaders/lsq/linear.wesl. */
import shader from "../../../shaders/lsq/linear.wesl";
import type { Job, Numbers, Precision } from "../../runtime/job.js";
import type { Run } from "../../runtime/run.js";
import { runJob } from "../../runtime/scheduler.js";
import { Packer, quadsIn } from "../packing.js";
import { withReruns } from "../rerun.js";

export interface LinearProblem {
  /** Row-major. Problems that share one array upload it once a tile. */
  design: ArrayLike<number>;
  response: ArrayLike<number>;
  weights?: ArrayLike<number>;
}

/** Beyond these, f32 leaves fewer than about four digits. */
const MOST_INFLATION = 1e3;
const LEAST_RESIDUAL_SHARE = 1e-5;
const LEAST_TOTAL = 1e-20;

const NO_WEIGHTS = 0xffffffff;
const HEADER = 4;
const solutionLength = (size: number): number =>
  HEADER + 2 * size + (size * (size + 1)) / 2;

/** A view of the shader's `Solution`. */
export class LinearSolution {
  constructor(
    private readonly numbers: Numbers,
    private readonly at: number,
    readonly size: number,
  ) {}

  get solved(): boolean {
    return this.numbers[this.at] === 1;
  }

  get rss(): number {
    return this.numbers[this.at + 2];
  }

  /** 0 for a column that depends on earlier ones. */
  coefficient(j: number): number {
    return this.numbers[this.at + HEADER + j];
  }

  /** Entry (j, j) of (X'WX)^-1; 0 for a column that depends on earlier ones. */
  variance(j: number): number {
    return this.numbers[this.at + HEADER + this.size + j];
  }

  get coefficients(): number[] {
    return Array.from({ length: this.size }, (_, j) => this.coefficient(j));
  }

  get rank(): number {
    let rank = 0;
    for (let j = 0; j < this.size; j++) if (this.variance(j) > 0) rank++;
    return rank;
  }

  /** Whether the problem is well enough conditioned for f32. */
  get suitsF32(): boolean {
    const total = this.numbers[this.at + 1];
    return (
      this.solved &&
      this.rank === this.size &&
      this.numbers[this.at + 3] < MOST_INFLATION &&
      total > LEAST_TOTAL &&
      this.rss > LEAST_RESIDUAL_SHARE * total
    );
  }

  /** (X'WX)^-1 = U^-1 diag(1 / |q|^2) U^-T, row-major. */
  unscaledCovariance(): Float64Array {
    const { numbers, size } = this;
    const covariance = new Float64Array(size * size);
    let column = this.at + HEADER + 2 * size;
    for (let k = 0; k < size; column += ++k) {
      const entry = (i: number): number => (i === k ? 1 : numbers[column + i]);
      for (let i = 0; i <= k; i++) {
        for (let j = 0; j <= k; j++) {
          covariance[i * size + j] += entry(i) * entry(j) * numbers[column + k];
        }
      }
    }
    return covariance;
  }
}

/** Solves problems that all have `size` columns. */
export function solveLinear(
  run: Run,
  size: number,
  problems: LinearProblem[],
): Promise<LinearSolution[]> {
  return withReruns(
    run,
    problems,
    (some, precision) => solveIn(run, size, some, precision),
    (solution) => !solution.suitsF32,
  );
}

async function solveIn(
  run: Run,
  size: number,
  problems: LinearProblem[],
  precision: Precision,
): Promise<LinearSolution[]> {
  const solutions = Array<LinearSolution>(problems.length);
  const rowsOf = (item: number): number => problems[item].response.length;
  const job: Job = {
    name: "fitting",
    program: { shader, constants: { PARAMETERS: `${size}u` } },
    items: problems.length,
    cost: (item) => 4 * (rowsOf(item) + size) * (size + 2) ** 2,
    bytes: (item) => 4 * (rowsOf(item) + size + 4) * (size + 2),
    tile(first, count, _, room) {
      const data = new Packer();
      const headers = new Uint32Array(4 * count);
      let mostQuads = 0;
      for (let i = 0; i < count; i++) {
        const { design, response, weights } = problems[first + i];
        const padded = 4 * quadsIn(response.length);
        mostQuads = Math.max(mostQuads, padded / 4);
        headers[4 * i] = response.length;
        headers[4 * i + 1] = data.add(design, padded * size);
        headers[4 * i + 2] = data.add(response, padded);
        headers[4 * i + 3] = weights ? data.add(weights, padded) : NO_WEIGHTS;
      }
      return {
        buffers: {
          problems: headers,
          data: data.finish(precision, room),
          solutions: count * solutionLength(size),
          columns: { each: 4 * mostQuads * (size + 1), groups: count },
        },
        uniforms: { mostQuads },
        stages: [{ entry: "solve", count }],
        read: ["solutions"],
      };
    },
    collect(first, count, { solutions: numbers }) {
      for (let i = 0; i < count; i++) {
        solutions[first + i] = new LinearSolution(
          numbers,
          i * solutionLength(size),
          size,
        );
      }
    },
  };
  await runJob(run, job, precision);
  return solutions;
}
