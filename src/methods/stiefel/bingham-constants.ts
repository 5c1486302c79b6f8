/** The Bingham constants, relative to the uniform law of total mass 1. */
import gammaln from "@stdlib/math-base-special-gammaln";
import { InputError } from "../../data/errors.js";
import { checkInteger } from "../../data/options.js";
import { dot, range, sum } from "../../numerics/summaries.js";
import { checkRank } from "./geometry.js";
import {
  binghamDegree,
  highestDegree,
  logAxialSeries,
  logSeries,
  type LogValue,
} from "./series.js";

/** The log of the volume of the n x p frames. */
export function logStiefelVolume(n: number, p: number): number {
  checkRank("columns", p, checkInteger("rows", n, { min: 1 }), "the rows");
  return sum(
    range(p).map(
      (j) =>
        Math.LN2 + ((n - j) / 2) * Math.log(Math.PI) - gammaln((n - j) / 2),
    ),
  );
}

/** log 1F1(r/2; p/2; diag(eigenvalues)) and its gradient. Eigenvalues left out are 0. */
export function binghamSeries(
  p: number,
  r: number,
  eigenvalues: number[],
): LogValue {
  const top = Math.max(...eigenvalues);
  if (!(top <= 1e6))
    throw new InputError(
      `A Bingham eigenvalue reaches ${top.toPrecision(2)}, and the series at most a million. For frames this concentrated, take the generalised model.`,
    );
  if (r === 1) return logAxialSeries(eigenvalues, p / 2);
  if (r === p - 1) {
    // The frame's normal is an axis with the eigenvalues top - lambda.
    const { value, gradient } = logAxialSeries(
      range(p).map((j) => top - (eigenvalues[j] ?? 0)),
      p / 2,
    );
    return {
      value: sum(eigenvalues) - top + value,
      gradient: eigenvalues.map((_, j) => 1 - gradient[j]),
    };
  }
  // The recurrence cancels, and loses about exp of the eigenvalues past the first r.
  const excess = sum([...eigenvalues].sort((a, b) => b - a).slice(r));
  if (excess > 20)
    throw new InputError(
      `The Bingham eigenvalues past the first ${r} add up to ${excess.toPrecision(3)}, and the series is accurate up to 20. Take at most ${r} components.`,
    );
  const [needed, most] = [
    binghamDegree(eigenvalues, r),
    highestDegree(eigenvalues.length),
  ];
  if (needed > most)
    throw new InputError(
      `The Bingham series in ${eigenvalues.length} eigenvalues up to ${Math.max(...eigenvalues).toPrecision(3)} needs degree ${Math.ceil(needed)}, and at most ${most} is feasible. Take fewer components, or the generalised model.`,
    );
  const x = eigenvalues.map((each) => Math.max(each, 1e-30));
  const { value, gradient } = logSeries(x, needed, p / 2, r / 2);
  return { value, gradient: gradient.map((e, j) => e / x[j]) };
}

/** Whether the series of 1F1(r/2; p/2; X) would need too many terms. */
export function isPastSeries(
  p: number,
  r: number,
  eigenvalues: number[],
): boolean {
  return (
    r > 1 &&
    r < p - 1 &&
    binghamDegree(eigenvalues, r) > highestDegree(eigenvalues.length)
  );
}

/**
 * log 1F1 of at most r eigenvalues of any size. The error of the Laplace approximation
 * levels off as 1/eigenvalue, and is extrapolated so from the cap that the series reaches.
 */
export function extendedBingham(
  p: number,
  r: number,
  k: number,
  cap = (Math.sqrt(highestDegree(k) - 3) - 3) ** 2 / k - 1e-9,
): (eigenvalues: number[]) => LogValue {
  const known = new Map<string, LogValue>();
  return (x) => {
    const cut = x.map((each) => Math.min(each, cap));
    if (!known.has(`${cut}`)) known.set(`${cut}`, binghamSeries(p, r, cut));
    const exact = known.get(`${cut}`)!;
    const [near, far] = [cut, x].map((at) => binghamLaplace(p, r, at));
    const slopes = exact.gradient.map((g, j) => g - near.gradient[j]);
    const shares = x.map((each) => Math.min(1, cap / each));
    return {
      value:
        far.value +
        exact.value -
        near.value +
        sum(slopes.map((slope, j) => slope * cap * (1 - shares[j]))),
      gradient: far.gradient.map((g, j) => g + slopes[j] * shares[j] ** 2),
    };
  };
}

/** (2.50) of Meng (2021), for falling a and b with every a_j b_j well above (p - r)/2. */
export function concentratedConstant(
  p: number,
  a: number[],
  b: number[],
): number {
  const r = a.length;
  let total = r * Math.LN2 + dot(a, b) - logStiefelVolume(p, r);
  for (const i of range(r)) {
    if (p > r) total += ((p - r) / 2) * Math.log(Math.PI / (a[i] * b[i]));
    for (let j = i + 1; j < r; j++)
      total += Math.log(Math.PI / ((a[i] - a[j]) * (b[i] - b[j]))) / 2;
  }
  return total;
}

/** The calibrated Laplace approximation to log 1F1(r/2; p/2; X) (Butler and Wood, 2002). */
export function binghamLaplace(
  p: number,
  r: number,
  eigenvalues: number[],
): LogValue {
  const [a, b] = [r / 2, p / 2];
  const x = range(p).map((j) => eigenvalues[j] ?? 0);
  const roots = x.map((each) => Math.sqrt((each - b) ** 2 + 4 * a * each));
  const y = x.map((each, i) => (2 * a) / (b - each + roots[i]));
  let value = (b * p - (p * (p + 1)) / 4) * Math.log(b);
  // Each y maximises its own term, so only the determinant passes on its slope.
  const pulls = y.map(() => 0);
  y.forEach((own, i) => {
    value +=
      a * Math.log(own / a) +
      (b - a) * Math.log((1 - own) / (b - a)) +
      x[i] * own;
    for (let j = 0; j <= i; j++) {
      const pair = (own * y[j]) / a + ((1 - own) * (1 - y[j])) / (b - a);
      value -= Math.log(pair) / 2;
      pulls[i] -= (y[j] / a - (1 - y[j]) / (b - a)) / (2 * pair);
      pulls[j] -= (own / a - (1 - own) / (b - a)) / (2 * pair);
    }
  });
  return {
    value,
    gradient: eigenvalues.map(
      (_, i) => y[i] + (pulls[i] * y[i] * (1 - y[i])) / roots[i],
    ),
  };
}
