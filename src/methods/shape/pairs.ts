/** Ordinary Procrustes fits and shape distances. */
import {
  type Configuration,
  type LandmarksInput,
  requireSizes,
} from "../../data/landmarks.js";
import { badOption, checkChoice } from "../../data/options.js";
import { inner, type Points } from "../../kernels/shape/points.js";
import { bestTurns } from "../../kernels/shape/procrustes.js";
import { type Result, Run } from "../../runtime/run.js";
import {
  centred,
  checkLandmarks,
  distance,
  rowsOf,
  scaled,
  turned,
} from "./configurations.js";
import type { SuperpositionOptions } from "./procrustes.js";
import { riemannian, turnOnto } from "./superimpose.js";

export const METRICS = [
  "riemannian",
  "full",
  "partial",
  "size-and-shape",
] as const;
type Metric = (typeof METRICS)[number];

function distanceOf(metric: Metric, a: Points, b: Points): number {
  if (metric === "size-and-shape") return distance(a, b);
  const rho = riemannian(a, b);
  if (metric === "riemannian") return rho;
  return metric === "full" ? Math.sin(rho) : 2 * Math.sin(rho / 2);
}

export interface ProcrustesFit extends Result {
  /** The centred specimen times `rotation` times `scale`. */
  aligned: number[][];
  rotation: number[][];
  scale: number;
  residualSumOfSquares: number;
  rho: number;
}

const keyOf = ({ id, t }: Configuration): string =>
  t === undefined ? id : `${id}@${t}`;

/** Fits every configuration to the named one, or to the first. */
export async function fitToTarget(
  run: Run,
  input: LandmarksInput,
  name: string | undefined,
  options: SuperpositionOptions,
): Promise<Omit<ProcrustesFit, keyof Result>[]> {
  if (options.scale === false) requireSizes(input);
  const { dimension, configurations } = checkLandmarks(input);
  const shapes = configurations.map(({ points }) => centred(points));
  const target =
    shapes[name === undefined ? 0 : configurations.map(keyOf).indexOf(name)];
  if (!target)
    throw badOption(
      "target",
      name,
      `a specimen, such as ${keyOf(configurations[0])}`,
    );
  const turns = await bestTurns(run, shapes, [target], {
    planar: dimension === 2,
    reflect: options.reflect,
  });
  return turns.map(({ matrix }, i) => {
    const copy = turned(shapes[i], matrix);
    const scale =
      options.scale === false ? 1 : inner(copy, target) / inner(copy, copy);
    const aligned = scaled(copy, scale);
    return {
      aligned: rowsOf(aligned, dimension),
      rotation: rowsOf(matrix, dimension).slice(0, dimension),
      scale,
      residualSumOfSquares: distance(aligned, target) ** 2,
      rho: riemannian(copy, target),
    };
  });
}

/** Fits one configuration to another, both centred. */
export async function fitProcrustes(
  specimen: number[][],
  target: number[][],
  options: SuperpositionOptions = {},
): Promise<ProcrustesFit> {
  const run = new Run(options);
  const [fit] = await fitToTarget(run, [specimen, target], "2", options);
  return run.finish(fit);
}

export interface ShapeDistanceOptions extends Omit<
  SuperpositionOptions,
  "scale"
> {
  /** Default "riemannian". */
  metric?: Metric;
}

export interface ShapeDistances extends Result {
  ids: string[];
  metric: Metric;
  distances: Float64Array[];
}

export async function shapeDistances(
  input: LandmarksInput,
  options: ShapeDistanceOptions = {},
): Promise<ShapeDistances> {
  const metric = checkChoice("metric", options.metric, METRICS);
  if (metric === "size-and-shape") requireSizes(input);
  const run = new Run(options);
  const { dimension, configurations } = checkLandmarks(input);
  const shapes = configurations.map(({ points }) => centred(points));
  const distances = shapes.map(() => new Float64Array(shapes.length));
  for (let i = 1; i < shapes.length; i++) {
    const copies = await turnOnto(run, shapes.slice(0, i), [shapes[i]], {
      planar: dimension === 2,
      reflect: options.reflect,
    });
    copies.forEach((copy, j) => {
      distances[i][j] = distances[j][i] = distanceOf(metric, copy, shapes[i]);
    });
    run.progress("comparing", (i + 1) ** 2, shapes.length ** 2);
  }
  return run.finish({ ids: configurations.map(keyOf), metric, distances });
}
