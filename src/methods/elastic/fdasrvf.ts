/** The conventions of fdasrvf's `elastic.distance`, for comparison with earlier work. */
import { InputError } from "../../data/errors.js";
import { applyWarp } from "../../data/registration.js";
import { solveLattices } from "../../kernels/elastic/lattice.js";
import { makeSrv, type Srv } from "../../kernels/elastic/srv.js";
import {
  centralDifferences,
  evenGrid,
  interpolate,
} from "../../numerics/interpolation.js";
import { trapezoid } from "../../numerics/quadrature.js";
import type { Run } from "../../runtime/run.js";
import { warpAlong } from "./paths.js";
import { type Polygon, rootScale } from "./polygon.js";
import type { ElasticSettings } from "./settings.js";

function checkGrid({ id, t, dimension }: Polygon, grid: number[]): void {
  const slack = (grid[1] - grid[0]) / 100;
  if (
    dimension === 1 &&
    t.length === grid.length &&
    t.every((time, k) => Math.abs(time - grid[k]) < slack)
  )
    return;
  throw new InputError(
    `Solver fdasrvf needs functions on one evenly spaced grid, and curve ${id} is not. Use solver lattice.`,
  );
}

/** Amplitude and phase, with the second of each pair aligned to the first. */
export async function fdasrvfDistances(
  run: Run,
  pairs: Polygon[][],
  settings: ElasticSettings,
): Promise<number[][]> {
  const { t } = pairs[0][0];
  const grid = evenGrid(t[0], t.at(-1)!, t.length);
  const unit = evenGrid(0, 1, t.length);
  const prepared = new Map<Polygon, { q: Float64Array; srv: Srv }>();
  for (const polygon of new Set(pairs.flat())) {
    checkGrid(polygon, grid);
    const q = rootScale(centralDifferences(grid, polygon.value), 1);
    const u = q.slice(0, -1).map((x) => x * Math.sqrt(grid[1] - grid[0]));
    prepared.set(polygon, { q, srv: makeSrv(1, u, polygon.srv.dt) });
  }
  const sides = pairs.map((pair) =>
    pair.map((polygon) => prepared.get(polygon)!),
  );
  const problems = sides.map(([a, b]) => ({ first: a.srv, second: b.srv }));
  // The value is integrated afresh, so a near tie between paths would show in it.
  const precision = run.mayRerun ? "f64" : run.precision;
  const matches = await solveLattices(run, problems, settings, true, precision);
  return sides.map(([a, b], k) => {
    if (a === b) return [0, 0];
    const gamma = applyWarp(
      warpAlong(problems[k], matches[k].path!, unit, unit),
      unit,
    );
    const roots = centralDifferences(unit, gamma).map(Math.sqrt);
    const squares = interpolate(unit, b.q, gamma).map(
      (q, i) => (a.q[i] - q * roots[i]) ** 2,
    );
    return [
      Math.sqrt(trapezoid(grid, squares)),
      Math.acos(Math.min(1, trapezoid(unit, roots))),
    ];
  });
}
