/** Functional PCA: EM to convergence, and the components as they are reported. */
import { Matrix, SingularValueDecomposition } from "ml-matrix";
import { evenGrid } from "../../../numerics/interpolation.js";
import { Random, streamKey } from "../../../numerics/random.js";
import { dot, indexOfLeast, range, sum } from "../../../numerics/summaries.js";
import type { Run } from "../../../runtime/run.js";
import type { State, Step } from "./em.js";
import { LAWS } from "./family.js";
import { type Sample, toClock } from "./sample.js";
import type { Pieces } from "./pieces.js";
import type { FunctionalComponents } from "./types.js";

export interface Fpca {
  pieces: Pieces;
  state: State;
  bounds: number[];
  converged: boolean;
}

const MOST_CYCLES = 400;
const REPORTED_POINTS = 100;

export function firstState(
  run: Run,
  sample: Sample,
  alpha: number[],
  K: number,
): State {
  const random = new Random(streamKey(run.seed, "components"));
  const { family, values, curves } = sample;
  const variance =
    family === "gaussian"
      ? sum(values.map((y) => dot(y, y) / y.length)) / values.length
      : 1;
  return {
    functions: [
      ...range(K).map(() =>
        alpha.map(() => random.normal(0, Math.sqrt(variance) / 2)),
      ),
      alpha,
    ],
    means: curves.map(() => new Float64Array(K)),
    covariances: curves.map(() => Float64Array.from(Matrix.eye(K).to1DArray())),
    noiseVariance: variance,
  };
}

/** The squared extrapolation of Varadhan and Roland (2008) through three iterates. */
function extrapolate(
  states: State[],
  longest: number,
): { state: State; length: number } {
  const [a, b, c] = states.map(({ functions }) => functions.flat());
  const first = a.map((x, j) => b[j] - x);
  const second = a.map((x, j) => c[j] - 2 * b[j] + x);
  const length = Math.max(
    1,
    Math.min(longest, Math.sqrt(dot(first, first) / dot(second, second)) || 1),
  );
  const blend = (x: number, y: number, z: number): number =>
    x + 2 * length * (y - x) + length ** 2 * (z - 2 * y + x);
  const [s, t, u] = states;
  const functions = s.functions.map((f, k) =>
    f.map((x, j) => blend(x, t.functions[k][j], u.functions[k][j])),
  );
  const means = s.means.map((m, i) =>
    m.map((x, k) => blend(x, t.means[i][k], u.means[i][k])),
  );
  return { state: { ...u, functions, means }, length };
}

/** An extrapolation is kept only if it raises the bound, so the bound never falls. */
export async function converge(
  run: Run,
  step: Step,
  start: State,
  tolerance: number,
): Promise<Omit<Fpca, "pieces">> {
  let state = (await step(start, true)).next;
  const bounds: number[] = [];
  let longest = 4;
  for (let cycle = 0; cycle < MOST_CYCLES; cycle++) {
    const one = await step(state);
    bounds.push(one.bound);
    if (cycle >= 3 && one.bound - bounds[cycle - 3] < tolerance)
      return { state, bounds, converged: true };
    const two = await step(one.next);
    const leap = extrapolate([state, one.next, two.next], longest);
    const three = await step(leap.state);
    const gains = three.bound >= two.bound;
    state = gains ? three.next : two.next;
    longest = gains
      ? Math.max(longest, 3 * leap.length)
      : Math.max(2, leap.length / 3);
    if (cycle % 16 === 15) await run.breathe();
  }
  return { state, bounds, converged: false };
}

/** Each subject's spline coefficients alpha + Psi m_i. */
export function subjectTemplates({ functions, means }: State): number[][] {
  return means.map((m) =>
    functions[m.length].map((alpha, j) =>
      m.reduce((total, x, a) => total + x * functions[a][j], alpha),
    ),
  );
}

/** The SVD of B Psi on 100 even times. */
export function describeComponents(
  sample: Sample,
  { pieces, state, bounds, converged }: Fpca,
): FunctionalComponents {
  const times = Float64Array.from(evenGrid(0, 1, REPORTED_POINTS));
  const onGrid = (f: number[]): number[] =>
    Array.from(pieces.evaluate(f, times));
  const K = state.functions.length - 1;
  const mean = onGrid(state.functions[K]).map((x) => x + sample.offset);
  const svd = new SingularValueDecomposition(
    new Matrix(state.functions.slice(0, K).map(onGrid)).transpose(),
  );
  const columns = svd.leftSingularVectors.transpose().to2DArray();
  // The entry of largest size is made positive.
  const signs = columns.map(
    (u) => Math.sign(u[indexOfLeast(u.map((x) => -Math.abs(x)))]) || 1,
  );
  const eigenfunctions = columns.map((u, k) => u.map((x) => signs[k] * x));
  const rotation = svd.rightSingularVectors.mmul(
    Matrix.diag(svd.diagonal.map((d, k) => signs[k] * d)),
  );
  const eigenvalues = svd.diagonal.map((d) => d * d);
  const response = LAWS[sample.family].mean;
  const moved = (sign: number): number[][] =>
    eigenfunctions.map((u, k) =>
      u.map((x, j) => response(mean[j] + sign * svd.diagonal[k] * x)),
    );
  return {
    grid: toClock(sample, times),
    mean,
    eigenfunctions,
    eigenvalues,
    scores: new Matrix(state.means.map((m) => Array.from(m)))
      .mmul(rotation)
      .to2DArray(),
    scoreCovariances: state.covariances.map((C) =>
      rotation
        .transpose()
        .mmul(Matrix.from1DArray(K, K, Array.from(C)))
        .mmul(rotation)
        .to2DArray(),
    ),
    fitted: subjectTemplates(state).map((theta) =>
      onGrid(theta).map((eta) => response(eta + sample.offset)),
    ),
    display: { mean: mean.map(response), plus: moved(1), minus: moved(-1) },
    noiseVariance: sample.family === "gaussian" ? state.noiseVariance : null,
    bound: bounds.at(-1)!,
    boundTrace: bounds,
    converged,
  };
}
