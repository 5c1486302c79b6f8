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
