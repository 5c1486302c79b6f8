/** Frames that trace out a known shape, for trying reductions. */
import type { Random } from "../../numerics/random.js";
import {
  matrixOf,
  normalised,
  type Rows,
  transpose,
} from "../../numerics/row-matrices.js";
import { dot, range, sum } from "../../numerics/summaries.js";
import { vectorFrames } from "./builders.js";
import { uniformFrame } from "./draws.js";
import { cross, polarFactor, scaled } from "./geometry.js";

/** The Moebius line over t in [0, 1), spread over overlapping charts. */
export function mobiusVector(t: number, charts: number): number[] {
  const j = Math.floor(charts * t);
  const angle = (Math.PI / 2) * (charts * t - j);
  const vector = Array<number>(charts).fill(0);
  vector[j] = Math.cos(angle);
  vector[(j + 1) % charts] = Math.sin(angle) * (j === charts - 1 ? -1 : 1);
  return vector;
}

export function torusFrame([s, t]: number[], charts: number): Rows {
  const second = mobiusVector(t, charts);
  return mobiusVector(s, charts).flatMap((a) =>
    second.flatMap((b) => [
      [a * Math.abs(b), 0],
      [0, Math.abs(a) * b],
    ]),
  );
}

/**
 * The sphere's tangent planes, over charts at a Fibonacci lattice. Each block turns a
 * plane into one chart's, times the root of that chart's weight, which falls to 0 with distance.
 */
export function sphereBundle(
  random: Random,
  count: number,
  charts: number,
): { frames: Rows[]; positions: Rows } {
  const planeAt = ([x, y, z]: number[]): Rows =>
    transpose([
      normalised([-y, x, 0]),
      normalised([-x * z, -y * z, x * x + y * y]),
    ]);
  const centres = range(charts).map((j) => {
    const [z, turn] = [
      1 - (2 * j + 1) / charts,
      j * Math.PI * (3 - Math.sqrt(5)),
    ];
    return [
      Math.sqrt(1 - z * z) * Math.cos(turn),
      Math.sqrt(1 - z * z) * Math.sin(turn),
      z,
    ];
  });
  const edge = Math.cos(4 / Math.sqrt(charts));
  const positions = range(count).map(() => uniformFrame(random, 3, 1).flat());
  const frames = positions.map((point) => {
    const weights = centres.map((centre) =>
      Math.max(0, dot(centre, point) - edge),
    );
    const total = sum(weights);
    return weights.flatMap((weight, j) =>
      weight > 0
        ? scaled(
            polarFactor(cross(planeAt(centres[j]), planeAt(point))),
            Math.sqrt(weight / total),
          )
        : matrixOf(2, 2, () => 0),
    );
  });
  return { frames, positions };
}

/** Neurons with triangular tuning on half a circle, along a random walk. */
export function tuningCurves(
  random: Random,
  count: number,
  neurons: number,
): { frames: Rows[]; positions: Rows } {
  const slopes = range(neurons).map(() => 25 + random.index(26));
  let here = 0.25;
  const positions = range(count).map(() => {
    const step = random.uniform(-0.01, 0.01);
    return [(here += here + step < 0 || here + step > 0.5 ? -step : step)];
  });
  const responses = matrixOf(count, neurons, (t, i) => {
    const response = Math.max(
      0,
      1 - slopes[i] * Math.abs(positions[t][0] - (0.5 * i) / (neurons - 1)),
    );
    return Math.max(0, random.normal(response, 0.075 * (response || 1)));
  });
  return { frames: vectorFrames(responses), positions };
}
