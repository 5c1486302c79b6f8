/** Flags and phrases that the `elastic` commands share. */
import { coordinateNames } from "../data/registration.js";
import type { ElasticSettings } from "../methods/elastic/settings.js";
import {
  choice,
  COLUMN_FLAGS,
  type Flag,
  number,
  on,
  toNumber,
} from "./flags.js";

const KNOTS: Flag<number | number[]> = {
  placeholder: "N|0,...,1",
  help: "a number of evenly spaced knots, or the knots (from the curves' points)",
  parse: (given, _, flag) =>
    given.includes(",")
      ? given.split(",").map((part) => toNumber(part, flag))
      : toNumber(given, flag),
};

export const POLYGON_FLAGS = {
  closed: on("closed curves: add the edge back, and search the starting point"),
  minSpacing: number(
    "DISTANCE",
    "drop points this near to the last one kept (0)",
  ),
  ...COLUMN_FLAGS,
};

export const DISTANCE_FLAGS = {
  solver: choice(
    ["lattice", "exact"],
    "a slope limit, which gives an upper bound, or none (lattice)",
  ),
  slope: number("K", "the lattice's steepest slope (7)"),
  axisSteps: on("let a lattice warp stand still and jump"),
  penalty: number("LAMBDA", "the weight of the warp's roughness (0)"),
  rotation: on("minimise over rotations too"),
  scale: on("compare at unit length; amplitudes are then angles"),
  keepLength: on("with --scale, put the ratio of lengths back"),
  search: choice(
    ["quick", "full"],
    "refine 32 starting points, or try all (quick)",
  ),
};

export const SPLINE_FLAGS = {
  spline: choice(
    ["smooth", "polygon"],
    "a piecewise linear or constant SRV (smooth)",
  ),
  knots: KNOTS,
};

export const STOPPING_FLAGS = {
  maxIterations: number("N", "the most rounds of aligning and averaging (50)"),
  tolerance: number(
    "SHARE",
    "stop at this relative gain (1e-4; spline means 1e-3)",
  ),
};

export const MEAN_FLAGS = {
  ...SPLINE_FLAGS,
  fit: choice(
    ["midpoint", "weighted", "chords", "exact"],
    "the fitting rule (midpoint; chords for polygons)",
  ),
  ...STOPPING_FLAGS,
};

export function describeSolver({ solver, slope }: ElasticSettings): string {
  if (solver === "lattice")
    return `Lattice solver with slopes up to ${slope}: distances are upper bounds.`;
  return solver === "exact"
    ? "Exact solver: no slope limit."
    : "fdasrvf's conventions: the second curve is aligned to the first.";
}

/** A curve's points as rows t,x,y after the given columns. */
export function pointRows(
  t: number[],
  value: number[],
  before: object = {},
): object[] {
  const names = coordinateNames(value.length / t.length);
  return t.map((time, k) => ({
    ...before,
    t: time,
    ...Object.fromEntries(
      names.map((name, c) => [name, value[k * names.length + c]]),
    ),
  }));
}
