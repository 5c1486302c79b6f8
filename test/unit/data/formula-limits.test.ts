import { expect, it } from "vitest";
import { buildDesign } from "../../../src/data/design.js";
import { parseFormula } from "../../../src/data/formula.js";
import { toTable } from "../../../src/data/table.js";
import { fitLeastSquares } from "../../../src/entries/core.js";

const count = (n, each) => Array.from({ length: n }, (_, k) => each(k));
const wide = (n) =>
  toTable(Object.fromEntries(count(n, (k) => [`x${k}`, [1, 2]])));
const product = (n) => count(n, (k) => `x${k}`).join("*");

it("takes the 511 terms of nine factors, and refuses the 1023 of ten", () => {
  expect(parseFormula(product(9), wide(40)).terms).toHaveLength(511);
  expect(() => parseFormula(product(10), wide(40))).toThrow(
    /too many terms: the limit is 1000/,
  );
});

it.each([
  [product(40), /too many terms/],
  [".*.*.*.*.*.", /too many terms/],
  [
    `${"(".repeat(101)}x1${")".repeat(101)}`,
    /nested too deeply: the limit is 100/,
  ],
  [count(9000, () => "x1").join("+"), /over 20000 characters/],
])("refuses a formula past its limits (%#)", (formula, message) => {
  expect(() => parseFormula(formula, wide(40))).toThrow(message);
});

it("counts a repeated term once, and allows a term for each column", () => {
  expect(
    parseFormula(count(200, () => "x1").join("*"), wide(2)).terms,
  ).toHaveLength(1);
  expect(parseFormula(".*.", wide(40)).terms).toHaveLength(820);
  expect(parseFormula(".", wide(1500)).terms).toHaveLength(1500);
});

it("takes a power of a sum as R does", () => {
  expect(parseFormula("(x0 + x1 + x2)^2", wide(3)).terms).toEqual(
    parseFormula("x0 + x1 + x2 + x0:x1 + x0:x2 + x1:x2", wide(3)).terms,
  );
  expect(() => parseFormula("(.)^9", wide(40))).toThrow(/too many terms/);
});

it("counts the levels of factors before it makes their columns", () => {
  const labels = count(900, (k) => `level ${k}`);
  const table = toTable({ a: labels, b: labels, c: labels });
  expect(() => buildDesign(table, "a:b:c")).toThrow(/too many terms/);
});

it.each([
  [`${"a^".repeat(3000)}t`, /nested too deeply/],
  [`${"-".repeat(9000)}a`, /nested too deeply/],
  [`${"exp(".repeat(101)}a${")".repeat(101)}`, /nested too deeply/],
  [`a${"+t".repeat(9000)}`, /too many terms: the limit is 5000/],
])("refuses a model past its limits (%#)", async (model, message) => {
  const fit = fitLeastSquares(
    { t: [1, 2], value: [1, 2] },
    { model, start: { a: 1 } },
  );
  await expect(fit).rejects.toThrow(message);
});
