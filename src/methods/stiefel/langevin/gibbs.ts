/** One Langevin posterior as a target of the Gibbs kernel, and its draws read back. */
import type { Target } from "../../../kernels/mcmc/chains.js";
import { scanCost } from "../../../kernels/stiefel/chains.js";
import {
  evaluateChebyshev,
  fitChebyshev,
} from "../../../numerics/chebyshev.js";
import { Random, streamKey } from "../../../numerics/random.js";
import {
  inverseOf,
  product,
  type Rows,
  transpose,
} from "../../../numerics/row-matrices.js";
import type { Run } from "../../../runtime/run.js";
import {
  evenConstant,
  isWithinSeries,
  concentrationsFor,
  laplaceConstant,
  laplaceResidual,
} from "../constants.js";
import { byColumns, scaled, svdOf, timesDiagonal } from "../geometry.js";
import { curvatureOf } from "../moments.js";
import type { Conjugate } from "./prior.js";

export interface LangevinMode {
  f: Rows;
  d: number[];
  m: Rows;
  v: Rows;
}

type Method = "series" | "laplace";

/** Theorem 5. The first row of M is made non-negative. */
export function modeOf(
  { centre, nu }: Conjugate,
  method: Method,
): LangevinMode {
  const { left, values, right } = svdOf(scaled(centre, 1 / nu));
  const signs = left[0].map((x) => (x < 0 ? -1 : 1));
  const [m, v] = [timesDiagonal(left, signs), timesDiagonal(right, signs)];
  const d = concentrationsFor(centre.length, values, method);
  return { f: product(timesDiagonal(m, d), transpose(v)), d, m, v };
}

/** Nodes along each axis of the table, by the number of columns. */
const NODES = [48, 24, 10, 6, 5, 3, 3, 2, 2];

export function langevinTarget(
  run: Run,
  id: string,
  posterior: Conjugate,
  mode: LangevinMode,
  method: Method,
): { target: Target; logConstant: (d: number[]) => number } {
  const { nu, s, g, h, b } = posterior;
  const [n, p] = [s.length, s[0].length];
  const inverse = inverseOf(curvatureOf(evenConstant(n, "laplace"), mode.d));
  const sd = mode.d.map((d, j) =>
    Math.sqrt((inverse?.[j][j] ?? d * d + n) / nu),
  );
  const low = Math.asinh(
    Math.max(0, Math.min(...mode.d.map((d, j) => d - 8 * sd[j])) / 2),
  );
  const high = Math.asinh(Math.max(...mode.d.map((d, j) => d + 10 * sd[j])));
  const nodes = method === "laplace" ? 1 : (NODES[p - 1] ?? 1);
  if (method === "laplace")
    run.warn(
      "The normalising constant is the Laplace approximation, not the series.",
    );
  else if (p > 5 || !isWithinSeries(n, mode.d))
    run.warn(
      `With ${p} columns and d up to ${mode.d[0].toPrecision(3)}, the normalising constant is a corrected Laplace approximation, not the full series.`,
    );

  // The residual is symmetric in d, so each set of nodes is evaluated once.
  const known = new Map<string, number>();
  const table = fitChebyshev(
    (x) => {
      const key = x.sort((one, two) => two - one).join();
      const d = x.map((each) =>
        Math.sinh(low + ((high - low) * (each + 1)) / 2),
      );
      if (!known.has(key))
        known.set(key, nodes === 1 ? 0 : laplaceResidual(n, d));
      return known.get(key)!;
    },
    nodes,
    p,
  );
  const size = (n + p + 1) * p;
  const target: Target = {
    id,
    data: [
      n,
      p,
      nu,
      2 * Math.max(...sd),
      ...[s, g, h].flatMap(byColumns),
      ...b,
      ...Array<number>(n).fill(0),
      nodes,
      low,
      high,
      ...table,
    ],
    start(chain) {
      const random = new Random(streamKey(run.seed, "start", id), chain);
      return [
        ...byColumns(mode.m),
        ...byColumns(mode.v),
        ...mode.d.map((d, j) => Math.abs(random.normal(d, sd[j]))),
        0,
      ];
    },
    stored: size,
    workSize: 2 * size + table.length,
    cost: 2 * scanCost(n, p) + p * (2000 + 4 * table.length),
  };
  const place = (d: number): number =>
    (2 * (Math.asinh(d) - low)) / (high - low) - 1;
  return {
    target,
    logConstant: (d) =>
      laplaceConstant(n, d) + evaluateChebyshev(table, nodes, d.map(place)),
  };
}
