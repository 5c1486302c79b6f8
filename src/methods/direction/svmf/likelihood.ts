/** The likelihood (16) and its gradient in f64. shaders/svmf/likelihood.wesl has the same for the refits. */
import type { SphereModel } from "../../../kernels/direction/refit.js";
import { TWO_PI } from "../../../numerics/angles.js";
import type { Objective } from "../../../numerics/bfgs.js";
import { vmfConstant } from "../../../numerics/vmf-constant.js";
import { reflect } from "../frames.js";
import { middleOf, powersIn, slantAt } from "./parameters.js";

/** Half the trace of kappa V^-1 for each row, on the sphere. */
function kentWeights(
  { centred, logV }: SphereModel,
  spread: number[],
): number[] {
  const [l1, l2, slant, delta1 = 0, delta2 = 0] = spread;
  const second = Math.exp(2 * l2);
  const first = Math.exp(2 * l1) + second * slant ** 2;
  return centred.map((_, i) => {
    const twice = 2 * (logV?.[i] ?? 0);
    return (
      (first * Math.exp(-delta1 * twice) + second * Math.exp(-delta2 * twice)) /
      2
    );
  });
}

/**
 * Minus the mean log-likelihood. For Kent it is the Gaussian likelihood of the tangent
 * residuals, plus the term that makes it Kent's exponent (18) for the shape at `anchor`.
 */
export function objectiveOf(model: SphereModel, anchor?: number[]): Objective {
  const { a1, exponent, kent, stereographic, centred } = model;
  const [n, m] = [centred.length, model.columns.length];
  const columns = model.columns.flat();
  const axisOf = model.columns.flatMap((own, j) => own.map(() => j));
  const terms = columns.length;
  const middle = middleOf(m + 1);
  const rows = stereographic ? centred : centred.map((y) => reflect(middle, y));
  const taus = anchor && kentWeights(model, anchor.slice(terms));
  // The mean's last m entries; v^-delta; the tangent residual times that; L times the residual.
  const [mu, shrink, w, z, inW, inMu] = Array.from(
    { length: 6 },
    () => new Float64Array(m),
  );
  return (theta) => {
    const spread = theta.slice(terms);
    const powers = powersIn(spread, m);
    const roots = spread.slice(0, m).map(Math.exp);
    const slopes = new Float64Array(theta.length);
    let [total, lastKappa, constant] = [0, NaN, { log: 0, slope: 0 }];
    for (let i = 0; i < n; i++) {
      const y = rows[i];
      mu.fill(0);
      for (let t = 0; t < terms; t++) mu[axisOf[t]] += theta[t] * columns[t][i];
      let squares = 1;
      for (let j = 0; j < m; j++) {
        if (!stereographic) mu[j] = Math.exp(mu[j] / 2);
        squares += mu[j] * mu[j];
      }
      const factor = stereographic ? 2 / squares : 1 / Math.sqrt(squares);
      const first = stereographic ? factor - 1 : factor;
      let along = first * y[0];
      for (let j = 0; j < m; j++) along += (mu[j] *= factor) * y[j + 1];
      const c = (along + y[0]) / (1 + first);
      const logV = model.logV?.[i] ?? 0;
      let [logKappa, length] = [0, 0];
      for (let j = 0; j < m; j++) {
        const power = logV && powers[j] * logV;
        logKappa += (2 * (spread[j] - power)) / m;
        shrink[j] = power ? Math.exp(-power) : 1;
        z[j] = w[j] = (mu[j] * c - y[j + 1]) * shrink[j];
        for (let k = 0; k < j; k++) z[j] += spread[slantAt(m, j, k)] * w[k];
        length += (z[j] *= roots[j]) ** 2;
      }
      const kappa = Math.exp(logKappa);
      const q = length / kappa;

      // The row's value, and its slopes in q, in mu'y and in log kappa.
      let inQ, inAlong, inLogKappa;
      if (kent) {
        const tau = taus?.[i] ?? 0;
        total +=
          Math.log(kappa / TWO_PI) - (length + tau * (1 - along) ** 2) / 2;
        inQ = -kappa / 2;
        inAlong = tau * (1 - along);
        inLogKappa = 1 - length / 2;
      } else {
        if (kappa !== lastKappa) constant = vmfConstant(m + 1, kappa);
        lastKappa = kappa;
        const u = along / a1;
        const s = Math.sqrt(u * u + q);
        const gap = u > 0 ? q / (s * (s + u)) : 1 - u / s;
        total -= constant.log + exponent * Math.log(s) + kappa * gap;
        inQ = -(exponent + (kappa * u) / s) / (2 * s * s);
        inAlong = ((kappa * q) / s - exponent * u) / (s * s * a1);
        inLogKappa = -constant.slope - kappa * gap;
      }

      // The chain rule, back to the spread and then to the coefficients.
      const inEachLog = (2 * (inLogKappa - inQ * q)) / m;
      for (let j = 0; j < m; j++) {
        const inZ = (2 * inQ * z[j]) / kappa;
        slopes[terms + j] += inZ * z[j] + inEachLog;
        inW[j] = inZ * roots[j];
        for (let k = 0; k < j; k++) {
          slopes[terms + slantAt(m, j, k)] += inW[j] * w[k];
          inW[k] += inW[j] * spread[slantAt(m, j, k)];
        }
      }
      let inC = 0;
      for (let j = 0; j < m; j++) {
        if (logV)
          slopes[theta.length - m + j] -= logV * (inW[j] * w[j] + inEachLog);
        inC += (inW[j] * shrink[j] * mu[j]) / (1 + first);
      }
      const inFirst = (inAlong + inC) * y[0] - inC * c;
      let whole = first * inFirst;
      for (let j = 0; j < m; j++) {
        inMu[j] = (inAlong + inC) * y[j + 1] + inW[j] * shrink[j] * c;
        whole += mu[j] * inMu[j];
      }
      for (let t = 0; t < terms; t++) {
        const j = axisOf[t];
        const inEta = stereographic
          ? factor * inMu[j] - mu[j] * (whole + inFirst)
          : (mu[j] * (inMu[j] - mu[j] * whole)) / 2;
        slopes[t] += inEta * columns[t][i];
      }
    }
    return {
      value: Math.log(a1) - total / n,
      gradient: theta.map((_, k) => -slopes[k] / n),
    };
  };
}
