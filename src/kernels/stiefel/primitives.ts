/** Traced primitives on frames that are stored column after column. */
import likelihoods from "../../../shaders/stiefel/likelihoods.wesl";
import maps from "../../../shaders/stiefel/maps.wesl";
import paths from "../../../shaders/stiefel/paths.wesl";
import { applyPrimitive } from "../../trace/density/graph.js";
import { vector } from "../../trace/density/vector.js";
import type { Term } from "../../trace/term.js";

/** The polar factors of one or more n x r matrices. */
export function polarMap(free: Term, n: number, r: number): Term {
  const size = vector.size(free);
  const count = size / (n * r);
  return applyPrimitive({
    shader: maps,
    name: "polar",
    inputs: [free],
    integers: [n, r, count],
    size,
    scratch: count * (5 * r + 1) * r,
    cost: 10 * size * r + 200 * count * r ** 3,
  });
}

/** From Givens angles in the order 12, 13, ..., 23, ... */
export function givensMap(angles: Term, n: number, r: number): Term {
  return applyPrimitive({
    shader: maps,
    name: "givens",
    inputs: [angles],
    integers: [n, r],
    size: n * r,
    scratch: 2 * n * r,
    cost: n * r * (100 + 30 * r),
  });
}

/** |Y u|^2 for each item: a column of `frames`, and a range of the rows of the data Y. */
export function spread(
  frames: Term,
  rows: Term,
  n: number,
  items: [column: number, first: number, end: number][],
): Term {
  const size = items.length;
  const cost = items.reduce(
    (total, [, first, end]) => total + 4 * n * (end - first),
    0,
  );
  return applyPrimitive({
    shader: likelihoods,
    name: "spread",
    inputs: [frames],
    data: [rows, vector.of(items.flat())],
    integers: [n, size],
    size,
    scratch: size * n,
    cost,
  });
}

/** U_t'U_(t+1) for each t, row after row. */
export function overlaps(frames: Term, n: number, r: number): Term {
  const count = vector.size(frames) / (n * r);
  const size = (count - 1) * r * r;
  return applyPrimitive({
    shader: likelihoods,
    name: "overlaps",
    inputs: [frames],
    integers: [n, r, count],
    size,
    cost: 6 * n * size,
  });
}

/** The sum of each column of length n. */
export function columnTotals(x: Term, n: number): Term {
  const size = vector.size(x) / n;
  return applyPrimitive({
    shader: likelihoods,
    name: "totals",
    inputs: [x],
    integers: [n, size],
    size,
    cost: 2 * n * size,
  });
}

/** Where each part of an aligned path starts. The cosines come first. */
export interface PathLayout {
  centres: number;
  frames: number;
  betas: number;
  size: number;
}

export function pathLayout(
  n: number,
  r: number,
  count: number,
  hasBetas = false,
): PathLayout {
  const frames = count * (r + 1);
  const betas = frames + count * r * n;
  return {
    centres: count * r,
    frames,
    betas,
    size: betas + (hasBetas ? count * n : 0),
  };
}

/** Frames with their signs aligned, starting from the columns `anchors`. It has no gradient. */
export function alignedPath(
  frames: Term,
  anchors: number[][],
  hasBetas = false,
): Term {
  const [r, n] = [anchors.length, anchors[0].length];
  const count = vector.size(frames) / (n * r);
  const { size } = pathLayout(n, r, count, hasBetas);
  return applyPrimitive({
    shader: paths,
    name: "align",
    inputs: [frames],
    data: [vector.of(anchors.flat())],
    integers: [n, r, count, Number(hasBetas)],
    size,
    scratch: count * r,
    cost: 4 * size,
  });
}
