/** The joint prior's constant by adaptive importance sampling, for three or more columns. */
import gammaln from "@stdlib/math-base-special-gammaln";
import {
  evaluateChebyshev,
  fitChebyshev,
} from "../../../numerics/chebyshev.js";
import type { Random } from "../../../numerics/random.js";
import type { Rows } from "../../../numerics/row-matrices.js";
import { dot, range, sum } from "../../../numerics/summaries.js";
import {
  concentrationsFor,
  laplaceConstant,
  laplaceResidual,
} from "../constants.js";
import { svdOf } from "../geometry.js";
import { frameFromAngles, givensLogMeasure, planesOf } from "../givens.js";

export interface Integral {
  log: number;
  /** The Monte Carlo standard error of the log. */
  error: number;
}

/** L, from a table of its Laplace residual over d / (d + n), up to d = `most`. */
export function tabulatedConstant(
  n: number,
  p: number,
  most: number,
): (d: number[]) => number {
  const nodes = [24, 16, 8, 5, 4][p - 1] ?? 2;
  const top = most / (most + n);
  const known = new Map<string, number>();
  const residual = (x: number[]): number => {
    const key = x.sort((a, b) => a - b).join();
    const shares = x.map((each) => (top * (each + 1)) / 2);
    if (!known.has(key))
      known.set(
        key,
        laplaceResidual(
          n,
          shares.map((share) => (n * share) / (1 - share)),
        ),
      );
    return known.get(key)!;
  };
  const table = fitChebyshev(residual, nodes, p);
  return (d) =>
    laplaceConstant(n, d) +
    evaluateChebyshev(
      table,
      nodes,
      d.map((x) => (2 * x) / (x + n) / top - 1),
    );
}

/**
 * The integrand is unchanged by the order of d and the signs of V's columns, so it is
 * taken over falling d and Givens angles within a quarter turn. Log d and the angles
 * are proposed from t laws with 4 degrees of freedom, refitted to each round's weights.
 */
export function sampledIntegral(
  random: Random,
  nu: number,
  psi: Rows,
  wide: (d: number[]) => number,
): Integral {
  const [n, eta] = [psi.length, svdOf(psi).values];
  const p = eta.length;
  const mode = concentrationsFor(n, eta, "laplace").map(
    (d) => d + 1 / Math.sqrt(nu),
  );
  // The table's error counts nu times, so a narrow posterior gets a table of its own.
  const narrow =
    nu > 10
      ? tabulatedConstant(n, p, mode[0] * (1 + 10 / Math.sqrt(nu)) + 2)
      : wide;
  const planes = planesOf(p, p);
  const logVolume = sum(
    planes.map(
      ([i, j]) =>
        Math.log(Math.PI) / 2 + gammaln((j - i) / 2) - gammaln((j - i + 1) / 2),
    ),
  );
  let centres = [...mode.map(Math.log), ...planes.map(() => 0)];
  let scales = [
    ...mode.map(() => Math.min(1, 2 / Math.sqrt(nu))),
    ...planes.map(
      ([i, j]) => (2 + nu * (mode[i] - mode[j]) * (eta[i] - eta[j])) ** -0.5,
    ),
  ];
  let found = { log: NaN, error: NaN };
  for (const count of [2000, 2000, 2000, 20_000]) {
    const points: Rows = [];
    const logs: number[] = [];
    for (let k = 0; k < count; k++) {
      const t = centres.map(
        () => random.normal() / Math.sqrt(random.gamma(2) / 2),
      );
      const x = t.map((each, j) => centres[j] + scales[j] * each);
      const [d, angles] = [x.slice(0, p).map(Math.exp), x.slice(p)];
      if (
        d[0] > 1e7 ||
        d.some((each, j) => each > d[j - 1]) ||
        angles.some((angle) => Math.abs(angle) >= Math.PI / 2)
      )
        continue;
      const { values } = svdOf(
        frameFromAngles(angles, p, p).map((row, i) =>
          row.map((v, j) => nu * eta[i] * v * d[j]),
        ),
      );
      const proposal = sum(
        t.map(
          (each, j) =>
            Math.log(0.375 / scales[j]) - 2.5 * Math.log1p((each * each) / 4),
        ),
      );
      points.push(x);
      logs.push(
        wide(values) -
          nu * narrow(d) +
          sum(x.slice(0, p)) +
          givensLogMeasure(angles, p, p) -
          proposal,
      );
    }
    const top = Math.max(...logs);
    const weights = logs.map((each) => Math.exp(each - top));
    const total = sum(weights);
    const average = (f: (x: number[]) => number): number =>
      dot(weights, points.map(f)) / total;
    found = {
      log: top + Math.log(total / count) + gammaln(p + 1) - logVolume,
      error: Math.sqrt(dot(weights, weights) / total ** 2 - 1 / count),
    };
    centres = range(centres.length).map((j) =>
      j < p ? average((x) => x[j]) : 0,
    );
    scales = scales.map((scale, j) =>
      Math.max(scale / 2, Math.sqrt(average((x) => (x[j] - centres[j]) ** 2))),
    );
  }
  return found;
}
