/** Ordinary and generalised Procrustes fits. */
import { inner, type Points, sizeOf } from "../../kernels/shape/points.js";
import {
  bestTurns,
  type Superposition,
} from "../../kernels/shape/procrustes.js";
import type { Run } from "../../runtime/run.js";
import { addTo, distance, scaled, turned, unit } from "./configurations.js";

/** Each specimen turned onto one target, or onto its own. */
export async function turnOnto(
  run: Run,
  specimens: Points[],
  targets: Points[],
  how: Superposition,
): Promise<Points[]> {
  const turns = await run.quietly(() =>
    bestTurns(run, specimens, targets, how),
  );
  return specimens.map((points, i) => turned(points, turns[i].matrix));
}

/** Of two aligned configurations. The chord keeps small angles accurate. */
export function riemannian(a: Points, b: Points): number {
  const toA = 1 / sizeOf(a);
  const toB = 1 / sizeOf(b);
  let squares = 0;
  for (let e = 0; e < a.length; e++) squares += (a[e] * toA - b[e] * toB) ** 2;
  return 2 * Math.asin(Math.min(1, Math.sqrt(squares) / 2));
}

export interface Superimposed {
  /** It lies as the first specimen does. With `scale` it has size 1. */
  mean: Points;
  /** Specimen i is aligned by `matrices[i]` times `factors[i]`. */
  matrices: number[][];
  factors: Float64Array;
  iterations: number;
}

export async function generalised(
  run: Run,
  specimens: Points[],
  how: Superposition & { scale: boolean; maxIterations?: number },
): Promise<Superimposed> {
  const { scale, maxIterations = 500 } = how;
  const tolerance = (how.precision ?? run.precision) === "f64" ? 1e-11 : 5e-7;
  const factors = new Float64Array(specimens.length).fill(1);
  const copy = new Float64Array(specimens[0].length);
  let mean = scale ? unit(specimens[0]) : specimens[0];
  for (let iterations = 1; ; iterations++) {
    const previous = mean;
    const turns = await run.quietly(() =>
      bestTurns(run, specimens, [previous], how),
    );
    const total = new Float64Array(copy.length);
    specimens.forEach((points, i) => {
      turned(points, turns[i].matrix, 1, copy);
      // A full Procrustes fit has the size of its inner product with the mean.
      if (scale) factors[i] = inner(copy, previous) / inner(copy, copy);
      addTo(total, factors[i], copy);
    });
    mean = scale ? unit(total) : scaled(total, 1 / specimens.length);
    const hasSettled = distance(mean, previous) < tolerance * sizeOf(mean);
    if (!hasSettled && iterations < maxIterations) continue;
    if (!hasSettled)
      run.warn(
        `The Procrustes mean still moved after ${iterations} iterations: the specimens may have no common shape.`,
      );
    return {
      mean,
      matrices: turns.map(({ matrix }) => matrix),
      factors,
      iterations,
    };
  }
}
