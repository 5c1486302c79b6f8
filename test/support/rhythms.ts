import { Random, streamKey } from "../../src/numerics/random.js";
import { range } from "../../src/numerics/summaries.js";

export const TRUTH = {
  minimum: 0.5,
  amplitude: 4,
  alpha: -0.3,
  beta: 6,
  acrophase: 15,
};

/** A noise-free extended cosinor, written out here to be independent of the source. */
export function cleanSubject(
  id,
  changes = {},
  t = range(576).map((i) => i / 12),
) {
  const { minimum, amplitude, alpha, beta, acrophase } = {
    ...TRUTH,
    ...changes,
  };
  const value = t.map((hours) => {
    const cosine = Math.cos((2 * Math.PI * (hours - acrophase)) / 24);
    return Math.expm1(
      minimum + amplitude / (1 + Math.exp(-beta * (cosine - alpha))),
    );
  });
  return { id, t, value };
}

export function csvOf(cohort) {
  const rows = cohort.flatMap(({ id, t, value }) =>
    Array.from(t, (hours, i) => `${id},${+hours.toFixed(4)},${value[i] ?? ""}`),
  );
  return `id,t,value\n${rows.join("\n")}\n`;
}

/** Counts by the minute: bouts from 07:00 to 23:00, and at night a turn every `turns` minutes or so. */
export function wearer(id, { days = 7, turns = 12, delay = 0, seed = 1 } = {}) {
  const random = new Random(streamKey(seed, "wearer", id));
  const t = range(1440 * days).map((i) => i / 60);
  let isUp = true;
  const value = t.map((hours) => {
    const clock = (hours - delay + 48) % 24;
    if (clock < 7 || clock >= 23)
      return random.uniform() < 1 / turns
        ? Math.round(random.uniform(30, 150))
        : 0;
    if (random.uniform() < 0.1) isUp = !isUp;
    return Math.round(Math.exp(random.normal(isUp ? 6.5 : 5, 0.8)));
  });
  return { id, t, value };
}

/** The same subject, with other values from hour `from` up to hour `to`. */
export function overwritten(subject, from, to, valueAt = (_row) => 0) {
  const isInside = (i) =>
    subject.t[i] >= from - 1e-9 && subject.t[i] < to - 1e-9;
  return {
    ...subject,
    value: subject.value.map((x, i) => (isInside(i) ? valueAt(i) : x)),
  };
}

/** Six samples of one day, which a cosinor fits exactly. */
export function exactCosinor(
  id,
  { mesor = 10, amplitude = 2, acrophase = 15 },
) {
  const t = [0, 4, 8, 12, 16, 20];
  const value = t.map(
    (hours) =>
      mesor + amplitude * Math.cos((Math.PI * (hours - acrophase)) / 12),
  );
  return { id, t, value };
}
