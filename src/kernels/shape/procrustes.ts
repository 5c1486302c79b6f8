/** Batched Procrustes rotations: shaders/shape/procrustes.wesl. */
import shader from "../../../shaders/shape/procrustes.wesl";
import { dot } from "../../numerics/summaries.js";
import { type Precision, reals, type Reals } from "../../runtime/job.js";
import type { Run } from "../../runtime/run.js";
import { runJob } from "../../runtime/scheduler.js";
import { type Points, sizeOf } from "./points.js";

export interface Superposition {
  planar: boolean;
  reflect?: boolean;
  precision?: Precision;
}

export interface Turn {
  /** A unit quaternion (w, x, y, z). */
  quaternion: number[];
  /** 3 x 3, row after row. It multiplies points from the right. */
  matrix: number[];
}

/** With `side` -1, x is negated before the rotation. */
export function rotationMatrix(
  { 0: w, 1: x, 2: y, 3: z }: number[],
  side = 1,
): number[] {
  // prettier-ignore
  return [
    side * (1 - 2 * (y * y + z * z)), side * 2 * (x * y - w * z), side * 2 * (x * z + w * y),
    2 * (x * y + w * z), 1 - 2 * (x * x + z * z), 2 * (y * z - w * x),
    2 * (x * z - w * y), 2 * (y * z + w * x), 1 - 2 * (x * x + y * y),
  ];
}

function turnOf(fit: ArrayLike<number>, at: number): Turn {
  const quaternion = [fit[at], fit[at + 1], fit[at + 2], fit[at + 3]];
  const norm = Math.sqrt(dot(quaternion, quaternion));
  for (let c = 0; c < 4; c++) quaternion[c] /= norm;
  return { quaternion, matrix: rotationMatrix(quaternion, fit[at + 4]) };
}

/** The best rotation does not depend on size, and f32 has little range. */
function atUnitSize(list: Points[], packed: Reals): Reals {
  let at = 0;
  for (const points of list) {
    const factor = 1 / (sizeOf(points) || 1);
    for (let e = 0; e < points.length; e++) packed[at++] = factor * points[e];
  }
  return packed;
}

/** Onto one target, or onto a target each. All are centred. */
export async function bestTurns(
  run: Run,
  specimens: Points[],
  targets: Points[],
  { planar, reflect, precision }: Superposition,
): Promise<Turn[]> {
  const size = targets[0].length;
  const isShared = targets.length === 1;
  const turns = new Array<Turn>(specimens.length);
  await runJob(
    run,
    {
      name: "superimposing",
      program: { shader, constants: { PLANAR: String(planar) } },
      items: specimens.length,
      cost: 6 * size + 1500,
      bytes: 8 * size + 32,
      tile(first, count, working, room) {
        const own = isShared ? targets : targets.slice(first, first + count);
        return {
          buffers: {
            specimens: atUnitSize(
              specimens.slice(first, first + count),
              room(count * size),
            ),
            targets: atUnitSize(own, reals(working, own.length * size)),
            fits: 8 * count,
          },
          uniforms: {
            landmarks: size / 3,
            targetStride: isShared ? 0 : size,
            mayReflect: reflect ? 1 : 0,
          },
          stages: [{ entry: "superimpose", count, each: "thread" }],
          read: ["fits"],
        };
      },
      collect(first, count, { fits }) {
        for (let i = 0; i < count; i++) turns[first + i] = turnOf(fits, 8 * i);
      },
    },
    precision,
  );
  return turns;
}
