/** The posterior of the Bingham law (Meng, 2021, Algorithm 2), ready for NUTS. */
import { InputError } from "../../../data/errors.js";
import { principalAxes } from "../../../kernels/dense/axes.js";
import { columnTotals } from "../../../kernels/stiefel/primitives.js";
import { bfgs } from "../../../numerics/bfgs.js";
import { fitChebyshev, ordersAt } from "../../../numerics/chebyshev.js";
import {
  combination,
  inverseOf,
  matrixOf,
  type Rows,
  transpose,
} from "../../../numerics/row-matrices.js";
import { dot, range, sum } from "../../../numerics/summaries.js";
import type { Run } from "../../../runtime/run.js";
import {
  type DensityModel,
  elementNames,
} from "../../../trace/density/density.js";
import type { DataSet } from "../../../trace/density/graph.js";
import { parameter } from "../../../trace/density/parameters.js";
import { vector } from "../../../trace/density/vector.js";
import type { Term } from "../../../trace/term.js";
import type { Start } from "../../mcmc/posterior.js";
import { leadingFrame } from "../axes.js";
import {
  binghamLaplace,
  binghamSeries,
  extendedBingham,
  isPastSeries,
} from "../bingham-constants.js";
import { checkRank } from "../geometry.js";
import { curvatureOf, matchMoments } from "../moments.js";
import { polarColumns } from "../parameter.js";
import type { LogValue } from "../series.js";
import { fromGaps, gapsOf } from "./nuts.js";

export interface Plan {
  model: DensityModel;
  data: DataSet;
  start: Start;
  anchors: Rows;
  names: string[];
  values(at: (name: string) => number[]): number[];
  /** From the chain's coordinates to the frames'. */
  lift(column: number[]): number[];
  /** A rough value of the largest. */
  concentration: number;
  mle?: number[];
}

const NODES = [32, 14, 8, 5];

/** The constant enters as a Chebyshev table in asinh of the gaps between eigenvalues. */
export async function binghamPlan(
  run: Run,
  frames: Rows[],
  components: number | undefined,
  method: "series" | "laplace",
): Promise<Plan> {
  const [count, p, r] = [frames.length, frames[0].length, frames[0][0].length];
  const k = checkRank(
    "components",
    components ?? Math.min(r === 1 ? p - 1 : r, 3),
    Math.min(p - 1, 4),
    "fewer than the rows, and at most 4",
  );
  const axes = await principalAxes(run, frames.flatMap(transpose));
  const shares = range(p).map((j) => (axes.values[j] ?? 0) / count);
  if (!(shares[0] < 1 - 1e-9 && shares[k] > 1e-9))
    throw new InputError(
      `The posterior is improper: the mean of X X' has eigenvalues from ${shares[k].toPrecision(3)} to ${shares[0].toPrecision(3)}, which must be between 0 and 1. The frames are too few or too alike.`,
    );
  // The estimate for concentrated frames, and about where its table ends.
  const rough = shares
    .slice(0, k)
    .map((share, j) => (j < r ? (p - r) / (2 * (1 - share)) : 0));
  const farthest = rough.map(
    (x) => x * (2 + 14 * Math.sqrt((2 * k) / (count * (p - r)))),
  );
  const isExtended =
    method === "series" && k <= r && isPastSeries(p, r, farthest);
  if (isExtended)
    run.warn(
      "For large eigenvalues the normalising constant is a corrected Laplace approximation, not the full series.",
    );
  const series = isExtended
    ? extendedBingham(p, r, k)
    : (lambda: number[]): LogValue => binghamSeries(p, r, lambda);
  const constant = (lambda: number[]): LogValue =>
    method === "series"
      ? series(lambda.map(Math.abs))
      : binghamLaplace(p, r, lambda);
  const [moments, ones] = [shares.slice(0, k), range(k).map(() => 1)];
  // The approximation's maximiser may be negative.
  const mle =
    method === "series"
      ? matchMoments(constant, moments, ones)
      : bfgs((lambda) => {
          const { value, gradient } = constant(lambda);
          return {
            value: value - dot(lambda, moments),
            gradient: gradient.map((g, j) => g - moments[j]),
          };
        }, ones).x;
  const covariance = inverseOf(
    curvatureOf(
      constant,
      mle.map((x) => x + 0.01),
    ),
  );
  if (!covariance)
    throw new InputError(
      `The likelihood has no clear maximum near the eigenvalues ${mle.map((x) => x.toPrecision(3)).join(", ")}. Take fewer components, or the generalised model.`,
    );
  const boxes = gapsOf(
    mle.map((x) => Math.max(x, 0)),
    0,
  ).map((gap, j) => {
    const next =
      j + 1 < k ? covariance[j + 1][j + 1] - 2 * covariance[j][j + 1] : 0;
    const sd = Math.sqrt((covariance[j][j] + next) / count);
    return {
      low: Math.max(0, (gap - 7 * sd) / 2),
      high: gap + 7 * sd,
      start: gap + sd / 10,
    };
  });
  const lambdaOf = (gaps: number[]): number[] =>
    gaps.map((_, j) => sum(gaps.slice(j)));
  const limits = boxes.map(({ low, high }) => [
    Math.asinh(low),
    Math.asinh(high),
  ]);
  const gapsAt = (x: number[]): number[] =>
    limits.map(([low, high], j) =>
      Math.sinh(low + ((high - low) * (x[j] + 1)) / 2),
    );
  const nodes = NODES[k - 1];
  // The trend is taken out, so that f32 keeps the rest.
  const trend = (lambda: number[]): number =>
    sum(lambda.map((x, j) => x * shares[j]));
  const table = fitChebyshev(
    (x) => constant(lambdaOf(gapsAt(x))).value - trend(lambdaOf(gapsAt(x))),
    nodes,
    k,
  );
  const orders = transpose(table.map((_, place) => ordersAt(place, nodes, k)));
  const basis = transpose(leadingFrame(axes, p));
  const model: DensityModel = {
    parameters: { v: polarColumns(p, k), x: parameter.interval(-1, 1, k) },
    logDensity({ v, x }, { scatter }) {
      const u = x
        .add(1)
        .mul(vector.of(limits.map(([low, high]) => (high - low) / 2)))
        .add(vector.of(limits.map(([low]) => low)));
      const gaps = u.exp().sub(u.neg().exp()).div(2);
      const angle = x.pow(2).neg().add(1.0000001).sqrt().atan2(x);
      const waves = orders.map((order, j): Term =>
        vector.take(angle, j).mul(vector.of(order)).cos(),
      );
      return [
        columnTotals(v.pow(2).mul(scatter), p)
          .sub(vector.of(shares.slice(0, k)))
          .mul(fromGaps(gaps))
          .mul(count),
        waves.reduce(
          (a, b) => a.mul(b),
          vector.of(table.map((each, i) => (i === 0 ? 0 : -count * each))),
        ),
        gaps.pow(2).log1p().div(2),
      ];
    },
  };
  const x = limits.map(
    ([low, high], j) =>
      (2 * (Math.asinh(boxes[j].start) - low)) / (high - low) - 1,
  );
  return {
    model,
    data: { scatter: range(k).flatMap(() => shares) },
    start: { v: matrixOf(k, p, (j, i) => Number(i === j)).flat(), x },
    anchors: basis.slice(0, k),
    names: elementNames("lambda", [k]),
    values: (at) => lambdaOf(gapsAt(at("x"))),
    lift: (column) => combination(basis, column),
    concentration: mle[0],
    mle,
  };
}
