import { elasticDistances } from "../../../src/entries/elastic.js";
import { cpu } from "../../support/engines.js";
import { Random, streamKey } from "../../../src/numerics/random.js";
import { range } from "../../../src/numerics/summaries.js";

/** A random walk. Its coordinates are multiples of 1/256, so that shifts are exact. */
export function walk(id, points, dimension = 2) {
  const random = new Random(streamKey(1, "walk", id));
  let at = Array(dimension).fill(0);
  const value = range(points).map(
    () => (at = at.map((x) => x + Math.round(256 * random.normal(0.3)) / 256)),
  );
  return { id: String(id), value };
}

export const mapped = (curve, move) => ({
  ...curve,
  value: curve.value.map(move),
});

export const turned =
  (angle) =>
  ([x, y, ...rest]) => [
    x * Math.cos(angle) - y * Math.sin(angle),
    x * Math.sin(angle) + y * Math.cos(angle),
    ...rest,
  ];

export const restarted = (curve, start) => ({
  ...curve,
  value: [...curve.value.slice(start), ...curve.value.slice(0, start)],
});

const gcd = (a, b) => (b ? gcd(b, a % b) : a);

/** The definition, slowly: the least sum of squares, integrated in a b ticks a step. */
export function latticeByDefinition(one, other, slope, axisSteps = false) {
  const [u, v] = [one, other].map(({ value }) =>
    value.slice(1).map((point, i) => {
      const edge = point.map((x, c) => x - value[i][c]);
      return edge.map((x) => x / (Math.sqrt(Math.hypot(...edge)) || 1));
    }),
  );
  const cost = range(u.length + 1).map(() =>
    Array(v.length + 1).fill(Infinity),
  );
  cost[0][0] = 0;
  for (const i of range(u.length + 1))
    for (const j of range(v.length + 1))
      for (const a of range(Math.min(slope, i) + 1))
        for (const b of range(Math.min(slope, j) + 1)) {
          if (gcd(a, b) !== 1 || (a * b === 0 && !axisSteps)) continue;
          let step =
            a * b === 0 ? Math.hypot(...(a ? u[i - 1] : v[j - 1])) ** 2 : 0;
          for (const tick of range(a * b)) {
            const [p, q] = [
              u[i - a + Math.floor(tick / b)],
              v[j - b + Math.floor(tick / a)],
            ];
            step +=
              Math.hypot(
                ...p.map((x, c) => Math.sqrt(a) * x - Math.sqrt(b) * q[c]),
              ) **
                2 /
              (a * b);
          }
          cost[i][j] = Math.min(cost[i][j], cost[i - a][j - b] + step);
        }
  return Math.sqrt(cost[u.length][v.length]);
}

/** Every number in a result, at any depth. */
export function numbersOf(value) {
  if (typeof value === "number") return [value];
  return value && typeof value === "object"
    ? Object.values(value).flatMap(numbersOf)
    : [];
}

export const between = async (a, b, options) =>
  (
    await elasticDistances(
      [
        { ...a, id: "a" },
        { ...b, id: "b" },
      ],
      { engine: cpu, ...options },
    )
  ).amplitude[0][1];
