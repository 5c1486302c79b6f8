/**
 * The spline mean on the raw data, (7)-(8), and the covariance of 2.5 in
 * Gervini and Gasser (2004). Joint Gauss-Newton steps under the constraints
 * mean a = 1 and mean s = 0 eliminate each curve's (a, s) by a Schur complement.
 */
import { Matrix, solve } from "ml-matrix";
import { InputError } from "../../../data/errors.js";
import {
  cholesky,
  invertSymmetric,
  quadraticForm,
  solveCholesky,
} from "../../../numerics/cholesky.js";
import { SplineBasis } from "../../../numerics/splines.js";
import { dot, mean, range, variance } from "../../../numerics/summaries.js";
import type { Run } from "../../../runtime/run.js";
import { type Fit, type Model, movedComponent } from "./model.js";
import { columnsOf, freeSplines, inverted, reduce } from "./system.js";
import type { SelfModelRegistration } from "./types.js";

export interface SplineMean {
  fit: Fit;
  basis: SplineBasis;
  coefficients: number[];
  trace: number[];
  /** Of the mean's coefficients, then each component's y. */
  covariance: number[][] | null;
}

/** The coefficients (8) for these warps, and the objective (7). */
function withMean(
  model: Model,
  basis: SplineBasis,
  fit: Fit,
): { fit: Fit; d: number[] } {
  const { curves, weights, t } = model;
  const times = curves.map((_, i) => inverted(model, fit, i)[0]);
  const [normal, right] = [
    new Float64Array(basis.size ** 2),
    new Float64Array(basis.size),
  ];
  const local = new Float64Array(4);
  times.forEach((v, i) => {
    const a = fit.scales[i];
    basis.crossProducts(v, weights).forEach((x, k) => (normal[k] += a * a * x));
    v.forEach((time, j) => {
      const first = basis.nonzero(time, local);
      local.forEach(
        (b, k) => (right[first + k] += weights[j] * a * curves[i][j] * b),
      );
    });
  });
  const lower = cholesky(normal, basis.size);
  if (!lower)
    throw new InputError(
      `The data do not determine ${basis.size} splines for the mean. Lower meanBasis.`,
    );
  const d = Array.from(solveCholesky(lower, right));
  const errors = times.map((v, i) =>
    dot(
      weights,
      basis
        .evaluate(d, v)
        .map((mu, j) => (curves[i][j] - fit.scales[i] * mu) ** 2),
    ),
  );
  return {
    d,
    fit: {
      ...fit,
      mu: Array.from(basis.evaluate(d, t)),
      objective: mean(errors),
    },
  };
}

export async function fitSplineMean(
  run: Run,
  model: Model,
  start: Fit,
  size: number,
): Promise<SplineMean> {
  const basis = SplineBasis.even(size, 3);
  let { fit, d } = withMean(model, basis, start);
  const free = freeSplines(fit);
  const [common, own] = [size + free.length, 1 + fit.C.length];
  const trace = [fit.objective];
  for (let damping = 1; ;) {
    await run.breathe();
    const { system, ownSteps } = reduce(
      model.curves.map((_, i) => columnsOf(model, basis, d, fit, i)),
      own,
      // Scores at the floor of w' are held there.
      fit.scores.map(
        (s) =>
          model.feasibleShare(
            fit.C,
            s.map((x) => 1.02 * x),
          ) < 1,
      ),
    );
    const inverse = invertSymmetric(
      system.subMatrix(0, common - 1, 0, common - 1).to1DArray(),
      common,
    );
    const rows =
      inverse &&
      range(common).map((k) =>
        Array.from(inverse.subarray(k * common, (k + 1) * common)),
      );
    // Damping y keeps a spline that has all but left its component from spoiling the step.
    const damped = system
      .subMatrix(0, common - 1, 0, common - 1)
      .add(
        Matrix.diag(
          range(common).map((k) => (k < size ? 0 : damping * fit.objective)),
        ),
      );
    const step =
      rows &&
      solve(
        damped,
        system.getColumnVector(common).subMatrix(0, common - 1, 0, 0),
      ).to1DArray();
    const steps = step && ownSteps(step);
    let better: ReturnType<typeof withMean> | undefined;
    for (
      let share = 1;
      step && steps && !better && share > 0.01 && trace.length < 30;
      share /= 2
    ) {
      const C = fit.C.map((c, l) =>
        movedComponent(
          c,
          fit.delimiters[l],
          free.flatMap(([owner], k) =>
            owner === l ? [share * step[size + k]] : [],
          ),
        ),
      );
      const scores = model.centred(
        C,
        fit.scores.map((s, i) => s.map((x, l) => x + share * steps[i][1 + l])),
      );
      const tried = withMean(model, basis, {
        ...fit,
        C,
        scores,
        scales: fit.scales.map((a, i) => a + share * steps[i][0]),
      });
      if (tried.fit.objective < (1 - 1e-5) * fit.objective) better = tried;
    }
    // A held score can become infeasible when its component moves, so y is then held too.
    if (!better && damping === 1) {
      damping = 1e9;
      continue;
    }
    if (!better) {
      const n = model.curves.length;
      const freedom = n * model.t.length - common - (n - 1) * own;
      const noise = (n * fit.objective) / freedom;
      const covariance =
        rows && freedom > 0
          ? rows.map((row) => row.map((x) => x * noise))
          : null;
      return { fit, basis, coefficients: d, trace, covariance };
    }
    ({ fit, d } = better);
    trace.push(fit.objective);
  }
}

export function describeSpline(
  model: Model,
  { fit, basis, coefficients, covariance }: SplineMean,
): SelfModelRegistration["splineMean"] {
  if (!covariance)
    return { coefficients, covariance, se: null, populationSe: null };
  const { t } = model;
  const block = covariance
    .slice(0, basis.size)
    .flatMap((row) => row.slice(0, basis.size));
  const se = basis.design(t).map((row) => Math.sqrt(quadraticForm(block, row)));
  // The constraints pass the sample's mean scale and mean warp on to the template.
  const slope = basis.evaluate(coefficients, t, 1);
  const warps = model.warped(fit);
  const populationSe = se.map((own, j) => {
    const pulls = warps.map(
      ({ w }, i) => fit.scales[i] * fit.mu[j] - slope[j] * w[j],
    );
    return Math.sqrt(own ** 2 + variance(pulls) / pulls.length);
  });
  return { coefficients, covariance, se, populationSe };
}
