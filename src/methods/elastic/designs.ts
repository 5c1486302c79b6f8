/** One simulated curve under each design. */
import type { Curve, CurveInput } from "../../data/curves.js";
import { makeSrv, type Srv } from "../../kernels/elastic/srv.js";
import {
  cumulative,
  evenGrid,
  interpolate,
} from "../../numerics/interpolation.js";
import type { Random } from "../../numerics/random.js";
import { dot, firstAtLeast, range, sorted } from "../../numerics/summaries.js";
import { closeSpline } from "./closure.js";
import { ownTiming } from "./placing.js";
import {
  differences,
  edgeLengths,
  type Polygon,
  verticesOf,
} from "./polygon.js";
import { combine } from "./regression/models.js";
import { chordValues } from "./rules.js";
import { basisOf } from "./spline-options.js";
import { splineCurve } from "./targets.js";

export interface Subject {
  index: number;
  random: Random;
  points: number;
  noise: number;
  closed: boolean;
}

type Drawn = Omit<Curve, "id"> & {
  covariates: Record<string, string | number>;
};

/** A loop. The first covariate changes all of it, and the second only its start. */
export const LOOP = [
  [
    [0, 2.6],
    [-3, -0.4],
    [-0.4, -2.7],
    [2.2, -1.4],
    [2.3, 1],
    [1.4, 2.3],
  ],
  [
    [-1, -0.2],
    [0, 0.3],
    [-0.9, 0.2],
    [-0.4, -0.5],
    [0, 0],
    [-0.2, 0.2],
  ],
  [
    [-0.2, 1],
    [0.2, -0.3],
    [0, 0],
    [0, 0],
    [0, 0],
    [0, 0],
  ],
];
export const MIXTURE_EDGES = 50;
const NO_TIMES = new Float64Array();

export function warpedPeaks({ index, random, points, noise }: Subject): Drawn {
  const peaks = index % 2 ? [0.5] : [0.3, 0.7];
  const heights = peaks.map(() => random.normal(1, noise));
  const speed = random.uniform(-1.5, 1.5);
  const t = Float64Array.from(evenGrid(0, 1, points));
  const value = t.map((time) => {
    const warped = Math.expm1(speed * time) / Math.expm1(speed);
    return dot(
      heights,
      peaks.map((peak) => Math.exp(-(((warped - peak) / 0.1) ** 2))),
    );
  });
  return {
    t,
    value,
    dimension: 1,
    covariates: { group: index % 2 ? "one peak" : "two peaks" },
  };
}

/** Section 3.2 of the paper on means, or section 5.2 of that on regression. */
export function noisySpline(
  { random, points, noise, closed }: Subject,
  columns: number[][][],
  isLinear: boolean,
): Drawn {
  const x = isLinear
    ? range(Math.max(3, columns.length - 1)).map(() => random.uniform(-1, 1))
    : [];
  const basis = basisOf({
    spline: "smooth",
    closed,
    knots: evenGrid(0, 1, columns[0].length + Number(closed)),
  });
  const free = combine(
    [1, ...x],
    columns.slice(0, x.length + 1).map((rows) => rows.flat()),
  ).map((mean) => random.normal(mean, noise));
  const gaps = cumulative(
    range(points).map(() => (isLinear ? Math.abs(random.normal(1, 0.5)) : 0)),
  );
  const times = isLinear
    ? gaps.slice(1).map((total) => total / gaps.at(-1)!)
    : [0, ...sorted(range(points - 2).map(() => random.uniform())), 1];
  const value = splineCurve(
    basis,
    closed && !isLinear ? closeSpline(basis, free) : free,
    times,
  );
  const covariates = Object.fromEntries(
    x.map((value, j) => [`x${j + 1}`, value]),
  );
  return { t: NO_TIMES, value, dimension: columns[0][0].length, covariates };
}

/** Deletes inner points, each with probability proportional to (1 - its turn / pi)^4. */
function thinStraights(
  vertices: Float64Array,
  dimension: number,
  points: number,
  random: Random,
): Float64Array {
  let kept = vertices;
  while (kept.length > points * dimension) {
    const edges = differences(kept, dimension);
    const edge = (i: number): Float64Array =>
      edges.subarray(i * dimension, (i + 1) * dimension);
    const chances = cumulative(
      range(edges.length / dimension - 1).map((i) => {
        const cosine =
          dot(edge(i), edge(i + 1)) /
          Math.hypot(...edge(i)) /
          Math.hypot(...edge(i + 1));
        return (
          (1 - Math.acos(Math.max(-1, Math.min(1, cosine || 0))) / Math.PI) **
            4 +
          1e-12
        );
      }),
    );
    const gone = firstAtLeast(chances, random.uniform(0, chances.at(-1)));
    kept = kept.filter((_, k) => Math.floor(k / dimension) !== gone);
  }
  return kept;
}

/** Section 5.1 of the paper on regression, with independent noise as in its script. */
export function mixedTemplates(
  { index, random, points, noise, closed }: Subject,
  templates: Polygon[],
): Drawn {
  const x = ((index % 11) - 5) / 5;
  const { dimension } = templates[0];
  const rebuilt = (srv: Float64Array): Srv => {
    const count = srv.length / dimension;
    return makeSrv(
      dimension,
      srv.map((q) => q / Math.sqrt(count)),
      new Float64Array(count).fill(1 / count),
    );
  };
  const fine = evenGrid(0, 1, templates[0].srv.count + 1);
  const mixed = rebuilt(
    combine(
      [(1 - x) / 2, (1 + x) / 2],
      templates.map((polygon) =>
        chordValues(polygon, ownTiming(polygon), fine, false),
      ),
    ),
  );
  const byArcLength = {
    times: cumulative(edgeLengths(mixed)).map(
      (length) => length / mixed.length,
    ),
  };
  const grid = evenGrid(0, 1, MIXTURE_EDGES + 1);
  const even = chordValues(
    { ...templates[0], value: verticesOf(mixed) },
    byArcLength,
    grid,
    false,
  );
  let vertices = verticesOf(rebuilt(even.map((q) => random.normal(q, noise))));
  if (closed) {
    const drift = interpolate(
      [0, 1],
      [...Array(dimension).fill(0), ...vertices.slice(-dimension)],
      grid,
      dimension,
    );
    vertices = vertices.map((value, k) => value - drift[k]);
  }
  return {
    t: NO_TIMES,
    value: thinStraights(vertices, dimension, points, random),
    dimension,
    covariates: { x },
  };
}

/** A looped tail that grows with x. */
export function defaultTemplates(): CurveInput[] {
  const t = evenGrid(0, 1, 101);
  return [0.8, 1.6].map((tail) => ({
    t,
    value: t.map((time) => {
      const angle = 2 * Math.PI * time;
      return [
        3 * Math.cos(angle) - (tail * 3 * Math.sin(angle) ** 2) / 2,
        1.5 * tail * Math.sin(2 * angle),
      ];
    }),
  }));
}
