/** Aligns polygons to model curves, open or closed. */
import type { Warp } from "../../data/registration.js";
import {
  type Effort,
  EFFORTS,
  placeVertices,
} from "../../kernels/elastic/placement.js";
import type { Match, Problem } from "../../kernels/elastic/srv.js";
import { cumulative } from "../../numerics/interpolation.js";
import type { Run } from "../../runtime/run.js";
import { pathThrough, squaredDistanceAt } from "./continuum.js";
import { fromFirstStart, timeAt, warpAlong } from "./paths.js";
import type { Polygon } from "./polygon.js";
import { type Search, searchPoses } from "./search.js";
import type { Target } from "./targets.js";

/** The times of a polygon's vertices. Those of a closed one span one turn from anywhere. */
export interface Timing {
  times: Float64Array;
  /** What gave these times, unless they are the polygon's own. */
  target?: Target;
  positions?: Float64Array;
}

export interface Placement extends Required<Timing> {
  squared: number;
}

export interface Placing {
  target: Target;
  polygon: Polygon;
  previous?: Timing;
}

const CLOSED: Search = {
  closed: true,
  rotation: false,
  penalty: 0,
  search: "quick",
  solver: "exact",
  slope: 0,
};

export function ownTiming({ srv }: Polygon): Timing {
  const times = cumulative(srv.dt);
  return { times: times.map((t) => t / times.at(-1)!) };
}

async function placeClosed(
  run: Run,
  placings: Placing[],
  problems: Problem[],
  effort: Effort,
  isWarm: boolean,
): Promise<Float64Array[]> {
  const solve = async (
    posed: Problem[],
    isRough: boolean,
  ): Promise<Match[]> => {
    const placed = await placeVertices(
      run,
      posed,
      isRough ? EFFORTS.rough : effort,
    );
    return placed.map((positions, k) => {
      const path = new Float64Array(2 * positions.length);
      positions.forEach((x, j) => ([path[2 * j], path[2 * j + 1]] = [x, j]));
      return {
        squared: squaredDistanceAt(posed[k], positions),
        roughness: 0,
        path,
      };
    });
  };
  const poses = placings.map(({ previous, target }) => ({
    x: (previous?.positions?.[0] ?? 0) % target.srv.count,
    y: 0,
  }));
  const matches = await searchPoses(problems, CLOSED, solve, {
    poses,
    isTrusted: isWarm,
  });
  // The path starts at the vertex where the search last cut the polygon.
  return matches.map(({ path }, k) => {
    const { first, second } = problems[k];
    const positions = new Float64Array(second.count + 1).map((_, j) => {
      const step = j + second.count - path![1];
      return (
        path![2 * (step % second.count)] +
        first.count * Math.floor(step / second.count)
      );
    });
    const turns = first.count * Math.floor(positions[0] / first.count);
    return positions.map((x) => x - turns);
  });
}

/** With `isWarm`, closed curves keep near their previous starting points. */
export async function placeAll(
  run: Run,
  placings: Placing[],
  closed: boolean,
  effort: Effort,
  isWarm = false,
): Promise<Placement[]> {
  const problems = placings.map(({ target, polygon }) => ({
    first: target.srv,
    second: polygon.srv,
  }));
  const placed = await (closed
    ? placeClosed(run, placings, problems, effort, isWarm)
    : placeVertices(run, problems, effort));
  return placed.map((positions, k) => {
    const { target } = placings[k];
    const times = positions.map((x) => timeAt(target.breaks, x));
    return {
      target,
      positions,
      times,
      squared: squaredDistanceAt(problems[k], positions),
    };
  });
}

/** Closed curves search all starting points in these rounds, and are warm between them. */
export const searchesAfresh = (round: number): boolean => round % 5 === 0;

/**
 * The timings from which a fit starts. Closed curves may have been cut anywhere, so
 * each keeps its own pace but starts where it best matches the curve of median length.
 */
export async function firstTimings(
  run: Run,
  polygons: Polygon[],
  matchStarts: boolean,
): Promise<Timing[]> {
  const own = polygons.map(ownTiming);
  if (!matchStarts) return own;
  const typical = polygons.toSorted((a, b) => a.srv.length - b.srv.length)[
    polygons.length >> 1
  ];
  const target = { srv: typical.srv, breaks: ownTiming(typical).times };
  const placed = await placeAll(
    run,
    polygons.map((polygon) => ({ target, polygon })),
    true,
    EFFORTS.working,
  );
  return own.map(({ times }, i) => {
    const lag =
      times.reduce((total, t, j) => total + placed[i].times[j] - t, 0) /
      times.length;
    return { times: times.map((t) => t + lag - Math.floor(lag)) };
  });
}

/** From the model's time to the polygon's. */
export function warpOf(
  polygon: Polygon,
  { target, positions }: Placement,
  closed: boolean,
): Warp {
  const problem = { first: target.srv, second: polygon.srv };
  const path = pathThrough(
    problem,
    positions,
    target.srv.end === target.srv.u ? 1 : 3,
  );
  return warpAlong(
    problem,
    closed ? fromFirstStart(target.srv, polygon.srv, path) : path,
    target.breaks,
    polygon.t,
  );
}
