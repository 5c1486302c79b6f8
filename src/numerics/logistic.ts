/** The logistic function for long host loops, from a table and a short series. */

const STEPS = 32;
/** Beyond this the result is within 1e-17 of 0 or 1. */
const LIMIT = 40;
const EXPONENTIALS = Float64Array.from(
  { length: 2 * LIMIT * STEPS + 1 },
  (_, k) => Math.exp(LIMIT - k / STEPS),
);

/** Replaces each z by 1 / (1 + exp(-z)), with an absolute error under 1e-15. */
export function expitInPlace(values: Float64Array): void {
  const table = EXPONENTIALS;
  // Coerced once: the bundler makes variables of constants, and V8 would box each z.
  const limit = LIMIT | 0;
  const steps = STEPS | 0;
  const step = 1 / steps;
  for (let i = 0, n = values.length; i < n; i++) {
    const given = values[i];
    const z = given < -limit ? -limit : given > limit ? limit : given;
    // exp(-z) = exp(-grid point) exp(h), with |h| <= 1/64.
    const k = ((z + limit) * steps + 0.5) | 0;
    const h = k * step - limit - z;
    const h2 = h * h;
    const tail = 1 / 24 + h * (1 / 120) + h2 * (1 / 720);
    const series = 1 + h + h2 * (1 / 2 + h * (1 / 6) + h2 * tail);
    values[i] = 1 / (1 + table[k] * series);
  }
}
