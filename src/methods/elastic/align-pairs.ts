/** Distances, warps and aligned curves for a list of pairs. */
import type { CurveInput } from "../../data/curves.js";
import { InputError } from "../../data/errors.js";
import { applyWarp, invertWarp, type Warp } from "../../data/registration.js";
import { interpolate } from "../../numerics/interpolation.js";
import { type Result, Run } from "../../runtime/run.js";
import { distancesOf } from "./pairs.js";
import { warpAlong } from "./paths.js";
import { centred, centroidOf, type Polygon } from "./polygon.js";
import { rotatePoints, type Rotation } from "./poses.js";
import {
  checkSettings,
  type ElasticOptions,
  type ElasticSettings,
} from "./settings.js";
import { alignShapes, prepareShapes } from "./shapes.js";

export interface AlignedPair {
  first: string;
  second: string;
  amplitude: number;
  phase: number;
  total: number;
  /** second(warp(t)) is aligned to first(t). On closed curves it runs on past the last time. */
  warp: Warp;
  /** The first curve's time for each vertex of the second. */
  vertexTimes: number[];
  /** The second curve at the first's vertices, point after point, posed like the first. */
  aligned: number[];
  /** The rows of the rotation applied to the second curve. */
  rotation?: number[][];
}

export interface ElasticPairs extends Result, ElasticSettings {
  pairs: AlignedPair[];
}

export function checkWarping(options: ElasticOptions): ElasticSettings {
  const settings = checkSettings(options);
  if (settings.solver !== "fdasrvf") return settings;
  throw new InputError(
    "Solver fdasrvf gives only matrices of distances. Use solver lattice or exact.",
  );
}

/** Times beyond `start + period` are taken one period earlier, and those before `start` later. */
export function wrapTimes(
  times: ArrayLike<number>,
  start: number,
  period: number,
): number[] {
  return Array.from(times, (t) =>
    t > start + period ? t - period : t < start ? t + period : t,
  );
}

/** A polygon's points at some times, which wrap round if it is closed. */
export function pointsAt(
  { t, value, dimension }: Polygon,
  times: number[],
  closed: boolean,
): Float64Array {
  return interpolate(
    t,
    value,
    closed ? wrapTimes(times, t[0], t.at(-1)! - t[0]) : times,
    dimension,
  );
}

/** The polygon turned and resized about its centre, which moves to `centre`. */
export function posed(
  polygon: Polygon,
  rotation: Rotation | undefined,
  factor: number,
  centre: number[],
): Polygon {
  const { value, dimension } = polygon;
  const points = rotation
    ? rotatePoints(centred(value, dimension), rotation)
    : centred(value, dimension);
  return {
    ...polygon,
    value: points.map((x, k) => factor * x + centre[k % dimension]),
  };
}

/** Aligns the second curve of each pair of ids to the first. */
export async function alignElasticPairs(
  curves: readonly CurveInput[],
  pairs: readonly (readonly (string | number)[])[],
  options: ElasticOptions = {},
): Promise<ElasticPairs> {
  const settings = checkWarping(options);
  const run = new Run(options);
  const byId = new Map(
    prepareShapes(run, [curves], settings).map((shape) => [
      shape.polygon.id,
      shape,
    ]),
  );
  if (!Array.isArray(pairs))
    throw new InputError('Pairs must be an array such as [["a", "b"]].');
  const chosen = pairs.map((pair, k) => {
    const [a, b] = [0, 1].map((side) => byId.get(String(pair?.[side])));
    if (a && b) return [a, b] as [typeof a, typeof b];
    throw new InputError(
      `Pair ${k + 1} names curve ${pair?.[a ? 1 : 0]}, which is not among the curves.`,
    );
  });
  const matches = await alignShapes(run, chosen, settings);
  const aligned = chosen.map(([a, b], k): AlignedPair => {
    const { path, rotation } = matches[k];
    const [amplitude, phase, total] = distancesOf(matches[k], a, b, settings);
    const [first, second] = [a.polygon, b.polygon];
    const warp = warpAlong(
      { first: first.srv, second: second.srv },
      path!,
      first.t,
      second.t,
    );
    const factor = settings.scale ? first.srv.length / second.srv.length : 1;
    const moved =
      settings.scale || rotation
        ? posed(
            second,
            rotation,
            factor,
            centroidOf(first.value, first.dimension),
          )
        : second;
    const ownTimes = settings.closed
      ? wrapTimes(second.t, warp.to[0], second.t.at(-1)! - second.t[0])
      : second.t;
    return {
      first: first.id,
      second: second.id,
      amplitude,
      phase,
      total,
      warp,
      vertexTimes: applyWarp(invertWarp(warp), ownTimes),
      aligned: Array.from(
        pointsAt(moved, applyWarp(warp, first.t), settings.closed),
      ),
      ...(rotation && { rotation }),
    };
  });
  return run.finish({ ...settings, pairs: aligned });
}
