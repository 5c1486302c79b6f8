/** The mean cosinor of a group, and the comparison of two (Bingham and others, 1982). */
import { TWO_PI, wrap } from "../../numerics/angles.js";
import { invertSymmetric, quadraticForm } from "../../numerics/cholesky.js";
import { fTail, tQuantile } from "../../numerics/distributions.js";
import {
  dot,
  finiteOrNull,
  mean,
  standardDeviation,
} from "../../numerics/summaries.js";
import type { GroupRhythm, PopulationRhythm } from "./population.js";
import type { Settings } from "./settings.js";
import { around } from "./textbook.js";
import type { SubjectRhythm } from "./types.js";

/** The mean of the subjects' (cos, sin), and their sums of squares and products about it. */
export function moments(subjects: SubjectRhythm[]): {
  centre: number[];
  scatter: number[];
} {
  const columns = (["cos", "sin"] as const).map((name) =>
    subjects.map(({ harmonics }) => harmonics![0][name]),
  );
  const centre = columns.map(mean);
  const deviations = columns.map((column, j) =>
    column.map((x) => x - centre[j]),
  );
  return {
    centre,
    scatter: deviations.flatMap((a) => deviations.map((b) => dot(a, b))),
  };
}

/** v' S^-1 v, or NaN if S is singular. */
function mahalanobis(scatter: number[], df: number, v: number[]): number {
  const inverse = df > 1 ? invertSymmetric(scatter, 2) : undefined;
  return inverse ? df * quadraticForm(inverse, v) : NaN;
}

export function describeGroup(
  group: string,
  subjects: SubjectRhythm[],
  { period, level }: Settings,
): GroupRhythm {
  const k = subjects.length;
  const {
    centre: [c, s],
    scatter,
  } = moments(subjects);
  const mesors = subjects.map(({ mesor }) => mesor!);
  const amplitude = Math.hypot(c, s);
  const acrophase = wrap((Math.atan2(s, c) * period) / TWO_PI, period);
  const f =
    ((k * (k - 2)) / (2 * (k - 1))) * mahalanobis(scatter, k - 1, [c, s]);
  const p = fTail(f, 2, k - 2);
  const errorAlong = (v: number[]): number =>
    Math.sqrt(quadraticForm(scatter, v) / (k * (k - 1))) / amplitude;
  const limits = (
    name: string,
    estimate: number,
    se: number,
    place = (x: number): number => x,
  ): object => {
    const [low, high] = around(
      estimate,
      tQuantile((1 + level) / 2, k - 1) * se,
    ).map((x) => finiteOrNull(place(x)));
    return {
      [`${name}Se`]: finiteOrNull(se),
      [`${name}Low`]: low,
      [`${name}High`]: high,
    };
  };
  // Without a significant rhythm, any phase is possible.
  const onClock = (hours: number): number =>
    p < 1 - level ? wrap(hours, period) : NaN;
  return {
    group,
    subjects: k,
    mesor: mean(mesors),
    amplitude,
    acrophase,
    f: finiteOrNull(f),
    p: finiteOrNull(p),
    ...limits("mesor", mean(mesors), standardDeviation(mesors) / Math.sqrt(k)),
    ...limits("amplitude", amplitude, errorAlong([c, s])),
    ...limits(
      "acrophase",
      acrophase,
      (errorAlong([-s, c]) * period) / (TWO_PI * amplitude),
      onClock,
    ),
  };
}

export function compare(
  first: SubjectRhythm[],
  second: SubjectRhythm[],
): PopulationRhythm["difference"] {
  const [a, b] = [first, second].map(moments);
  const total = first.length + second.length;
  const pooled = a.scatter.map((x, i) => x + b.scatter[i]);
  const gap = a.centre.map((x, j) => x - b.centre[j]);
  const tSquared =
    ((first.length * second.length) / total) *
    mahalanobis(pooled, total - 2, gap);
  const f = (tSquared * (total - 3)) / (2 * (total - 2));
  return Number.isFinite(f)
    ? { f, df: [2, total - 3], p: fTail(f, 2, total - 3) }
    : null;
}
