import { Random, streamKey } from "../../src/numerics/random.js";

/** Each configuration moved, turned and, if asked, scaled at random. */
export function jumbled(configurations, { scale = false, seed = 1 } = {}) {
  const random = new Random(streamKey(seed, "jumble"));
  return configurations.map(({ points, ...rest }) => {
    const factor = scale ? Math.exp(random.normal()) : 1;
    const moved = points.map((point) => point.map((x) => factor * x));
    const planes =
      points[0].length === 2
        ? [[0, 1]]
        : [
            [0, 1],
            [1, 2],
            [0, 2],
          ];
    for (const [a, b] of planes) {
      const [angle, shift] = [random.uniform(0, 7), random.normal(0, 50)];
      const [c, s] = [Math.cos(angle), Math.sin(angle)];
      for (const p of moved)
        [p[a], p[b]] = [c * p[a] - s * p[b] + shift, s * p[a] + c * p[b]];
    }
    return { ...rest, points: moved };
  });
}
