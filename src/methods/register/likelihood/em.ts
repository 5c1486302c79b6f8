/** One EM step of binary or Gaussian functional PCA (Wrobel et al., 2019, 3.1). */
import { EigenvalueDecomposition, Matrix } from "ml-matrix";
import { momentPass, TERMS } from "../../../kernels/register/moments.js";
import { cholesky, invertSymmetric } from "../../../numerics/cholesky.js";
import { dot, range, sum } from "../../../numerics/summaries.js";
import type { Run } from "../../../runtime/run.js";
import { solveRidged } from "./family.js";
import { type Pieces, powerSums } from "./pieces.js";

export interface State {
  /** Spline coefficients: the K columns of Psi, then alpha. */
  functions: number[][];
  /** Each subject's m_i and C_i. */
  means: Float64Array[];
  covariances: Float64Array[];
  noiseVariance: number;
}

/** The bound at a state, and the state after one step, or after its E step alone. */
export type Step = (
  state: State,
  scoresOnly?: boolean,
) => Promise<{ bound: number; next: State }>;

/** Entry (a, b): the product of functions a and b, as a polynomial in each interval. */
function productsOf(pieces: Pieces, functions: number[][]): Float64Array[] {
  const cubics = functions.map((f) => pieces.cubics(f));
  return cubics.flatMap((f) =>
    cubics.map((g) => {
      const product = new Float64Array(TERMS * pieces.intervals);
      for (let n = 0; n < f.length; n++)
        for (let b = 0; b < 4; b++)
          product[TERMS * (n >> 2) + (n & 3) + b] += f[n] * g[(n & ~3) + b];
      return product;
    }),
  );
}

function addMultiple(
  total: Float64Array,
  factor: number,
  x: Float64Array,
): void {
  for (let m = 0; m < x.length; m++) total[m] += factor * x[m];
}

/** S_i = E (c_i, 1)(c_i, 1)'. */
function secondMoments(m: Float64Array, covariance: Float64Array): number[] {
  const K = m.length;
  const S: number[] = [];
  for (let a = 0; a <= K; a++)
    for (let b = 0; b <= K; b++)
      S.push(
        (a < K ? m[a] : 1) * (b < K ? m[b] : 1) +
          (a < K && b < K ? covariance[a * K + b] : 0),
      );
  return S;
}

/** Of N(m, C) from N(0, I). */
function divergence(m: Float64Array, covariance: Float64Array): number {
  const K = m.length;
  const lower = cholesky(covariance, K);
  if (!lower) return Infinity;
  let total = dot(m, m) - K;
  for (let a = 0; a < K; a++)
    total += covariance[a * (K + 1)] - 2 * Math.log(lower[a * (K + 1)]);
  return total / 2;
}

/** Parameter expansion: the scores' mean and covariance move into the functions. */
function expand(functions: number[][], seconds: number[][]): number[][] {
  const K = functions.length - 1;
  const average = (a: number, b: number): number =>
    seconds.reduce((total, S) => total + S[a * (K + 1) + b], 0) /
    seconds.length;
  const centre = range(K).map((a) => average(a, K));
  const V = range(K).map((a) =>
    range(K).map((b) => average(a, b) - centre[a] * centre[b]),
  );
  const { eigenvectorMatrix: U, realEigenvalues } = new EigenvalueDecomposition(
    V,
    { assumeSymmetric: true },
  );
  const root = U.mmul(Matrix.diag(realEigenvalues.map(Math.sqrt))).mmul(
    U.transpose(),
  );
  const psi = new Matrix(functions.slice(0, K));
  return [
    ...root.mmul(psi).to2DArray(),
    functions[K].map((x, j) => x + dot(centre, psi.getColumn(j))),
  ];
}

