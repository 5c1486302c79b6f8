/** Centring, scaling and alignment of outlines (Supplement I). */
import {
  type CurveInput,
  inTimeOrder,
  toCurves,
} from "../../../data/curves.js";
import { InputError } from "../../../data/errors.js";
import { completeCurves, type Warner } from "../../../data/missing.js";
import { wrap } from "../../../numerics/angles.js";
import { columnMeans, type Rows } from "../../../numerics/row-matrices.js";
import { indexOfLeast, range, sum } from "../../../numerics/summaries.js";
import type { Run } from "../../../runtime/run.js";
import {
  chordParameters,
  edgesOf,
  perimeter,
  resampled,
} from "./arc-length.js";
import type { OutlineOptions } from "./types.js";

export interface Outline {
  id: string;
  points: Rows;
  s: number[];
  /** Whether s came with the data. */
  isTimed: boolean;
}

export interface Pose {
  centre: number[];
  scale: number;
  angle: number;
  shift: number;
}

export interface Prepared extends Outline {
  pose: Pose;
  observed: Rows;
  label: string | null;
}

export const evenly = (count: number): number[] =>
  range(count).map((i) => i / count);

export function rotated([x, y]: number[], angle: number): number[] {
  const [c, s] = [Math.cos(angle), Math.sin(angle)];
  return [c * x - s * y, s * x + c * y];
}

export function toModel(
  point: number[],
  { centre, scale, angle }: Pose,
): number[] {
  return rotated(
    point.map((x, d) => (x - centre[d]) / scale),
    angle,
  );
}

export function toInput(
  point: number[],
  { centre, scale, angle }: Pose,
): number[] {
  return rotated(point, -angle).map((x, d) => x * scale + centre[d]);
}

export function outlinesOf(
  run: Warner,
  inputs: readonly CurveInput[],
): Outline[] {
  return completeCurves(run, toCurves(inputs)).map((given) => {
    const { id, t, value, dimension } = inTimeOrder(given);
    if (dimension !== 2)
      throw new InputError(
        `Subject ${id}: an outline needs the two coordinates x and y, not ${dimension}.`,
      );
    const points = range(value.length / 2).map((i) => [
      value[2 * i],
      value[2 * i + 1],
    ]);
    if (points.length > 1 && String(points[0]) === String(points.at(-1)))
      points.pop();
    if (new Set(points.map(String)).size < 3)
      throw new InputError(
        `Subject ${id}: an outline needs at least 3 different points.`,
      );
    if (t.some((s) => s < 0 || s > 1))
      throw new InputError(
        `Subject ${id}: t must be the share of the way round, from 0 to 1. Rescale it, or leave it out to use chord lengths.`,
      );
    const isTimed = t.length > 0;
    return {
      id,
      points,
      isTimed,
      s: isTimed ? [...t].slice(0, points.length) : chordParameters(points),
    };
  });
}

/** (17): the start and the rotation that best match the SRVs. Given parameters keep their start. */
function alignment(
  curve: Outline,
  template: Outline,
): { angle: number; shift: number } {
  const byVertex = !curve.isTimed && curve.s.length === template.s.length;
  const s = byVertex ? curve.s : evenly(200);
  const [a, b] = [curve, template].map((outline) =>
    edgesOf(
      byVertex ? outline.points : resampled(outline.points, outline.s, s),
    ).map((edge) => edge.map((x) => x / Math.sqrt(Math.hypot(...edge)) || 0)),
  );
  const matches = range(curve.isTimed ? 1 : s.length).map((start) => {
    let [cos, sin] = [0, 0];
    b.forEach(([u, v], i) => {
      const [x, y] = a[(i + start) % a.length];
      cos += x * u + y * v;
      sin += x * v - y * u;
    });
    return {
      loss: -Math.hypot(cos, sin),
      angle: Math.atan2(sin, cos),
      shift: s[start],
    };
  });
  const { angle, shift } =
    matches[indexOfLeast(matches.map(({ loss }) => loss))];
  return { angle, shift };
}

const senseOf = ({ points }: Outline): number =>
  Math.sign(
    sum(
      edgesOf(points).map(
        ([dx, dy], i) => points[i][0] * dy - points[i][1] * dx,
      ),
    ),
  );

export function prepare(
  run: Run,
  inputs: readonly CurveInput[],
  {
    groups,
    preprocess = true,
    align = true,
    noise,
    parameters,
  }: OutlineOptions,
): Prepared[] {
  const outlines = outlinesOf(run, inputs);
  if (groups && groups.length !== outlines.length)
    throw new InputError(
      `Option groups has ${groups.length} labels for ${outlines.length} curves.`,
    );
  const labels = outlines.map(({ id }, j) => {
    if (groups && (groups[j] ?? "") === "")
      throw new InputError(`Subject ${id} has no group.`);
    return groups ? String(groups[j]) : null;
  });
  const length = perimeter(outlines[0].points);
  if (!preprocess && !noise && !parameters && (length < 0.1 || length > 10))
    run.warn(
      `The default bounds of the noise suit a perimeter near 1, and subject ${outlines[0].id} has ${length.toPrecision(3)}. Rescale the outlines, or give option noise in their squared unit.`,
    );
  return outlines.map((outline, j) => {
    const { id, points, s, isTimed } = outline;
    const template = outlines[labels.indexOf(labels[j])];
    const pose = { centre: [0, 0], scale: 1, angle: 0, shift: 0 };
    if (preprocess)
      Object.assign(pose, {
        centre: columnMeans(points),
        scale: perimeter(points),
      });
    if (preprocess && align && template !== outline)
      Object.assign(pose, alignment(outline, template));
    if (senseOf(outline) !== senseOf(template))
      run.warn(
        `Subject ${id} runs the other way round than ${template.id}. Reverse its points before comparing them.`,
      );
    const gap = Math.max(...s.map((u, i) => (s[i + 1] ?? s[0] + 1) - u));
    if (!isTimed && gap > Math.max(0.1, 3 / s.length))
      run.warn(
        `Subject ${id} has a gap of ${Math.round(100 * gap)}% of its perimeter. A chord is shorter than a missing arc: give each point's t if you know it.`,
      );
    return {
      id,
      isTimed,
      pose,
      observed: points,
      label: labels[j],
      points: points.map((p) => toModel(p, pose)),
      s: s.map((u) => wrap(u - pose.shift, 1)),
    };
  });
}
