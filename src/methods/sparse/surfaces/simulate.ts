/** The four designs of Masak, Rubin and Panaretos (2022, A.4). */
import {
  checkChoice,
  checkInteger,
  checkNumber,
} from "../../../data/options.js";
import type { Surface } from "../../../data/surfaces.js";
import { Random, streamKey } from "../../../numerics/random.js";
import {
  lowerFactor,
  matrixOf,
  normalised,
  product,
  type Rows,
  times,
  transpose,
} from "../../../numerics/row-matrices.js";
import { dot, range, sum } from "../../../numerics/summaries.js";
import { checkCells, perAxis, rowsOf } from "./grid.js";
import { rootOf } from "./model.js";
import type { PerAxis } from "./types.js";

export const COVARIANCES = [
  "fourier",
  "brownian",
  "gneiting",
  "fourier-legendre",
] as const;
type Covariance = (typeof COVARIANCES)[number];

export interface SurfaceSimulationOptions {
  covariance?: Covariance;
  /** Default 100. */
  subjects?: number;
  /** Default 20. t and s count the cells from 1. */
  grid?: PerAxis;
  /** The share of cells seen on each surface. Default 0.1. */
  observed?: number;
  /** Its standard deviation. Default 0.05, or 0.15 for "gneiting". */
  noise?: number;
  /** Keep each whole surface without noise, as `truth`. */
  truth?: boolean;
  seed?: number;
}

const inner = (a: Rows, b: Rows): number => dot(a.flat(), b.flat());
const unit = (a: Rows): Rows => rowsOf(a.flat(), a.length, inner(a, a) ** -0.5);

function factorOf(
  kind: "fourier" | "brownian" | "legendre",
  size: number,
): Rows {
  const x = range(size).map((i) => (i + 1) / (size + 1));
  const waves = range(20).map((r) =>
    x.map((u) =>
      (r % 2 ? Math.cos : Math.sin)(2 * Math.PI * ((r >> 1) + 1) * u),
    ),
  );
  const centred = x.map((u) => 2 * u - 1);
  const polynomials = [
    centred.map(() => 1),
    centred,
    centred.map((u) => 3 * u * u - 1),
    centred.map((u) => 5 * u ** 3 - 3 * u),
  ].map(normalised);
  const basis = kind === "fourier" ? waves : polynomials;
  const shape = matrixOf(size, size, (i, j) =>
    kind === "brownian"
      ? Math.min(i, j) + 1
      : sum(basis.map((v, r) => 2 ** -r * v[i] * v[j])),
  );
  return unit(rowsOf(unit(shape).flat(), size, 1, 0.2 / size ** 2));
}

/** Pairs of factors whose products add up to a covariance of Frobenius norm 1. */
export function productsOf(
  kind: Exclude<Covariance, "gneiting">,
  rows: number,
  columns: number,
): Rows[][] {
  const kinds =
    kind === "fourier-legendre" ? (["fourier", "legendre"] as const) : [kind];
  const terms = kinds.map((one) => [
    factorOf(one, rows),
    factorOf(one, columns),
  ]);
  const squares = sum(
    terms.flatMap(([a, b]) => terms.map(([c, d]) => inner(a, c) * inner(b, d))),
  );
  return terms.map(([a, b]) => [a, rowsOf(b.flat(), columns, squares ** -0.5)]);
}

/** (A.9), with a minus sign in the exponent. */
export function gneiting(rows: number, columns: number): Rows {
  return unit(
    matrixOf(rows * columns, rows * columns, (p, q) => {
      const dt =
        (Math.floor(p / columns) - Math.floor(q / columns)) / (rows + 1);
      const ds = ((p % columns) - (q % columns)) / (columns + 1);
      return Math.exp(-(ds ** 2) / (dt ** 2 + 1) ** 0.7) / (dt ** 2 + 1);
    }),
  );
}

function samplerOf(
  kind: Covariance,
  rows: number,
  columns: number,
): (random: Random) => number[] {
  if (kind === "gneiting") {
    checkInteger("grid (its cells, for gneiting)", rows * columns, {
      max: 2500,
    });
    const covariance = gneiting(rows, columns);
    // It is singular to rounding.
    covariance.forEach((row, p) => (row[p] *= 1 + 1e-9));
    const lower = lowerFactor(covariance)!;
    return (random) =>
      times(
        lower,
        lower.map(() => random.normal()),
      );
  }
  const roots = productsOf(kind, rows, columns).map(([a, b]) => [
    transpose(rootOf(a)),
    rootOf(b),
  ]);
  return (random) =>
    roots
      .map(([left, right]) =>
        product(
          left,
          matrixOf(rows, columns, () => random.normal()),
          right,
        ).flat(),
      )
      .reduce((total, term) => total.map((x, p) => x + term[p]));
}

/** Gaussian surfaces with mean 0, each seen with noise in some random cells. */
export function simulateSurfaces(
  options: SurfaceSimulationOptions = {},
): (Surface & { truth?: number[][] })[] {
  const kind = checkChoice("covariance", options.covariance, COVARIANCES);
  const subjects = checkInteger("subjects", options.subjects ?? 100, {
    min: 1,
  });
  const [rows, columns] = perAxis("grid", options.grid, checkCells) ?? [20, 20];
  const observed = checkNumber("observed", options.observed ?? 0.1, {
    above: 0,
    max: 1,
  });
  const noise = checkNumber(
    "noise",
    options.noise ?? (kind === "gneiting" ? 0.15 : 0.05),
    { min: 0 },
  );
  const key = streamKey(
    checkInteger("seed", options.seed ?? 1, { min: 0 }),
    "simulate surfaces",
  );
  const sample = samplerOf(kind, rows, columns);
  const cells = range(rows * columns);
  const points = Math.max(1, Math.round(observed * cells.length));
  return range(subjects).map((n) => {
    const random = new Random(key, n);
    const whole = sample(random);
    const nodes = Float64Array.from(
      random.shuffled(cells).slice(0, points),
    ).sort();
    return {
      id: String(n + 1),
      t: nodes.map((node) => Math.floor(node / columns) + 1),
      s: nodes.map((node) => (node % columns) + 1),
      value: nodes.map((node) => whole[node] + random.normal(0, noise)),
      ...(options.truth && { truth: rowsOf(whole, columns) }),
    };
  });
}
