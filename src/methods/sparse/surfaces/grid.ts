/** Scattered points to equal-width cells. */
import { counted, InputError } from "../../../data/errors.js";
import { badOption, checkInteger } from "../../../data/options.js";
import {
  type Surface,
  type SurfaceInput,
  toSurfaces,
} from "../../../data/surfaces.js";
import type { Gridded, Shape } from "../../../kernels/surfaces/pool.js";
import { matrixOf, type Rows } from "../../../numerics/row-matrices.js";
import { range, sorted } from "../../../numerics/summaries.js";
import type { Run } from "../../../runtime/run.js";
import type {
  GridAxis,
  PerAxis,
  SurfaceGrid,
  SurfaceGridOptions,
} from "./types.js";

const DEFAULT_CELLS = 20;
const LARGEST_LATTICE = 50;

export function perAxis(
  name: string,
  given: PerAxis | undefined,
  check: (name: string, value: unknown) => number,
): [number, number] | undefined {
  if (given === undefined) return undefined;
  const values = [given].flat();
  if (values.length < 1 || values.length > 2)
    throw badOption(name, given, "one number, or one for t and one for s");
  return [check(name, values[0]), check(name, values.at(-1))];
}

export const checkCells = (name: string, value: unknown): number =>
  checkInteger(name, value, { min: 3, max: 200 });

/** The number of equally spaced places on which the values lie, if they are few. */
function latticeSize(distinct: Set<number>): number | undefined {
  if (distinct.size > LARGEST_LATTICE) return undefined;
  const x = sorted([...distinct]);
  const width = x[x.length - 1] - x[0];
  // Coordinates in files are often rounded.
  const fits = (size: number): boolean =>
    x.every((value) => {
      const place = ((value - x[0]) / width) * (size - 1);
      return Math.abs(place - Math.round(place)) < 0.02;
    });
  return range(LARGEST_LATTICE + 1)
    .slice(x.length)
    .find(fits);
}

function axisOf(
  surfaces: Surface[],
  name: "t" | "s",
  cells?: number,
  domain?: [number, number],
): GridAxis {
  let [from, to] = [Infinity, -Infinity];
  const distinct = new Set<number>();
  for (const surface of surfaces) {
    for (const x of surface[name]) {
      if (x < from) from = x;
      if (x > to) to = x;
      if (distinct.size <= LARGEST_LATTICE) distinct.add(x);
    }
  }
  if (distinct.size < 3)
    throw new InputError(
      `Surfaces need at least 3 different values of ${name}, and these have ${distinct.size}. Fit them as curves instead.`,
    );
  const lattice = domain ? undefined : latticeSize(distinct);
  const size = cells ?? lattice ?? DEFAULT_CELLS;
  if (domain) {
    [from, to] = domain;
    if (!(from < to && Number.isFinite(to - from)))
      throw badOption(
        `domain${name.toUpperCase()}`,
        domain,
        "two rising numbers",
      );
  } else if (size === lattice) {
    const half = (to - from) / (size - 1) / 2;
    [from, to] = [from - half, to + half];
  }
  const centres = range(size).map(
    (i) => from + ((i + 0.5) * (to - from)) / size,
  );
  return { from, to, centres };
}

export const shapeOf = ({ t, s }: SurfaceGrid): Shape => [
  t.centres.length,
  s.centres.length,
];

/** Scaled, shifted and cut into rows. */
export function rowsOf(
  flat: ArrayLike<number>,
  columns: number,
  scale = 1,
  shift = 0,
): Rows {
  return matrixOf(
    flat.length / columns,
    columns,
    (i, j) => shift + scale * flat[i * columns + j],
  );
}

function cellOf({ from, to, centres }: GridAxis, x: number): number {
  if (!(x >= from && x <= to)) return NaN;
  const cell = Math.floor(((x - from) * centres.length) / (to - from));
  return Math.min(cell, centres.length - 1);
}

/** NaN outside the grid. */
export const nodeOf = (grid: SurfaceGrid, t: number, s: number): number =>
  cellOf(grid.t, t) * grid.s.centres.length + cellOf(grid.s, s);

/** Averages a surface's points that share a cell. */
export function onGrid(
  run: Run,
  grid: SurfaceGrid,
  surfaces: Surface[],
): Gridded[] {
  const [rows, columns] = shapeOf(grid);
  const totals = new Float64Array(rows * columns);
  const counts = new Uint32Array(rows * columns);
  let outside = 0;
  const gridded = surfaces.map(({ id, t, s, value }) => {
    const nodes: number[] = [];
    for (let i = 0; i < t.length; i++) {
      const node = nodeOf(grid, t[i], s[i]);
      if (Number.isNaN(node)) outside++;
      else {
        if (counts[node]++ === 0) nodes.push(node);
        totals[node] += value[i];
      }
    }
    const values = nodes.map((node) => totals[node] / counts[node]);
    for (const node of nodes) totals[node] = counts[node] = 0;
    return { id, nodes, values };
  });
  if (outside > 0)
    run.warn(
      `Left out ${counted(outside, "point")} outside the grid (t ${grid.t.from}..${grid.t.to}, s ${grid.s.from}..${grid.s.to}).`,
    );
  return gridded;
}

/** Surfaces with a point on the grid, in order of id, so that row order cannot matter. */
export function gridSurfaces(
  run: Run,
  inputs: readonly SurfaceInput[],
  options: SurfaceGridOptions,
): { grid: SurfaceGrid; surfaces: Gridded[] } {
  const given = toSurfaces(run, inputs);
  const cells = perAxis("grid", options.grid, checkCells);
  const grid = {
    t: axisOf(given, "t", cells?.[0], options.domainT),
    s: axisOf(given, "s", cells?.[1], options.domainS),
  };
  const surfaces = onGrid(run, grid, given)
    .filter(({ nodes }) => nodes.length > 0)
    .sort((a, b) => a.id.length - b.id.length || (a.id < b.id ? -1 : 1));
  if (surfaces.length === 0)
    throw new InputError(
      "No point lies on the grid. Widen domainT or domainS.",
    );
  if (surfaces.length < given.length)
    run.warn(
      `Left out ${counted(given.length - surfaces.length, "surface")} with no point on the grid.`,
    );
  return { grid, surfaces };
}
