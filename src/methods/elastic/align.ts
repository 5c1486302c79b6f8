/** Registers curves to their Karcher mean (Tucker, Wu and Srivastava, 2013). */
import type { CurveInput } from "../../data/curves.js";
import {
  applyWarp,
  describeRegistration,
  pointwiseMean,
  type Registration,
} from "../../data/registration.js";
import { cumulative, interpolate } from "../../numerics/interpolation.js";
import { dot, mean } from "../../numerics/summaries.js";
import { type Result, Run } from "../../runtime/run.js";
import { checkWarping, pointsAt, posed } from "./align-pairs.js";
import {
  checkStopping,
  type KarcherMean,
  karcherMean,
  type Stopping,
} from "./karcher.js";
import { angleOf } from "./pairs.js";
import { fromFirstStart, warpAlong } from "./paths.js";
import { centred, differences, verticesOf } from "./polygon.js";
import type { ElasticOptions, ElasticSettings } from "./settings.js";
import { prepareShapes, type Shape } from "./shapes.js";

export interface ElasticAlignOptions extends ElasticOptions, Stopping {}

export interface ElasticAlignment
  extends Result, ElasticSettings, Registration {
  /** The Karcher mean's own vertices, of which the template is a resampling. */
  mean: { t: number[]; value: number[]; dimension: number };
  medoid: string;
  /** Each curve's amplitude distance to the mean, and its warp's distance from no warp. */
  amplitude: number[];
  phase: number[];
  meanSquaredDistance: number;
  /** The objective at the medoid and after each round. */
  trace: number[];
  iterations: number;
  converged: boolean;
}

/** sqrt(gamma') as a unit vector, from gamma's values on a grid. */
function rootSteps(times: number[]): Float64Array {
  const span = times.at(-1)! - times[0];
  return differences(times).map((step) => Math.sqrt(Math.max(0, step) / span));
}

function sphereMean(points: Float64Array[]): number[] {
  let weights = points.map(() => 1);
  let centre: number[] = [];
  for (let round = 0; round < 20; round++) {
    const total = pointwiseMean(
      points.map((point, i) => point.map((x) => weights[i] * x)),
    );
    const norm = Math.sqrt(dot(total, total));
    centre = total.map((x) => x / norm);
    weights = points.map((point) => {
      const angle = Math.acos(Math.min(1, dot(point, centre)));
      return angle > 0 ? angle / Math.sin(angle) : 1;
    });
  }
  return centre;
}

/** Shares of the span from `start` to `end`, with both ends exact. */
function stretch(shares: Float64Array, start: number, end: number): number[] {
  return Array.from(interpolate([0, shares.at(-1)!], [start, end], shares));
}

/** The medoid's times, stretched to the average span if the curves' spans differ. */
function gridOf(shapes: Shape[], { polygon: { t } }: Shape): number[] {
  const [starts, ends] = [0, -1].map((at) =>
    shapes.map(({ polygon }) => polygon.t.at(at)!),
  );
  if (starts.every((start, i) => start === t[0] && ends[i] === t.at(-1)))
    return Array.from(t);
  return stretch(
    t.map((time) => time - t[0]),
    mean(starts),
    mean(ends),
  );
}

export function registerToMean(
  shapes: Shape[],
  { srv, medoid, matches, trace, converged }: KarcherMean,
  settings: ElasticSettings,
): Omit<ElasticAlignment, keyof Result | keyof ElasticSettings> {
  const { dimension } = srv;
  const grid = gridOf(shapes, medoid);
  const uncentred = shapes.map(({ polygon, start }, i) => {
    const shifted = matches[i].path!.map((at, side) => at + (side % 2) * start);
    const path = settings.closed
      ? fromFirstStart(srv, polygon.srv, shifted)
      : shifted;
    return warpAlong(
      { first: srv, second: polygon.srv },
      path,
      grid,
      polygon.t,
    );
  });
  // The mean takes the time of the average warp, which leaves the warps centred.
  const average = sphereMean(
    uncentred.map((warp) => rootSteps(applyWarp(warp, grid))),
  );
  const times = stretch(
    cumulative(average.map((root) => root * root)),
    grid[0],
    grid.at(-1)!,
  );
  const warps = uncentred.map(({ from, to }) => ({
    from: applyWarp({ from: grid, to: times }, from),
    to,
  }));

  const moves = settings.scale || settings.rotation;
  const curves = shapes.map(({ polygon }, i) =>
    moves
      ? posed(
          polygon,
          matches[i].rotation,
          settings.scale ? 1 / polygon.srv.length : 1,
          Array(dimension).fill(0),
        )
      : polygon,
  );
  const registered = curves.map((curve, i) =>
    Array.from(pointsAt(curve, applyWarp(warps[i], grid), settings.closed)),
  );
  const origin = pointwiseMean(
    registered.map((points) => points.slice(0, dimension)),
  );
  const vertices = moves
    ? centred(verticesOf(srv), dimension)
    : verticesOf(srv).map((x, k) => x + origin[k % dimension]);
  const template = Array.from(interpolate(times, vertices, grid, dimension));
  const amplitude = matches.map(({ squared }) =>
    settings.scale ? angleOf(squared) : Math.sqrt(squared),
  );
  const phase = warps.map(({ from, to }) => {
    const roots = rootSteps(from);
    const steps = rootSteps(to).map((root, k) => root - roots[k]);
    return angleOf(dot(steps, steps));
  });
  return {
    ...describeRegistration({ curves, grid, warps, registered, template }),
    mean: { t: times, value: Array.from(vertices), dimension },
    medoid: medoid.polygon.id,
    amplitude,
    phase,
    meanSquaredDistance: dot(amplitude, amplitude) / amplitude.length,
    trace,
    iterations: trace.length - 1,
    converged,
  };
}

/** The Karcher mean, centred warps, registered curves, and amplitude and phase variances. */
export async function alignElastic(
  curves: readonly CurveInput[],
  options: ElasticAlignOptions = {},
): Promise<ElasticAlignment> {
  const settings = checkWarping(options);
  const stopping = checkStopping(options);
  const run = new Run(options);
  const shapes = prepareShapes(run, [curves], settings);
  const found = await karcherMean(run, shapes, settings, stopping);
  if (!found.converged)
    run.warn(
      `The mean had not settled after ${stopping.maxIterations} rounds. Raise option maxIterations.`,
    );
  return run.finish({
    ...settings,
    ...registerToMean(shapes, found, settings),
  });
}
