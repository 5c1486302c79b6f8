/** The matrix Langevin constant, relative to the uniform law of total mass 1. */
import gammaln from "@stdlib/math-base-special-gammaln";
import { checkChoice } from "../../data/options.js";
import { besselRatio, logScaledBesselI } from "../../numerics/bessel.js";
import { dot, sum } from "../../numerics/summaries.js";
import { highestDegree, logSeries, type LogValue } from "./series.js";
import { matchMoments } from "./moments.js";

/** The scalar log 0F1(m/2; k^2/4). */
export function logSphereConstant(m: number, k: number): number {
  if (k < 1e-100) return 0;
  if (m === 1) return k + Math.log1p(Math.exp(-2 * k)) - Math.LN2;
  return (
    gammaln(m / 2) +
    (1 - m / 2) * Math.log(k / 2) +
    logScaledBesselI(m / 2 - 1, k) +
    k
  );
}

const leading = (n: number, d: number): number =>
  (2 * d) / (n + Math.hypot(n, 2 * d));

/** The Laplace approximation of Butler and Wood (2003). */
export function laplaceConstant(n: number, d: number[]): number {
  const y = d.map((each) => leading(n, each));
  let total = dot(d, y);
  y.forEach((own, i) => {
    total += (n / 2) * Math.log1p(-own * own);
    for (let j = 0; j <= i; j++) total -= Math.log1p(-((own * y[j]) ** 2)) / 2;
  });
  return total;
}

/** (6.3) of Pal et al. (2020), through ratios of scalar 0F1 functions. */
function forTwoColumns(n: number, d: number[]): LogValue {
  const [c, z, least] = [n / 2, Math.hypot(...d), Math.min(...d)];
  const [s, q] = [(z * z) / 4, (d[0] * d[1]) ** 2 / 16];
  const terms = Math.ceil(least / 2 + 6 * Math.sqrt(least) + 12);
  const top = Math.ceil(Math.sqrt(4 * terms ** 2 + 40 * z) + 10);
  const rho = Array<number>(top + 1).fill(1);
  for (let j = top - 1; j >= 0; j--)
    rho[j] = 1 / (1 + (s * rho[j + 1]) / ((c + j) * (c + j + 1)));
  let logScale = logSphereConstant(n, z);
  let [term, total, order, ratio] = [1, 0, 0, 0];
  for (let k = 0; k < terms; k++) {
    total += term;
    order += k * term;
    ratio += (term * rho[2 * k]) / (c + 2 * k);
    term *=
      (q * rho[2 * k] * rho[2 * k + 1]) /
      ((c - 0.5 + k) * (c + 2 * k) * (c + 2 * k + 1) * (k + 1));
    if (total < 1e100) continue;
    logScale += Math.log(total);
    [term, order, ratio, total] = [
      term / total,
      order / total,
      ratio / total,
      1,
    ];
  }
  return {
    value: logScale + Math.log(total),
    gradient: d.map((x) =>
      x === 0 ? 0 : ((2 * order) / x + (x * ratio) / 2) / total,
    ),
  };
}

function degreeFor(n: number, d: number[]): number {
  const typical = sum(d.map((x) => x * leading(n, x))) / 2;
  return typical + 6 * Math.sqrt(typical) + 10;
}

export function isWithinSeries(n: number, d: number[]): boolean {
  return d.length <= 2
    ? d.length === 1 || Math.max(...d) < 1e6
    : degreeFor(n, d) <= highestDegree(d.length);
}

function exactly(n: number, d: number[]): LogValue {
  if (d.length === 1)
    return {
      value: logSphereConstant(n, d[0]),
      gradient: [n === 1 ? Math.tanh(d[0]) : besselRatio(n / 2 - 1, d[0])],
    };
  if (d.length === 2) return forTwoColumns(n, d);
  const { value, gradient } = logSeries(
    d.map((x) => (x * x) / 4),
    degreeFor(n, d),
    n / 2,
  );
  return {
    value,
    gradient: gradient.map((e, j) => (d[j] === 0 ? 0 : (2 * e) / d[j])),
  };
}

/** Concentrated laws are all cut back to a few points, where the series is at its longest. */
const residuals = new Map<string, number>();

/**
 * L less its Laplace approximation. This levels off as d grows, so beyond the
 * series it is taken with the largest d's cut back to what the series reaches.
 */
export function laplaceResidual(n: number, d: number[]): number {
  const cut = (cap: number): number[] => d.map((x) => Math.min(x, cap));
  const residual = (x: number[]): number =>
    exactly(n, x).value - laplaceConstant(n, x);
  if (isWithinSeries(n, d)) return residual(d);
  // From a power of two, so that the cap does not depend on the d's above it.
  let [low, high] = [0, 2 ** Math.ceil(Math.log2(Math.max(...d)))];
  while (high - low > 1e-13 * high && high > 1e-9) {
    const middle = (low + high) / 2;
    if (isWithinSeries(n, cut(middle))) low = middle;
    else high = middle;
  }
  if (low === 0) return 0;
  const key = `${n} ${cut(low)}`;
  if (!residuals.has(key)) {
    if (residuals.size >= 1000) residuals.clear();
    residuals.set(key, residual(cut(low)));
  }
  return residuals.get(key)!;
}

export interface LogConstant extends LogValue {
  /** False if an approximation took the place of the series. */
  exact: boolean;
}

/** L(d) = log 0F1(n/2; diag(d)^2/4), and its gradient h. */
export function logLangevinConstant(
  n: number,
  d: number[],
  method: "series" | "laplace" = "series",
): LogConstant {
  if (method === "series" && isWithinSeries(n, d))
    return { ...exactly(n, d), exact: true };
  const f = (x: number[]): number =>
    laplaceConstant(n, x) + (method === "series" ? laplaceResidual(n, x) : 0);
  const gradient = d.map((x, j) => {
    const step = 1e-4 * (1 + x);
    const at = (by: number): number =>
      f(d.map((y, i) => (i === j ? Math.abs(y + by) : y)));
    return (at(step) - at(-step)) / (2 * step);
  });
  return { value: f(d), gradient, exact: false };
}

/** L is even in each d, which lets differences pass through 0. */
export function evenConstant(
  n: number,
  method?: "series" | "laplace",
): (d: number[]) => LogValue {
  return (d) => {
    const { value, gradient } = logLangevinConstant(n, d.map(Math.abs), method);
    return { value, gradient: gradient.map((h, j) => h * Math.sign(d[j])) };
  };
}

/** The d with h(d) = eta, each eta from 0 to below 1. */
export function concentrationsFor(
  n: number,
  eta: number[],
  method?: "series" | "laplace",
): number[] {
  return matchMoments(
    evenConstant(n, method),
    eta,
    eta.map((x) => (0.6 * n * x) / (1 - x * x)),
  );
}

export function checkConstant(name: string | undefined): "series" | "laplace" {
  return checkChoice("constant", name, ["series", "laplace"]);
}