export function emStep(
  run: Run,
  binary: boolean,
  pieces: Pieces,
  times: Float64Array[],
  values: Float64Array[],
): Step {
  const { size } = pieces.basis;
  const width = TERMS * pieces.intervals;
  const locals = times.map((t) => pieces.split(t));
  const rights = values.map((y, i) =>
    pieces.project(powerSums(locals[i], binary ? y.map((x) => x - 0.5) : y, 4)),
  );
  const count = sum(times.map(({ length }) => length));
  const pass = binary
    ? momentPass(run, locals.flat(), pieces.intervals)
    : undefined;
  // Gaussian weights never change, so the data are read once.
  const plain = new Float64Array(binary ? 0 : width * times.length);
  if (!binary)
    locals.forEach((local, i) =>
      plain.set(
        powerSums(
          local,
          times[i].map(() => 1),
          TERMS,
        ),
        i * width,
      ),
    );
  const total = binary ? 0 : sum(values.map((y) => dot(y, y)));

  return async (state, scoresOnly) => {
    const { functions, means, covariances } = state;
    const K = means[0].length;
    const order = K + 1;
    const seconds = means.map((m, i) => secondMoments(m, covariances[i]));
    let products = productsOf(pieces, functions);
    // xi^2 = E eta^2 (3.1.2).
    const squares = new Float64Array(width * times.length);
    seconds.forEach((S, i) => {
      const own = squares.subarray(i * width, (i + 1) * width);
      for (let ab = 0; ab < S.length; ab++)
        addMultiple(own, S[ab], products[ab]);
    });
    const { moments, normaliser } = pass
      ? await pass(squares)
      : { moments: plain, normaliser: 0 };

    // (sum G_i kron S_i) x = sum r_i kron s_i (3.1.3).
    const pooled = products.map(() => new Float64Array(width));
    const right = new Float64Array(size * order);
    seconds.forEach((S, i) => {
      const own = moments.subarray(i * width, (i + 1) * width);
      for (let ab = 0; ab < S.length; ab++) addMultiple(pooled[ab], S[ab], own);
      for (let a = 0; a < order; a++)
        for (let j = 0; j < size; j++)
          right[a * size + j] += S[K * order + a] * rights[i][j];
    });
    const system = new Float64Array(right.length ** 2);
    pooled.forEach((sums, ab) => {
      const corner =
        size * (Math.floor(ab / order) * right.length + (ab % order));
      const block = pieces.gram(sums);
      for (let j = 0; j < size; j++)
        system.set(
          block.subarray(j * size, (j + 1) * size),
          corner + j * right.length,
        );
    });
    const solution = solveRidged(system, right);

    const linear = dot(right, functions.flat());
    const fit = binary
      ? linear - normaliser
      : -(total - 2 * linear + dot(squares, moments)) /
          (2 * state.noiseVariance) -
        (count / 2) * Math.log(2 * Math.PI * state.noiseVariance);
    const bound = fit - sum(means.map((m, i) => divergence(m, covariances[i])));
    const noiseVariance = binary
      ? 1
      : Math.max(total - dot(solution, right), 1e-10 * total) / count;
    const updated = scoresOnly
      ? functions
      : expand(
          range(order).map((a) =>
            Array.from(solution.subarray(a * size, (a + 1) * size)),
          ),
          seconds,
        );

    // C_i and m_i (3.1.1).
    products = productsOf(pieces, updated);
    const next: State = {
      functions: updated,
      means: [],
      covariances: [],
      noiseVariance,
    };
    const [precision, pull] = [new Float64Array(K * K), new Float64Array(K)];
    rights.forEach((r, i) => {
      const own = moments.subarray(i * width, (i + 1) * width);
      for (let a = 0; a < K; a++) {
        pull[a] =
          (dot(r, updated[a]) - dot(products[a * order + K], own)) /
          noiseVariance;
        for (let b = 0; b <= a; b++)
          precision[a * K + b] =
            +(a === b) + dot(products[a * order + b], own) / noiseVariance;
      }
      const C = invertSymmetric(precision, K) ?? covariances[i];
      const m = new Float64Array(K);
      for (let a = 0; a < K; a++)
        for (let b = 0; b < K; b++) m[a] += C[a * K + b] * pull[b];
      next.covariances.push(C);
      next.means.push(m);
    });
    return { bound, next };
  };
}
