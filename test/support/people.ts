import { Random, streamKey } from "../../src/numerics/random.js";
import { range } from "../../src/numerics/summaries.js";

/** Two days of hourly values for each { id, amplitude, peak }, from the model's own curve. */
export function curvesOf(people, noise, seed = 1) {
  const t = range(48);
  return people.map(({ id, amplitude, peak }) => {
    const random = new Random(streamKey(seed, "curve", id));
    const [minimum, beta, alpha] = [
      random.normal(2, 0.2),
      random.normal(5, 0.5),
      random.normal(-0.3, 0.1),
    ];
    const value = t.map((hours) => {
      const cosine = Math.cos((Math.PI * (hours - peak)) / 12);
      const height = amplitude / (1 + Math.exp(beta * (alpha - cosine)));
      return random.normal(minimum + height, noise);
    });
    return { id, t, value };
  });
}

/** Columns in which `above` of the `n` rows are 1, at random. */
export function coinFlips(random, n, above, count) {
  return range(count).map(() =>
    random.shuffled(range(n).map((i) => Number(i < above))),
  );
}
