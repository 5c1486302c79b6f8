/** A cubic spline basis as polynomials in a local time x, from -1 to 1 between knots. */
import { SplineBasis } from "../../../numerics/splines.js";
import { dot, firstAtLeast, range, sum } from "../../../numerics/summaries.js";

/** Of rising lists pooled, from 0. Bisection spares sorting millions of times. */
function orderStatistic(
  lists: Float64Array[],
  rank: number,
  from: number,
  to: number,
): number {
  let [low, high] = [from, to];
  for (let halving = 0; halving < 48; halving++) {
    const middle = (low + high) / 2;
    let below = 0;
    for (const list of lists) below += firstAtLeast(list, middle);
    if (below > rank) high = middle;
    else low = middle;
  }
  return low;
}

/** Knots at quantiles of the pooled times; evenly spaced if those tie. */
export function quantileBasis(
  times: Float64Array[],
  size: number,
  [from, to]: number[],
  periodic = false,
): SplineBasis {
  const last = sum(times.map(({ length }) => length)) - 1;
  const intervals = periodic ? size : size - 3;
  const inner = range(intervals - 1).map((k) => {
    const position = (last * (k + 1)) / intervals;
    const [below, above] = [0, 1].map((next) =>
      orderStatistic(times, Math.floor(position) + next, from, to),
    );
    return below + (position % 1) * (above - below);
  });
  const knots = [from, ...inner, to];
  return knots.some((knot, k) => knot - knots[k - 1] < 1e-4 * (to - from))
    ? SplineBasis.even(size, 3, [from, to], periodic)
    : new SplineBasis({ degree: 3, knots, periodic });
}

export class Pieces {
  readonly intervals: number;
  /** Row 4 k + a: every spline's coefficient of x^a in interval k. */
  readonly powers: Float64Array[];

  constructor(readonly basis: SplineBasis) {
    const { knots } = basis;
    this.intervals = knots.length - 1;
    this.powers = range(this.intervals).flatMap((k) => {
      const half = (knots[k + 1] - knots[k]) / 2;
      return [1, 1, 2, 6].map((factorial, a) =>
        basis
          .row(knots[k] + half, a)
          .map((slope) => (slope * half ** a) / factorial),
      );
    });
  }

  /** Four numbers for each interval. */
  cubics(coefficients: ArrayLike<number>): number[] {
    return this.powers.map((row) => dot(row, coefficients));
  }

  /** Rising times as local times, for each interval. */
  split(times: Float64Array): Float64Array[] {
    const { knots } = this.basis;
    const local = new Float64Array(times.length);
    let j = 0;
    return range(this.intervals).map((k) => {
      const first = j;
      const end =
        k + 1 === this.intervals
          ? times.length
          : firstAtLeast(times, knots[k + 1]);
      const scale = 2 / (knots[k + 1] - knots[k]);
      for (; j < end; j++) local[j] = (times[j] - knots[k]) * scale - 1;
      return local.subarray(first, j);
    });
  }

  /** A spline at rising times. */
  evaluate(coefficients: ArrayLike<number>, times: Float64Array): Float64Array {
    const c = this.cubics(coefficients);
    const values = new Float64Array(times.length);
    let j = 0;
    this.split(times).forEach((local, k) => {
      const [c0, c1, c2, c3] = c.slice(4 * k);
      for (let n = 0; n < local.length; n++) {
        const x = local[n];
        values[j++] = c0 + x * (c1 + x * (c2 + x * c3));
      }
    });
    return values;
  }

  /** B'y, from the sums of y x^a in each interval. */
  project(sums: ArrayLike<number>): Float64Array {
    const result = new Float64Array(this.basis.size);
    this.powers.forEach((row, n) =>
      row.forEach((b, j) => (result[j] += b * sums[n])),
    );
    return result;
  }

  /** B'WB, from the sums of w x^m, m = 0 to 6, in each interval. */
  gram(moments: ArrayLike<number>): Float64Array {
    const { size } = this.basis;
    const matrix = new Float64Array(size * size);
    for (let n = 0; n < this.powers.length; n++) {
      const k = n >> 2;
      for (let i = 0; i < size; i++) {
        if (this.powers[n][i] === 0) continue;
        for (let b = 0; b < 4; b++) {
          const weight = this.powers[n][i] * moments[7 * k + (n & 3) + b];
          const row = this.powers[4 * k + b];
          for (let j = 0; j < size; j++)
            matrix[i * size + j] += weight * row[j];
        }
      }
    }
    return matrix;
  }
}

/** For each interval, the sums of weight x^m for m below `terms`. */
export function powerSums(
  locals: Float64Array[],
  weights: Float64Array,
  terms: number,
): Float64Array {
  const sums = new Float64Array(terms * locals.length);
  for (let k = 0, j = 0; k < locals.length; k++) {
    const local = locals[k];
    for (let n = 0; n < local.length; n++) {
      let term = weights[j++];
      for (let m = terms * k; m < terms * (k + 1); m++, term *= local[n])
        sums[m] += term;
    }
  }
  return sums;
}
