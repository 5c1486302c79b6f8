/** MCMC from the variational fit: the host's side of shaders/register/sampler*.wesl. */
import {
  CholeskyDecomposition,
  EigenvalueDecomposition,
  inverse,
  Matrix,
} from "ml-matrix";
import shader from "../../../../shaders/register/sampler.wesl";
import { InputError } from "../../../data/errors.js";
import type { Schedule } from "../../../kernels/mcmc/chains.js";
import { runGibbs } from "../../../kernels/mcmc/gibbs.js";
import { quadsIn } from "../../../kernels/packing.js";
import {
  curvatures,
  interpolateCubic,
} from "../../../numerics/cubic-spline.js";
import { range } from "../../../numerics/summaries.js";
import type { Run } from "../../../runtime/run.js";
import { type Avb, tasksOf } from "./avb.js";

type Vectors = ArrayLike<number>[];
const MOST_STORED = 1e8;

/** One curve's data vectors, with z scaled so that the Gauss-Newton matrix is I. */
function curveData(fit: Avb, i: number, information: Float64Array): Vectors {
  const { warper, gammaW, modes } = fit;
  const size = warper.points - 2;
  const square = (flat: Float64Array): Matrix =>
    Matrix.from1DArray(size, size, Array.from(flat));
  const prior = square(warper.precision(gammaW[i]));
  // A little more on the diagonal outweighs the rounding of f32.
  const normal = square(
    information.map((x, k) => (k % (size + 1) ? x : x * (1 + 1e-5))),
  );
  const whiten = inverse(
    new CholeskyDecomposition(normal).lowerTriangularMatrix,
  );
  const { eigenvectorMatrix, realEigenvalues } = new EigenvalueDecomposition(
    whiten.mmul(prior).mmul(whiten.transpose()),
    { assumeSymmetric: true },
  );
  const axes = eigenvectorMatrix.transpose().mmul(whiten);
  const B = new Matrix(
    axes.to2DArray().map((axis) => warper.paces.fromHat([0, ...axis])),
  );
  return [
    [warper.levelWeight(gammaW[i])],
    warper.penalties.toHat(fit.observed[i]),
    warper.paces.fromHat([0, ...modes[i]]),
    axes.mmul(prior.mmul(Matrix.columnVector(modes[i]))).to1DArray(),
    realEigenvalues,
    ...[...B.to2DArray(), [], []],
    ...[...B.transpose().to2DArray(), []],
  ];
}

/** For each chain, its stored columns. `warpsOnly` holds f, z0 and z1 fixed. */
export async function sample(
  run: Run,
  fit: Avb,
  schedule: Schedule,
  moves: boolean,
  warpsOnly = false,
): Promise<Float64Array[][]> {
  const { warper, curves, noise } = fit;
  const { points, grid, penalties } = warper;
  const { gammaR } = warper.weights;
  const N = curves.length;
  const stored = 7 + points + 2 * N + (moves || noise ? 2 * N * points : 0);
  if (stored * schedule.chains * schedule.draws > MOST_STORED)
    throw new InputError(
      `The draws of ${N} warps would not fit in memory. Keep at most ${Math.floor(MOST_STORED / stored)} over all chains, and raise thin.`,
    );
  const row = 4 * quadsIn(points);
  const packed = (vectors: Vectors): Float64Array => {
    const numbers = new Float64Array(row * vectors.length);
    vectors.forEach((vector, k) => numbers.set(vector, k * row));
    return numbers;
  };
  const minima = await warper.step(run, tasksOf(fit, fit.gammaW), 1);
  const data = packed([
    [gammaR, gammaR * penalties.bending, gammaR * penalties.step],
    penalties.values,
    ...grid.map((j) => penalties.vectors.map((vector) => vector[j])),
    ...penalties.vectors,
    ...grid.map((j) =>
      curvatures(
        grid,
        grid.map((k) => +(k === j)),
      ),
    ),
    ...minima.flatMap((minimum, i) => curveData(fit, i, minimum.information())),
  ]);
  const f = penalties.fromHat(fit.targetHat);
  const start = packed([
    [...fit.precisions, ...(noise ?? [1, 1, 1])],
    fit.targetHat,
    f,
    curvatures(grid, f),
    ...curves.flatMap((curve, i) => {
      const h = warper.warp(fit.modes[i]);
      const R = interpolateCubic(grid, curve, h);
      return [
        [fit.shifts[i], fit.scales[i], Math.log(0.2)],
        curve,
        curvatures(grid, curve),
        h,
        R,
        penalties.toHat(R),
        ...range(8).map(() => []),
      ];
    }),
  ]);
  const program = {
    shader,
    constants: { POINTS: `${points}u`, CURVES: `${N}u` },
    conditions: { WARPS: moves, NOISY: Boolean(noise), WARPS_ONLY: warpsOnly },
  };
  const cost = N * points * (moves || noise ? 30 * points : 30);
  const [chains] = await runGibbs(
    run,
    program,
    [{ id: "registration", data, start: () => start, stored, cost }],
    schedule,
  );
  return chains.map(({ draws }) => draws);
}
