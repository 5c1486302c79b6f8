/** A prediction and its ellipse, back in the input's units. */
import { wrap } from "../../../numerics/angles.js";
import { type Pose, toInput } from "./prepare.js";
import type { OutlinePoint } from "./types.js";

export function pointOf(
  s: number,
  mean: number[],
  [xx, xy, yy]: number[],
  pose: Pose,
  level: number,
): OutlinePoint {
  const [x, y] = toInput(mean, pose);
  const middle = (pose.scale ** 2 * (xx + yy)) / 2;
  const gap = pose.scale ** 2 * Math.hypot((xx - yy) / 2, xy);
  const angle = Math.atan2(2 * xy, xx - yy) / 2 - pose.angle;
  const chiSquare = -2 * Math.log(1 - level);
  return {
    s,
    x,
    y,
    varX: middle + gap * Math.cos(2 * angle),
    covXY: gap * Math.sin(2 * angle),
    varY: middle - gap * Math.cos(2 * angle),
    major: Math.sqrt(chiSquare * (middle + gap)),
    minor: Math.sqrt(chiSquare * Math.max(0, middle - gap)),
    angle: wrap(angle, Math.PI),
  };
}
