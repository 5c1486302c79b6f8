import { expect } from "vitest";
import { alignedTo } from "../../../src/methods/stiefel/models/nuts.js";
import { transpose } from "../../../src/numerics/row-matrices.js";
import { mean, range } from "../../../src/numerics/summaries.js";

export const backend = "cpu";

export const show = (what, values) =>
  console.log(
    what,
    [values]
      .flat()
      .map((x) => x.toPrecision(4))
      .join(" "),
  );

/** The share of some bands, or of a matrix of them, that hold their true values. */
export function held(bands, truth) {
  const [low, high] = ["low", "high"].map((key) =>
    [bands].flat().flatMap((band) => [band[key]].flat(2)),
  );
  const values = [truth].flat(3);
  expect(values).toHaveLength(low.length);
  return mean(values.map((x, i) => Number(low[i] <= x && x <= high[i])));
}

export const named = (fit, stem) =>
  fit.parameters.filter(({ name }) => name.split("[")[0] === stem);

/** The true frame, with the column signs of the estimate. */
export const signedLike = (truth, estimate) =>
  transpose(
    transpose(truth).map((column, j) =>
      alignedTo(column, transpose(estimate)[j]),
    ),
  );

/**
 * `study` gives each kind of interval's coverage in one data set. The mean over
 * data sets may fall short of `wanted` by three binomial standard errors.
 */
export async function covers(what, count, study, wanted = {}) {
  const all = [];
  for (const seed of range(count)) all.push(await study(seed));
  for (const kind of Object.keys(all[0])) {
    const [found, level] = [
      mean(all.map((each) => each[kind])),
      wanted[kind] ?? 0.95,
    ];
    show(`coverage, ${what}, ${kind}`, found);
    expect
      .soft(found, kind)
      .toBeGreaterThan(level - 3 * Math.sqrt((level * (1 - level)) / count));
  }
}
