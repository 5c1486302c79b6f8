/**
 * Where the next component lies: beta = U v, with U a G-orthonormal basis of what is
 * orthogonal to the earlier components. Both constraints then become |v| = 1.
 */
import type { RoundSums } from "../../../kernels/soap/sums.js";
import { cholesky, solveCholesky } from "../../../numerics/cholesky.js";
import {
  eigenOf,
  identity,
  invertLower,
  lowerFactor,
  matrixOf,
  normalised,
  product,
  type Rows,
  times,
  transpose,
} from "../../../numerics/row-matrices.js";
import { dot, sum } from "../../../numerics/summaries.js";
import type { Basis } from "./basis.js";
import { minimiseOnSphere } from "./sphere.js";

function legendre(degree: number, x: number): number {
  let [before, value] = [0, 1];
  for (let k = 0; k < degree; k++)
    [before, value] = [value, ((2 * k + 1) * x * value - k * before) / (k + 1)];
  return value;
}

export class Complement {
  /** U', a row for each direction. */
  private readonly directions: Rows;
  private readonly columns: Rows;
  /** U' R U. */
  private readonly bending: Rows;

  constructor(
    private readonly basis: Basis,
    earlier: Rows,
  ) {
    const { size } = basis;
    const lower = lowerFactor(basis.gram(0))!;
    const taken = earlier.map((beta) => times(transpose(lower), beta));
    const projector = matrixOf(
      size,
      size,
      (k, l) => Number(k === l) - sum(taken.map((x) => x[k] * x[l])),
    );
    const free = eigenOf(projector).vectors.slice(0, size - earlier.length);
    this.directions = product(free, invertLower(lower));
    this.columns = transpose(this.directions);
    this.bending = product(this.directions, basis.gram(2), this.columns);
  }

  coefficients(v: number[]): number[] {
    return times(this.columns, v);
  }

  /** The integral of the squared second derivative. */
  roughness(v: number[]): number {
    return dot(v, times(this.bending, v));
  }

  /** The v of the curve nearest to a Legendre polynomial. */
  start(degree: number): number[] {
    const { basis } = this;
    const { nodes, weights } = basis.rule();
    const weighted = Array.from(
      nodes,
      (t, q) =>
        weights[q] *
        legendre(degree, (2 * (t - basis.space.domain[0])) / basis.span - 1),
    );
    const v = times(basis.curves(this.directions, nodes), weighted);
    return dot(v, v) > 1e-16 * basis.span
      ? normalised(v)
      : identity(v.length)[0];
  }

  /** The best v for the present scores; undefined if the data do not determine it. */
  step(
    { band, gradient }: RoundSums,
    { v, lambda }: { v: number[]; lambda?: number },
    penalty: number,
  ): { v: number[]; lambda?: number } | undefined {
    const { directions, bending } = this;
    const { size, width } = this.basis;
    const free = directions.length;
    const a = new Array<number>(free * free).fill(0);
    const g = times(directions, gradient);
    const hu = new Array<number>(size);
    for (let p = 0; p < free; p++) {
      const u = directions[p];
      for (let k = 0; k < size; k++) hu[k] = band[k * width] * u[k];
      for (let k = 0; k < size; k++)
        for (let d = 1; d < width && k + d < size; d++) {
          hu[k] += band[k * width + d] * u[k + d];
          hu[k + d] += band[k * width + d] * u[k];
        }
      for (let q = 0; q <= p; q++) {
        const other = directions[q];
        let h = 0;
        for (let k = 0; k < size; k++) h += other[k] * hu[k];
        // The kernel gave g - H v.
        g[p] += h * v[q];
        if (q < p) g[q] += h * v[p];
        a[p * free + q] = a[q * free + p] = h + penalty * bending[p][q];
      }
    }
    if (penalty > 0) {
      const found = minimiseOnSphere(a, g, lambda);
      return { v: unit(found.v), lambda: found.lambda };
    }
    const lower = cholesky(a, free);
    return lower && { v: unit(solveCholesky(lower, g)) };
  }
}

function unit(x: ArrayLike<number>): number[] {
  const length = Math.sqrt(dot(x, x));
  const v: number[] = [];
  for (let k = 0; k < x.length; k++) v.push(x[k] / length);
  return v;
}
