/** Tail probabilities and quantiles. */
import betainc from "@stdlib/math-base-special-betainc";
import erfc from "@stdlib/math-base-special-erfc";
import gammainc from "@stdlib/math-base-special-gammainc";
import scaledNormalQuantile from "@stdlib/stats-base-dists-normal-quantile";

export function normalCdf(z: number): number {
  return erfc(-z / Math.SQRT2) / 2;
}

export function normalQuantile(probability: number): number {
  return scaledNormalQuantile(probability, 0, 1);
}

/** P(F > f). */
export function fTail(
  f: number,
  numeratorDf: number,
  denominatorDf: number,
): number {
  const x = denominatorDf / (denominatorDf + numeratorDf * Math.max(f, 0));
  return betainc(x, denominatorDf / 2, numeratorDf / 2);
}

/** P(X > x). */
export function chiSquareTail(x: number, df: number): number {
  return gammainc(Math.max(x, 0) / 2, df / 2, true, true);
}

/**
 * The x > 0 at which a falling tail equals `probability`, by false position in
 * log x (the Illinois form). The library's inverses would add 25 kB to a page.
 */
function invertTail(
  tail: (x: number) => number,
  probability: number,
  guess: number,
): number {
  const excess = (u: number): number =>
    Math.log(Math.max(tail(Math.exp(u)), 1e-320) / probability);
  let [a, atA] = [Math.log(guess), excess(Math.log(guess))];
  let [b, atB] = [a, atA];
  for (let step = 0.02; atA * atB > 0 && step < 1e3; step *= 4) {
    [a, atA] = [b, atB];
    atB = excess((b += Math.sign(atB) * step));
  }
  for (
    let i = 0;
    i < 100 && Math.abs(atB) > 1e-15 && Math.abs(b - a) > 1e-14;
    i++
  ) {
    const next = b - (atB * (b - a)) / (atB - atA);
    const atNext = excess(next);
    [a, atA] = atNext * atB < 0 ? [b, atB] : [a, atA / 2];
    [b, atB] = [next, atNext];
  }
  return Number.isNaN(atB) ? NaN : Math.exp(b);
}

export function tQuantile(probability: number, df: number): number {
  if (!(df > 0)) return NaN;
  const z = normalQuantile(probability);
  if (z === 0 || !Number.isFinite(z) || df > 1e9) return z;
  const bothTails = 2 * Math.min(probability, 1 - probability);
  return (
    Math.sign(z) *
    invertTail((t) => fTail(t * t, 1, df), bothTails, Math.abs(z))
  );
}

export function chiSquareQuantile(probability: number, df: number): number {
  if (!(df > 0 && probability >= 0 && probability <= 1)) return NaN;
  if (probability === 0 || probability === 1) return probability && Infinity;
  return invertTail((x) => chiSquareTail(x, df), 1 - probability, df);
}

export function fQuantile(
  probability: number,
  numeratorDf: number,
  denominatorDf: number,
): number {
  const tail = (f: number): number => fTail(f, numeratorDf, denominatorDf);
  return invertTail(tail, 1 - probability, 1);
}
