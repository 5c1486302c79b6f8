/** Warps h = cumsum(exp(w)) in grid steps, and their step: shaders/register/variational.wesl. */
import { inverse, Matrix } from "ml-matrix";
import shader from "../../../../shaders/register/variational.wesl";
import { quadsIn } from "../../../kernels/packing.js";
import { fitWarps, type WarpMinimum } from "../../../kernels/register/warps.js";
import { quadraticForm } from "../../../numerics/cholesky.js";
import {
  curvatures,
  interpolateCubic,
} from "../../../numerics/cubic-spline.js";
import { mean, range, sum } from "../../../numerics/summaries.js";
import type { Run } from "../../../runtime/run.js";
import { once } from "../curves.js";
import { Penalties } from "./penalties.js";

export interface Weights {
  gammaR: number;
  lambdaW: number;
  warpDerivative: number;
}

export interface WarpTask {
  curve: number[];
  target: number[];
  gammaW: number;
  /** The coordinates of v in the eigenvectors after the constant. */
  modes: number[];
}

export class Warper {
  readonly grid: number[];
  readonly penalties: Penalties;
  /** For w, which has one point fewer. */
  readonly paces: Penalties;
  /** W on the modes of v, row-major, for a gamma_W. */
  readonly precision = once((gammaW: number) => this.precisionFor(gammaW));
  private readonly columns: Float64Array[];
  private readonly bent = new WeakMap<number[], Float64Array>();

  constructor(
    readonly points: number,
    readonly weights: Weights,
  ) {
    this.grid = range(points);
    this.penalties = new Penalties(points);
    this.paces = new Penalties(points - 1);
    const width = 4 * quadsIn(points - 2);
    const table = new Float64Array((points - 1) * width);
    this.paces.vectors
      .slice(1)
      .forEach((vector, m) =>
        vector.forEach((x, k) => (table[k * width + m] = x)),
      );
    this.columns = [table];
  }

  /** 1'W1, which weighs the mean of w. */
  levelWeight(gammaW: number): number {
    return gammaW * this.paces.step * this.paces.points;
  }

  logPaces(modes: number[]): number[] {
    const v = this.paces.fromHat([0, ...modes]);
    let total = 0;
    for (const x of v) total += Math.exp(x);
    const level = Math.log(total / v.length);
    return v.map((x) => x - level);
  }

  warp(modes: number[], logPaces = this.logPaces(modes)): number[] {
    const h = [0];
    for (const w of logPaces) h.push(h[h.length - 1] + Math.exp(w));
    h[this.points - 1] = this.points - 1;
    return h;
  }

  /** A curve's second derivatives, kept for as long as the curve. */
  private bends(curve: number[]): Float64Array {
    if (!this.bent.has(curve))
      this.bent.set(curve, curvatures(this.grid, curve));
    return this.bent.get(curve)!;
  }

  /** The curve at the times h. */
  read(curve: number[], h: ArrayLike<number>): number[] {
    return interpolateCubic(this.grid, curve, h, this.bends(curve));
  }

  modesOf(warp: number[]): number[] {
    return this.paces
      .toHat(warp.slice(1).map((h, k) => Math.log(Math.max(h - warp[k], 1e-3))))
      .slice(1);
  }

  /** w'Ww. */
  roughness(modes: number[], gammaW: number, logPaces: number[]): number {
    const W = this.precision(gammaW);
    let total = this.levelWeight(gammaW) * mean(logPaces) ** 2;
    if (this.weights.warpDerivative === 1)
      return total + quadraticForm(W, modes);
    modes.forEach((x, m) => (total += W[m * (modes.length + 1)] * x * x));
    return total;
  }

  /** Each loss is twice J_i. Only a single iteration leaves the Gauss-Newton matrix. */
  step(
    run: Run,
    tasks: WarpTask[],
    maxIterations: number,
    tolerance?: number,
  ): Promise<WarpMinimum[]> {
    const { points, penalties, columns } = this;
    const { gammaR } = this.weights;
    const size = points - 2;
    const unused = new Float64Array(points);
    const roots = once((gammaW: number) =>
      [
        gammaR * penalties.bending,
        gammaR * penalties.step,
        this.levelWeight(gammaW),
      ].map(Math.sqrt),
    );
    return fitWarps(
      run,
      {
        program: { shader, conditions: { PENALISED: true } },
        size,
        maxIterations,
        firstDamping: 1e-4,
        tolerance,
        rowCost: size * (size + 20),
        scratchQuads: (points + 1) * (1 + quadsIn(size)),
      },
      tasks.map(({ curve, target, gammaW, modes }) => {
        // Only their difference counts, and a high level would cost f32 its digits.
        const level = mean(curve);
        const [x, m] = [curve, target].map((y) => y.map((v) => v - level));
        return {
          columns,
          response: unused,
          weights: unused,
          tables: [x, this.bends(curve), m, roots(gammaW)],
          start: modes,
          penalty: this.precision(gammaW),
        };
      }),
    );
  }

  private precisionFor(gammaW: number): Float64Array {
    const { lambdaW, warpDerivative } = this.weights;
    const { step } = this.paces;
    const [values, vectors] = [
      this.paces.values.slice(1),
      this.paces.vectors.slice(1),
    ];
    const flat = (matrix: Matrix): Float64Array =>
      Float64Array.from(matrix.to1DArray());
    if (warpDerivative === 2)
      return flat(
        Matrix.diag(
          values.map((k, m) => k / (1 / gammaW + (m ? 1 / lambdaW : 0))),
        ),
      );
    // W = (Sigma / gamma_W + pinv(D1'D1 / d) / lambda_W)^-1.
    const slopes = vectors.map((q) => q.subarray(1).map((x, k) => x - q[k]));
    const first = slopes.map((a) =>
      slopes.map((b) => sum(a.map((x, k) => x * b[k])) / step),
    );
    const covariance = inverse(new Matrix(first))
      .div(lambdaW)
      .add(Matrix.diag(values.map((k) => 1 / (k * gammaW))));
    return flat(inverse(covariance));
  }
}
