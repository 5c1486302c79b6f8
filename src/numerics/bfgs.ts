/** Unconstrained minimisation by BFGS, with a backtracking line search. */
import { dot, range } from "./summaries.js";

/** A value that is not finite makes the search step back. */
export interface Evaluation {
  value: number;
  gradient: number[];
}

export type Objective = (x: number[]) => Evaluation;

export interface Minimum extends Evaluation {
  x: number[];
  iterations: number;
  converged: boolean;
}

export interface BfgsOptions {
  /** On g'Hg, twice the fall that is still expected. Default 1e-12. */
  tolerance?: number;
  /** Default 1000. */
  maxIterations?: number;
  /** The relative rounding error of a value. Default 1e-14. */
  noise?: number;
}

/** Yields each point and is sent its evaluation, so that a caller can batch searches. */
export function* bfgsSteps(
  start: number[],
  { tolerance = 1e-12, maxIterations = 1000, noise = 1e-14 }: BfgsOptions = {},
): Generator<number[], Minimum, Evaluation> {
  let x = start;
  let here = yield x;
  const inverse = x.map((_, i) => x.map((_, j) => Number(i === j)));
  for (let iterations = 0; ; iterations++) {
    const direction = inverse.map((row) => -dot(row, here.gradient));
    const fall = -dot(direction, here.gradient);
    if (!(fall > tolerance) || iterations === maxIterations)
      return { ...here, x, iterations, converged: fall <= tolerance };
    const slack = noise * (1 + Math.abs(here.value));
    // No coordinate moves by more than 2 at once.
    let length = Math.min(1, 2 / Math.max(...direction.map(Math.abs)));
    let next: Evaluation;
    for (let halvings = 0; ; halvings++, length /= 2) {
      if (halvings === 50)
        return { ...here, x, iterations, converged: fall < 1e4 * slack };
      next = yield x.map((value, i) => value + length * direction[i]);
      const isLower = next.value <= here.value - 1e-4 * length * fall + slack;
      if (isLower && Number.isFinite(next.value)) break;
    }
    const step = direction.map((value) => length * value);
    const change = next.gradient.map((value, i) => value - here.gradient[i]);
    updateInverse(inverse, step, change);
    x = x.map((value, i) => value + step[i]);
    here = next;
  }
}

function updateInverse(
  inverse: number[][],
  step: number[],
  change: number[],
): void {
  const curvature = dot(step, change);
  if (!(curvature > 0)) return;
  const image = inverse.map((row) => dot(row, change));
  const weight = 1 + dot(change, image) / curvature;
  inverse.forEach((row, i) => {
    for (let j = 0; j < row.length; j++)
      row[j] +=
        (weight * step[i] * step[j] - image[i] * step[j] - step[i] * image[j]) /
        curvature;
  });
}

/** Works best when the coordinates have scales near 1. */
export function bfgs(
  objective: Objective,
  start: number[],
  options?: BfgsOptions,
): Minimum {
  const search = bfgsSteps(start, options);
  let state = search.next();
  while (!state.done) state = search.next(objective(state.value));
  return state.value;
}

const moved = (x: number[], i: number, step: number): number[] =>
  x.map((value, j) => (i === j ? value + step : value));

/** Gives a function its gradient by central differences. */
export function withDifferences(
  f: (x: number[]) => number,
  step = 1e-5,
): Objective {
  return (x) => ({
    value: f(x),
    gradient: x.map(
      (_, i) => (f(moved(x, i, step)) - f(moved(x, i, -step))) / (2 * step),
    ),
  });
}

/** By central differences of the gradient. */
export function hessianOf(
  objective: Objective,
  x: number[],
  step = 1e-5,
): number[][] {
  const rows = range(x.length).map((i) => {
    const below = objective(moved(x, i, -step)).gradient;
    return objective(moved(x, i, step)).gradient.map(
      (above, j) => (above - below[j]) / (2 * step),
    );
  });
  return rows.map((row, i) => row.map((value, j) => (value + rows[j][i]) / 2));
}
