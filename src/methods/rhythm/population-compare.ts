/**
 * Whether groups differ in mesor, in amplitude and in acrophase, one by one.
 *
 * The tests of Bingham and others (1982) pool the groups' covariances, and lose
 * their level when a small group is the more variable. Here each group keeps its
 * own variance, as in the analysis of variance of Welch (1951).
 */
import { TWO_PI } from "../../numerics/angles.js";
import { quadraticForm } from "../../numerics/cholesky.js";
import { fTail } from "../../numerics/distributions.js";
import {
  dot,
  finiteOrNull,
  indexOfLeast,
  mean,
  range,
  sum,
  variance,
} from "../../numerics/summaries.js";
import { moments } from "./population-group.js";
import type { Estimate, SubjectRhythm } from "./types.js";

/** The test that all groups share one parameter. Null if a group has no spread. */
export interface GroupComparison {
  parameter: "mesor" | "amplitude" | "acrophase";
  f: Estimate;
  df: [number, Estimate];
  p: Estimate;
}

/** A group's mean (cos, sin), and the covariance of that mean. */
interface MeanVector {
  centre: number[];
  covariance: number[];
}

/** Weighted squared deviations from a common value, and each group's 1 / variance. */
interface Disagreement {
  squares: number;
  weights: number[];
}

/**
 * With g groups and h = sum (1 - w / sum w)^2 / (n - 1),
 * F = squares / (g - 1) / (1 + 2 (g - 2) h / (g^2 - 1)), on g - 1 and (g^2 - 1) / 3h.
 */
function welch(
  { squares, weights }: Disagreement,
  sizes: number[],
): Omit<GroupComparison, "parameter"> {
  const g = sizes.length;
  const total = sum(weights);
  const h = sum(weights.map((w, k) => (1 - w / total) ** 2 / (sizes[k] - 1)));
  const f = squares / (g - 1) / (1 + (2 * (g - 2) * h) / (g * g - 1));
  const df = (g * g - 1) / (3 * h);
  return {
    f: finiteOrNull(f),
    df: [g - 1, finiteOrNull(df)],
    p: Number.isFinite(f + df) ? fTail(f, g - 1, df) : null,
  };
}

function aboutCommonValue(values: number[], variances: number[]): Disagreement {
  const weights = variances.map((v) => 1 / v);
  const common = dot(weights, values) / sum(weights);
  const deviations = values.map((x) => (x - common) ** 2);
  return { squares: dot(weights, deviations), weights };
}

/**
 * Error across a mean vector lengthens it, most in a small group, so that
 * variance is taken off its squared length. Error along it is the amplitude's own.
 */
function ofAmplitudes(vectors: MeanVector[]): Disagreement {
  const each = vectors.map(({ centre: [c, s], covariance }) => {
    const squared = c * c + s * s;
    const [along, across] = [
      [c, s],
      [-s, c],
    ].map((direction) => quadraticForm(covariance, direction) / squared);
    return { amplitude: Math.sqrt(Math.max(squared - across, 0)), along };
  });
  return aboutCommonValue(
    each.map(({ amplitude }) => amplitude),
    each.map(({ along }) => along),
  );
}

/**
 * If all groups peak at this angle, each mean vector lies on the ray towards it,
 * whatever its amplitude. Its distance from the ray is measured in its own errors.
 */
function fromRay(vectors: MeanVector[], angle: number): Disagreement {
  const along = [Math.cos(angle), Math.sin(angle)];
  const across = [-along[1], along[0]];
  const each = vectors.map(({ centre, covariance }) => {
    const [lengthways, sideways] = [along, across].map((direction) =>
      quadraticForm(covariance, direction),
    );
    const behind = Math.min(dot(centre, along), 0);
    return {
      // Opposite peaks share a line but not a ray. The larger of the two
      // distances, and not their sum, keeps one degree of freedom a group.
      squares: Math.max(
        dot(centre, across) ** 2 / sideways,
        behind < 0 ? behind ** 2 / lengthways : 0,
      ),
      weight: dot(centre, centre) / sideways,
    };
  });
  return {
    squares: sum(each.map(({ squares }) => squares)),
    weights: each.map(({ weight }) => weight),
  };
}

/** Each round searches the neighbourhood of the last one's best: to 1e-9 radians in all. */
const [ANGLES, ROUNDS] = [360, 4];

function ofAcrophases(vectors: MeanVector[]): Disagreement {
  let [best, step] = [0, TWO_PI / ANGLES];
  for (let round = 0; round < ROUNDS; round++, step *= 2 / ANGLES) {
    const angles = range(ANGLES + 1).map((k) => best + (k - ANGLES / 2) * step);
    best = angles[indexOfLeast(angles.map((a) => fromRay(vectors, a).squares))];
  }
  return fromRay(vectors, best);
}

/** There are two or more groups, each of two or more subjects. */
export function compareParameters(
  groups: SubjectRhythm[][],
): GroupComparison[] {
  const sizes = groups.map(({ length }) => length);
  const mesors = groups.map((group) => group.map(({ mesor }) => mesor!));
  const vectors = groups.map(moments).map(({ centre, scatter }, k) => ({
    centre,
    covariance: scatter.map((x) => x / (sizes[k] * (sizes[k] - 1))),
  }));
  const ofMesors = aboutCommonValue(
    mesors.map(mean),
    mesors.map((values) => variance(values) / values.length),
  );
  return [
    { parameter: "mesor", ...welch(ofMesors, sizes) },
    { parameter: "amplitude", ...welch(ofAmplitudes(vectors), sizes) },
    { parameter: "acrophase", ...welch(ofAcrophases(vectors), sizes) },
  ];
}
