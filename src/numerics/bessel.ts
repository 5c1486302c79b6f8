/** Modified Bessel functions of the first kind, of any order from 0, in logs. */
import gammaln from "@stdlib/math-base-special-gammaln";

/** Hankel's expansion in 1/x. */
function forLargeArgument(order: number, x: number): number {
  let total = 1;
  for (let k = 1, term = 1; k < 50 && Math.abs(term) > 1e-17; k++) {
    term *= ((2 * k - 1) ** 2 - 4 * order ** 2) / (8 * k * x);
    total += term;
  }
  return Math.log(total) - Math.log(2 * Math.PI * x) / 2;
}

/** The power series, summed outwards from its largest term. */
function bySeries(order: number, x: number): number {
  const square = (x * x) / 4;
  const peak = Math.floor((Math.hypot(order, x) - order) / 2);
  let total = 1;
  for (let k = peak + 1, term = 1; term > 1e-17; k++)
    total += term *= square / (k * (k + order));
  for (let k = peak, term = 1; k > 0 && term > 1e-17; k--)
    total += term *= (k * (k + order)) / square;
  const largest =
    (2 * peak + order) * Math.log(x / 2) -
    gammaln(peak + 1) -
    gammaln(peak + order + 1);
  return largest - x + Math.log(total);
}

/** log I_order(x) - x, for x >= 0. */
export function logScaledBesselI(order: number, x: number): number {
  if (x === 0) return order === 0 ? 0 : -Infinity;
  return x > 30 + order ** 2 / 2
    ? forLargeArgument(order, x)
    : bySeries(order, x);
}

/** I_(order + 1)(x) / I_order(x). */
export function besselRatio(order: number, x: number): number {
  if (x === 0) return 0;
  return Math.exp(logScaledBesselI(order + 1, x) - logScaledBesselI(order, x));
}

/** The x at which `besselRatio` takes this value, which must be below 1. */
export function inverseBesselRatio(order: number, ratio: number): number {
  if (ratio <= 0) return 0;
  // The guess of Banerjee et al. (2005) is within a factor of 2.
  const guess = (ratio * (2 * order + 2 - ratio ** 2)) / (1 - ratio ** 2);
  let [low, high] = [guess / 2, guess * 2];
  for (let halving = 0; halving < 50; halving++) {
    const middle = (low + high) / 2;
    if (besselRatio(order, middle) < ratio) low = middle;
    else high = middle;
  }
  return (low + high) / 2;
}
