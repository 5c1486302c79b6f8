import { expect } from "vitest";
import { textsIn } from "../../../src/data/table.js";
import {
  readMatrices,
  readObservations,
} from "../../../src/io/read-containers.js";
import { readTable } from "../../../src/io/read-table.js";
import { shared } from "../../support/reference.js";

export const framesIn = (path) => readMatrices(shared(path));
export const rowsIn = (path, options?) =>
  readObservations(shared(path), options);
export const columnIn = async (path, name) =>
  textsIn(await readTable(shared(path)), name);

/** The largest difference between two nested lists is under the tolerance. */
export function near(found, wanted, tolerance, what = "") {
  const [a, b] = [found, wanted].map((x) => [x].flat(4).map(Number));
  expect(a.length, what).toBe(b.length);
  const limits = [tolerance].flat(4);
  a.forEach((x, i) =>
    expect(
      Math.abs(x - b[i]),
      `${what} ${i}: ${x} for ${b[i]}`,
    ).toBeLessThanOrEqual(limits[i] ?? limits[0]),
  );
}

export const scaledBy = (values, factor) =>
  [values].flat(4).map((x) => Math.abs(x * factor));

/** One field of the parameters whose names have this stem. */
export const field = (fit, stem, key = "mean") =>
  fit.parameters
    .filter(({ name }) => name.split("[")[0] === stem)
    .map((each) => each[key]);

/** Means within `share` of the reference's sd. */
export function agrees(found, wanted, share) {
  near(
    found,
    wanted.map(({ mean }) => mean),
    wanted.map(({ sd }) => share * sd),
  );
}
