/** Simulated landmarks and outlines. */
import type { Configuration } from "../../data/landmarks.js";
import { badOption, checkInteger, checkNumber } from "../../data/options.js";
import { rotationMatrix } from "../../kernels/shape/procrustes.js";
import { TWO_PI } from "../../numerics/angles.js";
import { Random, streamKey } from "../../numerics/random.js";
import {
  matrixOf,
  normalised,
  type Rows,
} from "../../numerics/row-matrices.js";
import { range } from "../../numerics/summaries.js";
import { centred, checkLandmarks, rowsOf, turned } from "./configurations.js";

export interface ShapeSimulationOptions {
  seed?: number;
  /** Default 30. */
  subjects?: number;
  /** Default 8. */
  landmarks?: number;
  /** 2 (default) or 3. */
  dimension?: number;
  /** Default: an uneven ring of radius about 10. */
  mean?: number[][];
  /** The change for a unit of the covariate, or a step of time. Default: a stretch along x. */
  slope?: number[][];
  /** Multiplies the slope. Default 1. */
  effect?: number;
  /** The sd of each coordinate's noise. Default 0.3. */
  noise?: number;
}

export interface ShapeSeriesOptions extends Omit<
  ShapeSimulationOptions,
  "dimension"
> {
  /** Default 8. */
  times?: number;
  /** The AR(1) coefficient. Default 0.5. */
  ar?: number;
  /** Student t innovations with these degrees of freedom. Default: Gaussian. */
  df?: number;
}

function trendOf(
  options: ShapeSimulationOptions,
  stretch: number,
): (x: number) => Rows {
  const k = checkInteger("landmarks", options.landmarks ?? 8, { min: 3 });
  const dimension = checkInteger("dimension", options.dimension ?? 2, {
    min: 2,
    max: 3,
  });
  const effect = checkNumber("effect", options.effect ?? 1);
  const mean =
    options.mean ??
    range(k).map((l) => {
      const angle = (TWO_PI * l) / k;
      const radius = 10 + 2 * Math.sin(3 * angle + 1);
      return [
        1.2 * radius * Math.cos(angle),
        radius * Math.sin(angle),
        4 * Math.cos(2 * angle),
      ].slice(0, dimension);
    });
  checkLandmarks([mean]);
  const slope =
    options.slope ??
    mean.map((p) => p.map((x, d) => (d === 0 ? stretch * x : 0)));
  if (!mean.every((p, l) => p.every((_, d) => Number.isFinite(slope[l]?.[d]))))
    throw badOption("slope", slope, "a matrix like the mean");
  return (x) =>
    mean.map((p, l) => p.map((value, d) => value + effect * x * slope[l][d]));
}

/** Moved and turned at random. */
function posed(points: Rows, random: Random, scale = 1): Rows {
  const dimension = points[0].length;
  const quaternion = normalised(
    range(4).map((c) => (dimension === 2 && c % 3 !== 0 ? 0 : random.normal())),
  );
  const shift = range(dimension).map(() => random.normal(0, 20));
  return rowsOf(
    turned(centred(points), rotationMatrix(quaternion)),
    dimension,
  ).map((p) => p.map((x, d) => scale * x + shift[d]));
}

function subjectsOf(
  options: { seed?: number; subjects?: number },
  usual: number,
): { id: string; random: Random }[] {
  const seed = checkInteger("seed", options.seed ?? 1, { min: 0 });
  return range(
    checkInteger("subjects", options.subjects ?? usual, { min: 1 }),
  ).map((i) => ({
    id: String(i + 1),
    random: new Random(streamKey(seed, "shapes", i)),
  }));
}

/** The size-and-shape regression, on one covariate `age` that is uniform on (0, 2). */
export function simulateShapes(
  options: ShapeSimulationOptions = {},
): { id: string; age: number; points: number[][] }[] {
  const meanAt = trendOf(options, 0.2);
  const noise = checkNumber("noise", options.noise ?? 0.3, { min: 0 });
  return subjectsOf(options, 30).map(({ id, random }) => {
    const age = random.uniform(0, 2);
    return {
      id,
      age,
      points: posed(
        meanAt(age).map((p) => p.map((x) => random.normal(x, noise))),
        random,
      ),
    };
  });
}

/** Planar landmarks with stationary AR(1) errors. Every frame has its own pose and scale. */
export function simulateShapeSeries(
  options: ShapeSeriesOptions = {},
): Configuration[] {
  const meanAt = trendOf(options, 0.04);
  const noise = checkNumber("noise", options.noise ?? 0.3, { min: 0 });
  const times = checkInteger("times", options.times ?? 8, { min: 1 });
  const phi = checkNumber("ar", options.ar ?? 0.5, { above: -1, below: 1 });
  const df =
    options.df === undefined ? 0 : checkNumber("df", options.df, { above: 0 });
  return subjectsOf(options, 30).flatMap(({ id, random }) => {
    let errors = matrixOf(meanAt(0).length, 2, () => 0);
    return range(times).map((t) => {
      const tail = df > 0 ? Math.sqrt(df / (2 * random.gamma(df / 2))) : 1;
      const sd = (noise * tail) / (t === 0 ? Math.sqrt(1 - phi * phi) : 1);
      errors = errors.map((p) => p.map((x) => random.normal(phi * x, sd)));
      const points = meanAt(t).map((p, l) => p.map((x, d) => x + errors[l][d]));
      return {
        id,
        t: t + 1,
        points: posed(points, random, Math.exp(random.normal(0, 0.2))),
      };
    });
  });
}

export interface OutlineSimulationOptions {
  seed?: number;
  /** Default 3. */
  subjects?: number;
  /** Round a whole outline. Default 20. */
  points?: number;
  /** The sd of each coordinate, on outlines of radius about 1. Default 0.01. */
  noise?: number;
  /** The share of each outline that is missing, a different arc for each. Default 0. */
  gap?: number;
}

/** Three-lobed outlines that differ smoothly. Only `seed` and `subjects` change the true curves. */
export function simulateOutlines(
  options: OutlineSimulationOptions = {},
): { id: string; t: number[]; value: number[][] }[] {
  const count = checkInteger("points", options.points ?? 20, { min: 3 });
  const noise = checkNumber("noise", options.noise ?? 0.01, { min: 0 });
  const gap = checkNumber("gap", options.gap ?? 0, { min: 0, below: 1 });
  return subjectsOf(options, 3).map(({ id, random }, j, all) => {
    const [lobes, oval] = [
      random.normal(0.25, 0.02),
      random.normal(0.15, 0.02),
    ];
    const t = range(count)
      .map((i) => i / count)
      .filter((s) => (s + j / all.length) % 1 >= gap);
    const value = t.map((s) => {
      const angle = TWO_PI * s;
      const radius =
        1 + lobes * Math.cos(3 * angle) + oval * Math.sin(2 * angle);
      return [Math.cos(angle), Math.sin(angle)].map((x) =>
        random.normal(radius * x, noise),
      );
    });
    return { id, t, value };
  });
}
