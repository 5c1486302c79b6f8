/** 0F1(c; X) and 1F1(a; c; X) of a matrix argument, as series in the monomials of its eigenvalues. */
import { range, sum } from "../../numerics/summaries.js";

export interface LogValue {
  value: number;
  gradient: number[];
}

const MOST_TERMS = 1e6;

/** The highest degree whose series in p eigenvalues has at most a million terms. */
export function highestDegree(p: number): number {
  let degree = 0;
  for (let terms = 1; degree < 600; degree++) {
    terms *= (degree + 1 + p) / (degree + 1);
    if (terms > MOST_TERMS) break;
  }
  return degree;
}

interface Table {
  /** Coefficients are stored times radius^degree, or they would underflow. */
  radius: number;
  /** For all exponents up to the degree, the last one fastest. */
  coefficients: Float64Array;
}

/** The recurrence follows from the function's differential equations. */
function buildTable(p: number, degree: number, c: number, a?: number): Table {
  const radius =
    a === undefined ? (degree * (degree + c)) / Math.E ** 2 : degree / Math.E;
  const known = new Map<number | string, number>();
  const ordered = Array<number>(p).fill(0);
  const keyOf = (k: number[]): number | string => {
    for (let i = 0; i < p; i++) {
      let at = i;
      for (; at > 0 && ordered[at - 1] < k[i]; at--)
        ordered[at] = ordered[at - 1];
      ordered[at] = k[i];
    }
    return p > 8
      ? ordered.join()
      : ordered.reduce((key, e) => key * (degree + 1) + e, 0);
  };
  const k = Array<number>(p).fill(0);
  const shifted = (by: number, j: number): number => {
    k[0] += by;
    if (j > 0) k[j] -= by;
    const value = known.get(keyOf(k))!;
    k[0] -= by;
    if (j > 0) k[j] += by;
    return value;
  };
  const solve = (): void => {
    let left = k[0] * (k[0] - 1 + c - (p - 1) / 2);
    let right = radius * shifted(-1, 0) * (a === undefined ? 1 : a + k[0] - 1);
    for (let j = 1; j < p; j++) {
      left += (k[0] - k[j]) / 2;
      for (let t = 1; t <= k[j]; t++)
        right -= ((k[0] - k[j] + 2 * t) / 2) * shifted(t, j);
    }
    known.set(keyOf(k), right / left);
  };
  // Partitions of one degree, in decreasing lexicographic order.
  const visit = (j: number, rest: number, most: number): void => {
    if (j === p) return solve();
    for (
      let part = Math.min(rest, most);
      part >= 0 && part * (p - j) >= rest;
      part--
    ) {
      k[j] = part;
      visit(j + 1, rest - part, part);
    }
  };
  known.set(keyOf(k), 1);
  for (let total = 1; total <= degree; total++) visit(0, total, total);

  const all: number[] = [];
  const list = (j: number, rest: number): void => {
    for (k[j] = 0; k[j] <= rest; k[j]++) {
      if (j === p - 1) all.push(known.get(keyOf(k))!);
      else list(j + 1, rest - k[j]);
    }
  };
  list(0, degree);
  return { radius, coefficients: Float64Array.from(all) };
}

const tables = new Map<string, Table>();

/** The log of the series up to at least `wanted` degrees, and its gradient in log x. */
export function logSeries(
  x: number[],
  wanted: number,
  c: number,
  a?: number,
): LogValue {
  const p = x.length;
  // Few distinct degrees, so that tables are reused.
  const degree = Math.min(
    highestDegree(p),
    Math.ceil(1.25 ** Math.ceil(Math.log(wanted) / Math.log(1.25))),
  );
  const key = `${p} ${degree} ${c} ${a}`;
  if (!tables.has(key)) {
    if (tables.size >= 16) tables.delete(tables.keys().next().value!);
    tables.set(key, buildTable(p, degree, c, a));
  }
  const { radius, coefficients } = tables.get(key)!;
  const powers = x.map((each) =>
    Float64Array.from(range(degree + 1), (e) => (each / radius) ** e),
  );
  const moments = Array<number>(p).fill(0);
  let at = 0;
  const walk = (j: number, rest: number, factor: number): number => {
    const power = powers[j];
    let total = 0;
    let moment = 0;
    for (let e = 0; e <= rest; e++) {
      const term =
        j === p - 1
          ? factor * power[e] * coefficients[at++]
          : walk(j + 1, rest - e, factor * power[e]);
      total += term;
      moment += e * term;
    }
    moments[j] += moment;
    return total;
  };
  const total = walk(0, degree, 1);
  return {
    value: Math.log(total),
    gradient: moments.map((moment) => moment / total),
  };
}

/** The degree that 1F1(r/2; c; X) needs: well past the sum of the r largest eigenvalues. */
export function binghamDegree(eigenvalues: number[], r: number): number {
  const top = sum([...eigenvalues].sort((a, b) => b - a).slice(0, r));
  return top + 6 * Math.sqrt(top) + 12;
}

/**
 * log 1F1(1/2; c; X) and its gradient, at any size. Term k is the coefficient of t^k in
 * the product of (1 - x_j t)^(-1/2), over (c)_k, and every part of it is positive.
 */
export function logAxialSeries(x: number[], c: number): LogValue {
  const [slopes, moments] = [x.map(() => 0), x.map(() => 0)];
  let [term, total, logScale] = [1, 1, 0];
  for (
    let k = 1, last = binghamDegree(x, 1) + 3 * Math.sqrt(Math.max(...x));
    k <= last;
    k++
  ) {
    let next = 0;
    for (let j = 0; j < x.length; j++) {
      slopes[j] = (slopes[j] * x[j] + term / 2) / (c + k - 1);
      moments[j] += slopes[j];
      next += (x[j] * slopes[j]) / k;
    }
    total += term = next;
    if (total < 1e100) continue;
    for (let j = 0; j < x.length; j++)
      [slopes[j], moments[j]] = [slopes[j] / total, moments[j] / total];
    [term, logScale, total] = [term / total, logScale + Math.log(total), 1];
  }
  return {
    value: logScale + Math.log(total),
    gradient: moments.map((moment) => moment / total),
  };
}
