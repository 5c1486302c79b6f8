/** Unconstrained coordinates for a process's parameters. */
import { InputError } from "../../../data/errors.js";
import { badOption, checkInteger, checkNumber } from "../../../data/options.js";
import type { Random } from "../../../numerics/random.js";
import {
  identity,
  lowerFactor,
  matrixOf,
  product,
  type Rows,
  transpose,
} from "../../../numerics/row-matrices.js";
import { dot, mean, range } from "../../../numerics/summaries.js";
import type { Part } from "./process.js";
import type { OutlineOptions, OutlineParameters } from "./types.js";

export const NOISE_BOUNDS = [1e-6, 1e-4];

/** The coordinates of one parameter. */
export interface Block {
  name: keyof OutlineParameters;
  count: number;
  value(x: number[]): number | Rows;
  start(random: Random): number[];
  isAtBound?(x: number[]): boolean;
}

function fixed(name: Block["name"], value: number | Rows): Block {
  return { name, count: 0, value: () => value, start: () => [] };
}

/** The logarithm follows a sine, so that a bound is reached at a finite coordinate. */
function bounded(
  name: Block["name"],
  ends: number[],
  usual: number,
  spread = 0.5,
): Block {
  const [low, high] = ends;
  if (!(ends.length === 2 && low > 0 && high >= low && high < Infinity))
    throw badOption(name, ends, "two positive bounds, the lower first");
  if (low === high) return fixed(name, low);
  const span = Math.log(high / low);
  const centre = Math.asin(
    Math.max(-0.8, Math.min(0.8, (2 * Math.log(usual / low)) / span - 1)),
  );
  return {
    name,
    count: 1,
    value: ([x]) => low * Math.exp((span * (1 + Math.sin(x))) / 2),
    start: (random) => [random.normal(centre, spread)],
    isAtBound: ([x]) => Math.abs(Math.sin(x)) > 0.9999,
  };
}

/** L L' with L[0][0] = 1, since the variance carries the scale. */
function full(name: Block["name"], size: number, alike: number): Block {
  const cells = range(size)
    .flatMap((i) => range(i + 1).map((j) => [i, j]))
    .slice(1);
  return {
    name,
    count: cells.length,
    value(x) {
      const lower = identity(size);
      cells.forEach(([i, j], c) => (lower[i][j] = x[c]));
      return product(lower, transpose(lower));
    },
    start: (random) =>
      cells.map(([i, j]) =>
        random.normal(j === 0 ? alike : i === j ? 1 - alike / 2 : 0, 0.1),
      ),
  };
}

/** D has largest eigenvalue 1. With D[0][0] = 1 the constant term would depend on the axes. */
function coordinateBlock(size: number): Block {
  const block = full("D", size, 0);
  return {
    ...block,
    value(x) {
      const D = block.value(x) as Rows;
      const [[xx, xy = 0], [, yy] = [0, 0]] = D;
      const scale = (xx + yy) / 2 + Math.hypot((xx - yy) / 2, xy);
      return D.map((row) => row.map((entry) => entry / scale));
    },
  };
}

function curveBlock(
  size: number,
  hasGroups: boolean,
  given: OutlineOptions["curveCovariance"],
): Block {
  const form = given ?? (size <= 8 && !hasGroups ? "full" : "common");
  if (form === "full" || size === 1) return full("C", size, 0.8);
  if (form === "common")
    return {
      name: "C",
      count: 1,
      value: ([x]) =>
        matrixOf(size, size, (i, j) => (i === j ? 1 : Math.sin(x) ** 2)),
      start: (random) => [random.normal(1, 0.2)],
    };
  const width =
    1 + checkInteger("curveCovariance", form, { min: 1, max: size });
  return {
    name: "C",
    count: size * width,
    // W W' + diag: each row has the root of its diagonal term, then its row of W.
    value(x) {
      const rows = range(size).map((i) => x.slice(i * width, (i + 1) * width));
      return matrixOf(
        size,
        size,
        (i, j) =>
          (dot(rows[i], rows[j]) - (i === j ? 0 : rows[i][0] * rows[j][0])) /
          dot(rows[0], rows[0]),
      );
    },
    start: (random) =>
      range(size * width).map((e) =>
        random.normal([0.5, 0.8][e % width] ?? 0, 0.1),
      ),
  };
}

export function blocksOf(
  { y, coordinates, curves, groups }: Part,
  options: OutlineOptions,
  given?: Partial<OutlineParameters>,
): Block[] {
  const { period = 1 } = options;
  const sizes = {
    D: coordinates.length,
    C: curves.length,
    G: Math.max(...groups) + 1,
  };
  const constant = fixed(
    "constant",
    checkNumber("constant", given?.constant ?? options.constant ?? 1e-4, {
      min: 0,
    }),
  );
  const cycle =
    period === "estimate" && !given
      ? bounded("period", [0.5, 2], 1, 0.05)
      : fixed(
          "period",
          checkNumber("period", given?.period ?? period, { above: 0 }),
        );
  if (given)
    return [
      constant,
      cycle,
      ...(["variance", "lengthscale", "noise"] as const).map((name) =>
        fixed(name, checkNumber(name, given[name], { above: 0 })),
      ),
      ...(["D", "C", "G"] as const).map((name) => {
        const [size, matrix = identity(sizes[name])] = [
          sizes[name],
          given[name],
        ];
        if (
          matrix?.length === size &&
          matrix.every((row) => row?.length === size) &&
          lowerFactor(matrix.map((row, i) => row.with(i, row[i] + 1e-9)))
        )
          return fixed(name, matrix);
        throw new InputError(
          `Parameter ${name} must be a ${size} x ${size} covariance matrix.`,
        );
      }),
    ];
  const spread = Math.log(mean(y.map((x) => x * x)) || 1e-6);
  return [
    constant,
    cycle,
    {
      name: "variance",
      count: 1,
      value: ([x]) => Math.exp(x),
      start: (random) => [random.normal(spread, 0.5)],
    },
    bounded("lengthscale", options.lengthscale ?? [0.001, 0.5], 0.25, 0.3),
    bounded("noise", options.noise ?? NOISE_BOUNDS, 1e-5),
    coordinateBlock(sizes.D),
    curveBlock(sizes.C, sizes.G > 1, options.curveCovariance),
    full("G", sizes.G, 0.5),
  ];
}

/** Each block's share of the coordinates. */
export function sharesOf(blocks: Block[], x: number[]): number[][] {
  const rest = [...x];
  return blocks.map(({ count }) => rest.splice(0, count));
}

export function parametersAt(blocks: Block[], x: number[]): OutlineParameters {
  const shares = sharesOf(blocks, x);
  return Object.fromEntries(
    blocks.map(({ name, value }, b) => [name, value(shares[b])]),
  ) as unknown as OutlineParameters;
}
