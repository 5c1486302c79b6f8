/** Direct maximisation of the wrapped normal likelihood. */
import { bfgsSteps } from "../../numerics/bfgs.js";
import {
  inverseOf,
  matrixOf,
  product,
  type Rows,
  times,
  transpose,
} from "../../numerics/row-matrices.js";
import { sum } from "../../numerics/summaries.js";
import {
  type Estimate,
  factorOf,
  iterate,
  type Normal,
  type Problem,
  singular,
  sumsAt,
} from "./estimators.js";
import type { Steps } from "./lockstep.js";

/** Quasi-Newton on (1): the mean, and the Cholesky factor with a log diagonal. */
export function* maximiseDirectly(
  given: Problem,
  start: Normal,
): Steps<Estimate> {
  const problem = { ...given, precision: given.finePrecision };
  const p = start.mean.length;
  // The search is in the coordinates that whiten the start.
  const base = factorOf(start.covariance);
  if (!base) return singular(start);
  const cells = base.flatMap((_, i) =>
    base.slice(0, i + 1).map((_, j) => [i, j]),
  );
  const ownFactor = (x: number[]): Rows =>
    matrixOf(p, p, (i, j) => {
      const value = x[p + (i * (i + 1)) / 2 + j];
      return j < i ? value : j === i ? Math.exp(value) : 0;
    });
  const normalAt = (x: number[]): Normal => {
    const lower = product(base, ownFactor(x));
    return {
      mean: times(base, x.slice(0, p)).map((shift, j) => start.mean[j] + shift),
      covariance: product(lower, transpose(lower)),
    };
  };
  const search = bfgsSteps(Array<number>(p + cells.length).fill(0), {
    maxIterations: problem.maxIterations,
    ...(problem.precision === "f64"
      ? { tolerance: 1e-15 }
      : { tolerance: 1e-10, noise: 1e-6 }),
  });
  const trace: number[] = [];
  let state = search.next();
  while (!state.done) {
    const [normal, own] = [normalAt(state.value), ownFactor(state.value)];
    const sums = yield* sumsAt(problem, normal);
    if (!sums) {
      state = search.next({
        value: Infinity,
        gradient: state.value.map(() => NaN),
      });
      continue;
    }
    // With S the expected scatter about mu, dl/dL = n Sigma^-1 (S - Sigma) Sigma^-1 L.
    const inverse = inverseOf(normal.covariance)!;
    const { shift, scatter } = sums;
    const excess = matrixOf(
      p,
      p,
      (i, j) => scatter[i][j] + shift[i] * shift[j] - normal.covariance[i][j],
    );
    const whitened = product(transpose(base), inverse);
    const slope = product(whitened, excess, inverse, base, own);
    const gradient = [
      ...times(whitened, shift),
      ...cells.map(([i, j]) => slope[i][j] * (i === j ? own[i][i] : 1)),
    ].map((x) => -x);
    const logLik = sum(sums.logDensities);
    trace.push(Math.max(logLik, trace.at(-1) ?? -Infinity));
    state = search.next({ value: -logLik / problem.rows.length, gradient });
  }
  const found = yield* iterate(
    { ...problem, maxIterations: 0 },
    normalAt(state.value.x),
    false,
  );
  if (found.status === "singular") return found;
  return {
    ...found,
    trace,
    iterations: state.value.iterations,
    status: state.value.converged ? "ok" : "not converged",
  };
}
