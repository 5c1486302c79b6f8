/** The regression likelihood (16) in f64. shaders/svmf/likelihood.wesl has the same for the refits. */
import type { SphereModel } from "../../../kernels/direction/refit.js";
import { TWO_PI } from "../../../numerics/angles.js";
import { bfgs, hessianOf, type Objective } from "../../../numerics/bfgs.js";
import { normalised, type Rows } from "../../../numerics/row-matrices.js";
import { dot, mean } from "../../../numerics/summaries.js";
import { reflect } from "../frames.js";

/** The link covers the positive orthant, so the data are moved to its middle (17). */
export const MIDDLE = normalised([1, 1, 1]);

/** The square root of softmax(0, eta1, eta2). */
export function link(eta1: number, eta2: number): number[] {
  return normalised([1, Math.exp(eta1 / 2), Math.exp(eta2 / 2)]);
}

/** Equation (14), from log sigma3, atanh c1, log sigma4, delta3 and delta4. */
export function spreadAt(
  [logSigma3, slant, logSigma4, delta3 = 0, delta4 = 0]: number[],
  logV: number,
): { kappa: number; g: number; ch: number; sh: number } {
  return {
    kappa: Math.exp(-logSigma4 - 2 * delta3 * logV),
    g: Math.exp(logSigma3 + 2 * delta4 * logV),
    // V = [[g ch, sh], [sh, ch / g]].
    ch: Math.cosh(slant),
    sh: Math.sinh(slant),
  };
}

/**
 * Minus the mean log-likelihood. For Kent it is the Gaussian likelihood of the tangent
 * residuals, plus the term that makes it Kent's exponent (18) for the shape at `anchor`.
 */
export function objectiveOf(model: SphereModel, anchor?: number[]): Objective {
  const { a1, exponent, kent } = model;
  const columns = model.columns.flat();
  const [split, terms, n] = [
    model.columns[0].length,
    columns.length,
    model.centred.length,
  ];
  const rows = model.centred.map((y) => reflect(MIDDLE, y));
  const taus = rows.map((_, i) => {
    if (!anchor) return 0;
    const { kappa, g, ch } = spreadAt(
      anchor.slice(terms),
      model.logV?.[i] ?? 0,
    );
    return (kappa * ch * (g + 1 / g)) / 2;
  });
  return (theta) => {
    const spread = theta.slice(terms);
    const slopes = new Float64Array(terms + 5);
    let total = 0;
    for (let i = 0; i < n; i++) {
      const [y0, y1, y2] = rows[i];
      const eta = [0, 0];
      for (let t = 0; t < terms; t++)
        eta[t < split ? 0 : 1] += theta[t] * columns[t][i];
      const [m0, m1, m2] = link(eta[0], eta[1]);
      const along = m0 * y0 + m1 * y1 + m2 * y2;
      const c = (along + y0) / (1 + m0);
      const [t1, t2] = [m1 * c - y1, m2 * c - y2];
      const logV = model.logV?.[i] ?? 0;
      const { kappa, g, ch, sh } = spreadAt(spread, logV);
      const [first, second] = [(t1 * t1) / g, t2 * t2 * g];
      const q = ch * (first + second) - 2 * sh * t1 * t2;
      total += Math.log(kappa / TWO_PI);
      // The slopes in q, in mu'y and in log kappa, and then the chain rule.
      let [inQ, inAlong, inLogKappa] = [
        -kappa / 2,
        taus[i] * (1 - along),
        1 - (kappa * q) / 2,
      ];
      if (kent) total -= (kappa * q + taus[i] * (1 - along) ** 2) / 2;
      else {
        const u = along / a1;
        const s = Math.sqrt(u * u + q);
        const gap = u > 0 ? q / (s * (s + u)) : 1 - u / s;
        const mass = -Math.expm1(-2 * kappa);
        total -= Math.log(mass * a1) + exponent * Math.log(s) + kappa * gap;
        inQ = -(exponent + (kappa * u) / s) / (2 * s * s);
        inAlong = ((kappa * q) / s - exponent * u) / (s * s * a1);
        inLogKappa = 1 - (2 * kappa * (1 - mass)) / mass - kappa * gap;
      }
      const inT1 = 2 * inQ * ((ch * t1) / g - sh * t2);
      const inT2 = 2 * inQ * (ch * t2 * g - sh * t1);
      const inC = (inT1 * m1 + inT2 * m2) / (1 + m0);
      const inLog1 = m1 * ((inAlong + inC) * y1 + inT1 * c);
      const inLog2 = m2 * ((inAlong + inC) * y2 + inT2 * c);
      const whole = m0 * ((inAlong + inC) * y0 - inC * c) + inLog1 + inLog2;
      const inEta = [
        (inLog1 - m1 * m1 * whole) / 2,
        (inLog2 - m2 * m2 * whole) / 2,
      ];
      for (let t = 0; t < terms; t++)
        slopes[t] += inEta[t < split ? 0 : 1] * columns[t][i];
      const inLogG = inQ * ch * (second - first);
      slopes[terms] += inLogG;
      slopes[terms + 1] += inQ * (sh * (first + second) - 2 * ch * t1 * t2);
      slopes[terms + 2] -= inLogKappa;
      slopes[terms + 3] -= 2 * logV * inLogKappa;
      slopes[terms + 4] += 2 * logV * inLogG;
    }
    return { value: -total / n, gradient: theta.map((_, k) => -slopes[k] / n) };
  };
}

export interface Optimum {
  theta: number[];
  logLik: number;
  converged: boolean;
}

/** From least squares on the link's tangent plane. */
export function maximiseRegression(model: SphereModel): Optimum {
  const n = model.centred.length;
  const rows = model.centred.map((y) => reflect(MIDDLE, y));
  const beta = model.columns.flatMap((columns, j) => {
    const eta = rows.map((y) => 2 * Math.sqrt(3) * (y[j + 1] - y[0]));
    return columns.map((column) => dot(column, eta) / n);
  });
  const variance = mean(model.centred.map(([along]) => 1 - along));
  let theta = [
    ...beta,
    0,
    0,
    Math.log(Math.min(1, variance * model.a1 ** 2)),
    ...(model.logV ? [0, 0] : []),
  ];
  // The search takes the coefficients in units of the data's spread.
  const scales = theta.map((_, k) =>
    k < beta.length ? 2 * Math.sqrt(variance) : 1,
  );
  const scaled = (x: number[]): number[] =>
    x.map((value, k) => value * scales[k]);
  let converged = false;
  for (let round = 0; round < (model.kent ? 6 : 1); round++) {
    const objective = objectiveOf(model, round > 0 ? theta : undefined);
    const found = bfgs(
      (x) => {
        const { value, gradient } = objective(scaled(x));
        return { value, gradient: scaled(gradient) };
      },
      theta.map((value, k) => value / scales[k]),
      { tolerance: 1e-14 },
    );
    [theta, converged] = [scaled(found.x), found.converged];
  }
  return { theta, converged, logLik: -n * objectiveOf(model)(theta).value };
}

export function informationAt(model: SphereModel, theta: number[]): Rows {
  const hessian = hessianOf(
    objectiveOf(model, model.kent ? theta : undefined),
    theta,
    1e-6,
  );
  return hessian.map((row) => row.map((x) => x * model.centred.length));
}
