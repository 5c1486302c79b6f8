/** B-splines of any degree on any knots, open or periodic (de Boor, 1978). */
import { evenGrid } from "./interpolation.js";
import { compositeGauss } from "./quadrature.js";

/** Plain data from which a basis can be made again. */
export interface SplineSpace {
  /** 0 for steps, 1 for hats, 3 for cubics. */
  degree: number;
  /** In rising order, with each end once. An inner knot may repeat. */
  knots: number[];
  periodic?: boolean;
}

export class SplineBasis implements SplineSpace {
  readonly degree: number;
  readonly knots: number[];
  readonly periodic: boolean;
  /** The number of basis functions. */
  readonly size: number;
  /** With `degree` more knots at each end: repeated, or continued periodically. */
  private readonly extended: Float64Array;
  private readonly local: Float64Array;

  constructor({ degree, knots, periodic = false }: SplineSpace) {
    const intervals = knots.length - 1;
    const period = knots[intervals] - knots[0];
    this.degree = degree;
    this.knots = knots;
    this.periodic = periodic;
    this.size = periodic ? intervals : intervals + degree;
    this.local = new Float64Array(degree + 1);
    this.extended = new Float64Array(knots.length + 2 * degree).map((_, at) => {
      const k = at - degree;
      if (!periodic || k === intervals)
        return knots[Math.max(0, Math.min(intervals, k))];
      const turns = Math.floor(k / intervals);
      return knots[k - turns * intervals] + turns * period;
    });
  }

  /** `size` functions on evenly spaced knots. */
  static even(
    size: number,
    degree: number,
    [from, to]: readonly number[] = [0, 1],
    periodic = false,
  ): SplineBasis {
    const knots = evenGrid(from, to, (periodic ? size : size - degree) + 1);
    return new SplineBasis({ degree, knots, periodic });
  }

  /**
   * Writes the degree + 1 functions that are not zero at t, and returns `first`:
   * `values[k]` belongs to function `(first + k) % size`. Beyond its ends an
   * open basis continues its outer polynomials.
   */
  nonzero(time: number, values: Float64Array, derivative = 0): number {
    const { degree, knots, extended } = this;
    let [first, end] = [0, knots.length - 1];
    const period = knots[end] - knots[0];
    const t = this.periodic
      ? time - period * Math.floor((time - knots[0]) / period)
      : time;
    while (end - first > 1) {
      const middle = (first + end) >>> 1;
      if (knots[middle] <= t) first = middle;
      else end = middle;
    }
    values[0] = derivative > degree ? 0 : 1;
    // The Cox-de Boor recurrence; its last steps differentiate instead.
    for (let p = 1; p <= degree; p++) {
      const differentiates = p > degree - derivative;
      let carried = 0;
      for (let k = 0; k < p; k++) {
        const left = extended[first + degree + k + 1 - p];
        const right = extended[first + degree + k + 1];
        const share = values[k] / (right - left);
        values[k] = carried + share * (differentiates ? -p : right - t);
        carried = share * (differentiates ? p : t - left);
      }
      values[p] = carried;
    }
    return first;
  }

  /** Every basis function at t. */
  row(t: number, derivative = 0): Float64Array {
    const row = new Float64Array(this.size);
    const first = this.nonzero(t, this.local, derivative);
    this.local.forEach((value, k) => (row[(first + k) % this.size] += value));
    return row;
  }

  /** A row for each time. */
  design(times: ArrayLike<number>, derivative = 0): Float64Array[] {
    return Array.from(times, (t) => this.row(t, derivative));
  }

  /** A spline at some times. Coefficients and results are points of `dimension` numbers. */
  evaluate(
    coefficients: ArrayLike<number>,
    times: ArrayLike<number>,
    derivative = 0,
    dimension = 1,
  ): Float64Array {
    const { local, size } = this;
    const result = new Float64Array(times.length * dimension);
    for (let i = 0; i < times.length; i++) {
      const first = this.nonzero(times[i], local, derivative);
      for (let k = 0; k < local.length; k++) {
        const at = ((first + k) % size) * dimension;
        for (let c = 0; c < dimension; c++)
          result[i * dimension + c] += local[k] * coefficients[at + c];
      }
    }
    return result;
  }

  /** B' W B for the design at these times, flat and row-major. */
  crossProducts(
    times: ArrayLike<number>,
    weights?: ArrayLike<number>,
    derivative = 0,
  ): Float64Array {
    const { local, size } = this;
    const matrix = new Float64Array(size * size);
    for (let i = 0; i < times.length; i++) {
      const first = this.nonzero(times[i], local, derivative);
      const weight = weights ? weights[i] : 1;
      for (let k = 0; k < local.length; k++) {
        const row = ((first + k) % size) * size;
        for (let l = 0; l < local.length; l++)
          matrix[row + ((first + l) % size)] += weight * local[k] * local[l];
      }
    }
    return matrix;
  }

  /** The exact integrals of products of the functions, or of their derivatives. */
  gram(derivative = 0): Float64Array {
    const { nodes, weights } = compositeGauss(this.knots, this.degree + 1);
    return this.crossProducts(nodes, weights, derivative);
  }

  /** c' R c is the integral of the spline's squared second derivative. */
  roughness(): Float64Array {
    return this.gram(2);
  }

  /** As coefficients of an open basis of degree 1 or more, these give f(t) = t. */
  greville(): Float64Array {
    const { degree, extended } = this;
    return new Float64Array(this.size).map((_, j) => {
      if (degree === 0) return (extended[j] + extended[j + 1]) / 2;
      let total = 0;
      for (let k = 1; k <= degree; k++) total += extended[j + k];
      return total / degree;
    });
  }
}
