import { expect } from "vitest";
import { readCurves } from "../../../src/io/read-curves.js";
import { dot, mean } from "../../../src/numerics/summaries.js";
import { shared } from "../../support/reference.js";

export { reference } from "../../support/reference.js";
export const load = (path) => readCurves(shared(path));
export const children = async (sex, file = "velocity") =>
  (await load(`data/growth/${file}.csv`)).filter(({ id }) =>
    id.startsWith(sex),
  );

export const rms = (a, b) =>
  Math.sqrt(a.reduce((total, x, k) => total + (x - b[k]) ** 2, 0) / a.length);
/** The highest value from the age of 10.5. */
export const peak = (grid, values) =>
  Math.max(...values.filter((_, k) => grid[k] >= 10.5));

export function near(found, wanted, absolute, relative = 0) {
  const [a, b] = [found, wanted].map((x) =>
    typeof x === "number" ? [x] : Array.from(x).flat(),
  );
  expect(a.length).toBe(b.length);
  a.forEach((x, k) =>
    expect(Math.abs(x - b[k]), `${k}: ${x} for ${b[k]}`).toBeLessThanOrEqual(
      absolute + relative * Math.abs(b[k]),
    ),
  );
}

export function correlation(a, b) {
  const [x, y] = [a, b].map((values) => values.map((v) => v - mean(values)));
  return dot(x, y) / Math.sqrt(dot(x, x) * dot(y, y));
}
