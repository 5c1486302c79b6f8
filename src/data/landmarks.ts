/** Landmark configurations: the same labelled points on every specimen. */
import { InputError, listSome } from "./errors.js";
import { labelsByOrder } from "./landmark-order.js";
import {
  findColumn,
  groupRows,
  labelsInOrder,
  numbersIn,
  placeOf,
  rowCount,
  type Table,
  textsIn,
} from "./table.js";

export interface Configuration {
  id: string;
  /** Absent unless a subject is seen at several times. */
  t?: number;
  /** One row of 2 or 3 coordinates for each landmark. NaN marks a missing one. */
  points: number[][];
}

export interface Landmarks {
  labels: string[];
  dimension: number;
  /** Subjects in order of first appearance, each in time order. */
  configurations: Configuration[];
  /** Specimens that lack a scale, where the others differ in theirs: sizes then mean nothing. */
  unscaled?: string[];
}

/** As read from a file, or plain arrays of points, with or without ids. */
export type LandmarksInput =
  | Landmarks
  | readonly (
      number[][] | { id?: string | number; t?: number; points: number[][] }
    )[];

/** NaN, which marks a missing landmark, passes. */
function arePoints(points: number[][], dimension: number): boolean {
  for (let k = 0; k < points.length; k++) {
    const point = points[k];
    if (typeof point !== "object" || point?.length !== dimension) return false;
    for (let d = 0; d < dimension; d++)
      if (typeof point[d] !== "number" || Math.abs(point[d]) === Infinity)
        return false;
  }
  return true;
}

/** One NaN spoils the sum. */
function isComplete(points: number[][]): boolean {
  let total = 0;
  for (let k = 0; k < points.length; k++)
    for (let d = 0; d < points[k].length; d++) total += Math.abs(points[k][d]);
  return total >= 0;
}

export function toLandmarks(input: LandmarksInput): Landmarks {
  const list = Array.isArray(input)
    ? input
    : (input as Landmarks)?.configurations;
  if (!list?.length)
    throw new InputError(
      "Landmarks must be an array of configurations, each an array of points.",
    );
  const configurations = list.map((item, i): Configuration => {
    const { id = i + 1, ...rest } = Array.isArray(item)
      ? { points: item }
      : { ...item };
    return { id: String(id), ...rest };
  });
  const first = configurations[0].points;
  const dimension = first?.[0]?.length;
  const odd = configurations.find(
    ({ points }) =>
      !dimension ||
      points?.length !== first.length ||
      !arePoints(points, dimension),
  );
  if (odd)
    throw new InputError(
      `Subject ${odd.id} does not have ${first?.length ?? "its"} landmarks of ${dimension ?? "2 or 3"} numbers each.`,
    );
  const labels =
    "labels" in input ? input.labels : first.map((_, k) => String(k + 1));
  return { labels, dimension, configurations };
}

/** For methods that cannot do without any landmark. */
export function requireComplete({ labels, configurations }: Landmarks): void {
  for (const { id, t, points } of configurations) {
    if (isComplete(points)) continue;
    const lacking = labels.filter((_, k) => points[k].some(Number.isNaN));
    throw new InputError(
      `Subject ${id}${t === undefined ? "" : ` at time ${t}`} lacks landmark ${listSome(lacking)}. Fill it in, or leave out the subject or the landmark.`,
    );
  }
}

/** For methods whose answer depends on size. */
export function requireSizes(input: LandmarksInput): void {
  const unscaled = (input as Landmarks)?.unscaled;
  if (!unscaled) return;
  throw new InputError(
    `This analysis uses sizes, which cannot be compared: specimen ${listSome(unscaled)} lacks SCALE=, and the others differ in theirs. Add it, or leave those specimens out.`,
  );
}

/** From id,[t,][landmark,]x,y[,z]. */
export function landmarksIn(
  table: Table,
  { time, value }: { time?: string; value?: string | string[] } = {},
): Landmarks {
  const has = (name: string): boolean => findColumn(table.names, name) >= 0;
  const coordinates = [value ?? (has("z") ? ["x", "y", "z"] : ["x", "y"])]
    .flat()
    .map((name) => numbersIn(table, name, "value"));
  time ??= ["t", "time"].find(has);
  const times = time ? numbersIn(table, time, "time") : undefined;
  const ids = has("id")
    ? textsIn(table, "id")
    : Array<string>(rowCount(table)).fill("1");
  const names = has("landmark")
    ? textsIn(table, "landmark")
    : labelsByOrder(table, ids, times, [time, value, "x", "y", "z"].flat());
  const gap = ids.findIndex(
    (id, row) => !id || !names[row] || Number.isNaN(times?.[row]),
  );
  if (gap >= 0)
    throw new InputError(
      `${placeOf(table, gap)}: the subject, time or landmark is missing.`,
    );
  const places = labelsInOrder(names);

  const configurations = [...groupRows(ids)].flatMap(([id, rows]) => {
    const visits = new Map<number | undefined, number[][]>();
    for (const row of rows) {
      if (!visits.has(times?.[row])) visits.set(times?.[row], []);
      const [points, k] = [visits.get(times?.[row])!, places.get(names[row])!];
      if (points[k])
        throw new InputError(
          `${placeOf(table, row)}: subject ${id} has landmark ${names[row]} twice. If these are visits, name their column with --time.`,
        );
      points[k] = coordinates.map((column) => column[row]);
    }
    return [...visits]
      .sort(([a = 0], [b = 0]) => a - b)
      .map(([t, points]) => ({
        id,
        ...(t === undefined ? {} : { t }),
        points: Array.from(
          places.values(),
          (k) => points[k] ?? coordinates.map(() => NaN),
        ),
      }));
  });
  return {
    labels: [...places.keys()],
    dimension: coordinates.length,
    configurations,
  };
}
