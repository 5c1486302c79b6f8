/** Gasser and Müller's kernel estimates of a curve and its derivatives. */
import { solve, Matrix } from "ml-matrix";
import type { Curve } from "../../../data/curves.js";
import type { Weights } from "../../../kernels/register/landmarks.js";
import { firstAtLeast, mean, range } from "../../../numerics/summaries.js";
import { once } from "../curves.js";

export const KERNELS = ["epanechnikov", "triweight", "order4"] as const;

export interface Smoother {
  /** For derivative nu these have the orders nu + 2, nu + 2 and nu + 4. */
  kernel: (typeof KERNELS)[number];
  derivative: number;
  /** The half-width. */
  bandwidth: number;
}

export const orderOf = ({ kernel, derivative }: Smoother): number =>
  derivative + (kernel === "order4" ? 4 : 2);

/** Polynomials are lists of coefficients, from the constant up. */
export function times(a: number[], b: number[]): number[] {
  const product = Array<number>(a.length + b.length - 1).fill(0);
  a.forEach((x, i) => b.forEach((y, j) => (product[i + j] += x * y)));
  return product;
}

/** The integral of u^power p(u) from -1 to `end`. */
export function moment(p: number[], power: number, end = 1): number {
  return p.reduce(
    (total, x, i) =>
      total +
      (x * (end ** (i + power + 1) - (-1) ** (i + power + 1))) /
        (i + power + 1),
    0,
  );
}

function solveKernel(smoother: Smoother, end: number): number[] {
  const { kernel, derivative } = smoother;
  const order = orderOf(smoother);
  const base =
    kernel === "triweight"
      ? range(3 - derivative).reduce((p) => times(p, [1, 0, -1]), [1])
      : [1, 1];
  const moments = range(2 * order - 1).map((power) => moment(base, power, end));
  const wanted = range(derivative).reduce(
    (product, k) => -product * (k + 1),
    1,
  );
  const factor = solve(
    range(order).map((j) => moments.slice(j, j + order)),
    Matrix.columnVector(
      range(order).map((j) => (j === derivative ? wanted : 0)),
    ),
  );
  return times(base, factor.to1DArray());
}

const interior = once((name: string) => {
  const [kernel, derivative] = name.split(" ");
  return solveKernel(
    { kernel, derivative: +derivative, bandwidth: 1 } as Smoother,
    1,
  );
});

/** On [-1, end]. Its moments below its order vanish, but moment nu is (-1)^nu nu!. */
export function kernelOf(smoother: Smoother, end = 1): number[] {
  return end === 1
    ? interior(`${smoother.kernel} ${smoother.derivative}`)
    : solveKernel(smoother, end);
}

/** The cells' edges: midpoints, and half a step beyond the ends. */
export function cellEdges(t: Float64Array): Float64Array {
  const n = t.length;
  const edges = new Float64Array(n + 1).map((_, j) => (t[j - 1] + t[j]) / 2);
  edges[0] = 2 * t[0] - edges[1];
  edges[n] = 2 * t[n - 1] - edges[n - 1];
  return edges;
}

/** Near an end the window keeps its width, and the kernel turns one-sided. */
export function weightsAt(
  edges: Float64Array,
  smoother: Smoother,
  time: number,
): Weights {
  const n = edges.length - 1;
  const t = Math.max(edges[0], Math.min(edges[n], time));
  const bandwidth = Math.min(smoother.bandwidth, (edges[n] - edges[0]) / 2);
  const side = t - edges[0] <= edges[n] - t ? 1 : -1;
  const near = Math.min(bandwidth, t - edges[0], edges[n] - t);
  const reach = 2 * bandwidth - near;
  const end = near / reach;
  const antiderivative = kernelOf(smoother, end).map((x, i) => x / (i + 1));
  const integral = (edge: number): number => {
    const u = Math.max(-1, Math.min(end, (side * (t - edge)) / reach));
    let total = 0;
    for (let i = antiderivative.length - 1; i >= 0; i--)
      total = (total + antiderivative[i]) * u;
    return total;
  };
  const first = Math.max(0, firstAtLeast(edges, t - reach) - 1);
  const weights = new Float64Array(
    Math.min(n, firstAtLeast(edges, t + reach)) - first,
  );
  const factor = side / (side * reach) ** smoother.derivative;
  for (let j = 0, before = integral(edges[first]); j < weights.length; j++) {
    const after = integral(edges[first + j + 1]);
    weights[j] = factor * (before - after);
    before = after;
  }
  return { first, weights };
}

export function applyWeights(
  { first, weights }: Weights,
  values: Float64Array,
): number {
  let total = 0;
  for (let j = 0; j < weights.length; j++)
    total += weights[j] * values[first + j];
  return total;
}

export function smoothAt(
  { t, value }: Curve,
  smoother: Smoother,
  at: ArrayLike<number>,
): number[] {
  const edges = cellEdges(t);
  return Array.from(at, (time) =>
    applyWeights(weightsAt(edges, smoother, time), value),
  );
}

/** Each curve at times that depend on its grid alone, so that weights are shared. */
export function smoothAll(
  curves: Curve[],
  smoother: Smoother,
  timesFor: (t: Float64Array) => ArrayLike<number>,
): number[][] {
  const rowsFor = once((t: Float64Array) => {
    const edges = cellEdges(t);
    return Array.from(timesFor(t), (time) => weightsAt(edges, smoother, time));
  });
  return curves.map(({ t, value }) =>
    rowsFor(t).map((row) => applyWeights(row, value)),
  );
}

/** Eq. (3) of Wang and Gasser (1998), for any spacing. */
export function noiseVariance({ t, value: y }: Curve): number {
  return mean(
    range(t.length - 2).map((j) => {
      const a = (t[j + 2] - t[j + 1]) / (t[j + 2] - t[j]);
      return (
        (y[j + 1] - a * y[j] - (1 - a) * y[j + 2]) ** 2 /
        (1 + a * a + (1 - a) ** 2)
      );
    }),
  );
}
