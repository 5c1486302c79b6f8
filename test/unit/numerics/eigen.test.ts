import { expect, it } from "vitest";
import { Random, streamKey } from "../../../src/numerics/random.js";
import {
  eigenOf,
  identity,
  matrixOf,
  product,
  transpose,
} from "../../../src/numerics/row-matrices.js";

const random = new Random(streamKey(1, "eigen"));
const gram = (rows, size, scale = () => 1) => {
  const x = matrixOf(rows, size, (_, j) => scale(j) * random.normal());
  return product(transpose(x), x);
};

it.each([
  ["one number", [[-3]]],
  ["zeros", matrixOf(4, 4, () => 0)],
  ["the identity", identity(5)],
  ["a full matrix", gram(50, 40)],
  ["a low rank", gram(3, 30)],
  ["graded columns", gram(20, 12, (j) => 10 ** -j)],
  ["huge entries", gram(6, 5, () => 1e140)],
  ["tiny entries", gram(6, 5, () => 1e-140)],
  [
    "a circulant, whose values are paired",
    matrixOf(24, 24, (i, j) => Math.exp(Math.cos(((i - j) * Math.PI) / 12))),
  ],
  ["a zero diagonal", matrixOf(9, 9, (i, j) => Number(Math.abs(i - j) === 1))],
  ["blocks", matrixOf(8, 8, (i, j) => (i % 3 === j % 3 ? 1 + i * j : 0))],
])("decomposes %s", (_, a) => {
  const { values, vectors } = eigenOf(a);
  // Rounding grows with the size and the largest value.
  const abs = 1e-13 * Math.max(...values.map(Math.abs));
  expect(values).toEqual(values.toSorted((x, y) => y - x));
  expect(product(vectors, transpose(vectors)).flat()).toBeNear(
    identity(a.length).flat(),
    { abs: 1e-13 },
  );
  const scaled = vectors.map((v, k) => v.map((x) => x * values[k]));
  expect(product(transpose(vectors), scaled).flat()).toBeNear(a.flat(), {
    abs,
  });
});

it("passes a NaN on, and ends", () => {
  expect(
    eigenOf([
      [1, NaN],
      [NaN, 2],
    ]).values,
  ).toEqual([NaN, NaN]);
});
