/** Planar landmarks as Bookstein vectors. A preform lists all its x and then all its y. */
import { InputError } from "../../../data/errors.js";
import type {
  Configuration,
  Landmarks,
  LandmarksInput,
} from "../../../data/landmarks.js";
import { badOption } from "../../../data/options.js";
import { groupRows } from "../../../data/table.js";
import { sizeOf } from "../../../kernels/shape/points.js";
import type { Rows } from "../../../numerics/row-matrices.js";
import { range } from "../../../numerics/summaries.js";
import {
  centred,
  checkLandmarks,
  distance,
  nameOf,
} from "../configurations.js";

export interface Series {
  ids: string[];
  times: number[];
  /** The landmarks, baseline first. */
  order: number[];
  /** Subject, time, entry. */
  frames: number[][][];
}

/** Times i, as complex numbers: the second column of W. */
export function quarterTurn(z: number[]): number[] {
  const half = z.length / 2;
  return z.map((_, e) => (e < half ? -z[e + half] : z[e - half]));
}

/** Times a + ib. */
export function multiplied(z: number[], a: number, b: number): number[] {
  return quarterTurn(z).map((x, e) => a * z[e] + b * x);
}

export function booksteinOf(z: number[]): number[] {
  const [a, b] = [z[0], z[z.length / 2]];
  return multiplied(z, a / (a * a + b * b), -b / (a * a + b * b));
}

export function preformOf(
  points: Rows,
  [origin, ...others]: number[],
): number[] {
  return [0, 1].flatMap((d) =>
    others.map((l) => points[l][d] - points[origin][d]),
  );
}

export function pointsOf(z: number[], order: number[]): Rows {
  const points = order.map(() => [0, 0]);
  order.slice(1).forEach((l, e) => (points[l] = [z[e], z[e + z.length / 2]]));
  return points;
}

function orderOf(
  { labels, dimension }: Landmarks,
  baseline?: (string | number)[],
): number[] {
  if (dimension !== 2)
    throw new InputError(
      "Bookstein coordinates and offset-normal models need planar landmarks. Choose two coordinates with --value.",
    );
  const pair = baseline?.map((label) => labels.indexOf(String(label))) ?? [
    0, 1,
  ];
  if (pair.length !== 2 || pair.includes(-1) || pair[0] === pair[1])
    throw badOption("baseline", baseline, "two different landmarks");
  return [...new Set([...pair, ...range(labels.length)])];
}

function frameOf(configuration: Configuration, order: number[]): number[] {
  const { points } = configuration;
  if (
    distance(points[order[0]], points[order[1]]) <
    1e-6 * sizeOf(centred(points))
  )
    throw new InputError(
      `${nameOf(configuration)}: the baseline has almost no length. Choose another with option baseline.`,
    );
  return booksteinOf(preformOf(points, order));
}

/** Each configuration with its baseline landmarks at (0, 0) and (1, 0). */
export function booksteinCoordinates(
  input: LandmarksInput,
  baseline?: (string | number)[],
): Configuration[] {
  const landmarks = checkLandmarks(input);
  const order = orderOf(landmarks, baseline);
  return landmarks.configurations.map((c) => ({
    ...c,
    points: pointsOf(frameOf(c, order), order),
  }));
}

export function seriesOf(
  landmarks: Landmarks,
  baseline?: (string | number)[],
): Series {
  const order = orderOf(landmarks, baseline);
  const { configurations } = landmarks;
  const subjects = groupRows(configurations.map(({ id }) => id));
  const times = [...new Set(configurations.map(({ t = 0 }) => t))].sort(
    (a, b) => a - b,
  );
  const frames = [...subjects].map(([id, rows]) => {
    const visits = new Map(
      rows.map((row) => [configurations[row].t ?? 0, configurations[row]]),
    );
    if (visits.size < rows.length)
      throw new InputError(`Subject ${id} has two configurations at one time.`);
    return times.map((t) => {
      if (visits.has(t)) return frameOf(visits.get(t)!, order);
      throw new InputError(
        `Subject ${id} has no landmarks at time ${t}. All subjects need the same times.`,
      );
    });
  });
  return { ids: [...subjects.keys()], times, order, frames };
}
