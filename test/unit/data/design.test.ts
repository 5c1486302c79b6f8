import { expect, it } from "vitest";
import { joinCovariates } from "../../../src/data/covariates.js";
import { buildDesign, encodeRows } from "../../../src/data/design.js";
import { toTable } from "../../../src/data/table.js";

const table = toTable({
  age: [1, 2, 4, 7, 11, 16, 22, 30],
  sex: [..."fmmffmfm"],
  "z-score": [3, 1, 4, 1, 5, 9, 2, 6],
});

// The columns are those of R's model.matrix.
it.each([
  [undefined, "intercept age sex[m] z-score"],
  ["age*sex", "intercept age sex[m] age:sex[m]"],
  ["age:sex", "intercept age:sex[f] age:sex[m]"],
  ["0 + sex + age", "sex[f] sex[m] age"],
  ["~ -1 + age", "age"],
  ["AGE - 1", "age"],
  [". - age", "intercept sex[m] z-score"],
  ["z-score + age + age", "intercept z-score age"],
  [
    "(age + `z-score`)*sex - age:sex",
    "intercept age z-score sex[m] z-score:sex[m]",
  ],
  ["log(age) + I(age^2)", "intercept log(age) I(age^2)"],
])("the formula %s gives %s", (formula, names) => {
  expect(buildDesign(table, formula).names.join(" ")).toBe(names);
});

it("encodes rows, and new subjects with the same levels", () => {
  const { rows, columns } = buildDesign(table, "age*sex + sqrt(age)");
  expect(rows[2]).toEqual([1, 4, 1, 4, 2]);
  expect(encodeRows(columns, toTable([{ age: 9, sex: "m" }]))).toEqual([
    [1, 9, 1, 9, 3],
  ]);
  expect(() => encodeRows(columns, toTable([{ age: 9, sex: "x" }]))).toThrow(
    'new level "x"',
  );
});

it("keeps none as a level, and orders numeric levels by size", () => {
  expect(buildDesign(toTable({ dose: ["none", "none", "low"] })).names).toEqual(
    ["intercept", "dose[none]"],
  );
  expect(
    buildDesign(toTable({ d: [0.25, 0.5, -1] }), "factor(d)").names,
  ).toEqual(["intercept", "d[0.25]", "d[0.5]"]);
});

it.each([
  [{ a: ["1", "2", "x", "4"] }, "a", 'row 3, column a: "x" is not a number'],
  [{ a: ["x", "", "", "", "y"] }, "a", "row 2: a is missing"],
  [{ a: [1, 1, 1] }, "a", "is constant"],
  [{ a: [1, 2, 3], b: [2, 4, 6] }, "a + b", "b is collinear"],
  [{ a: [0, 2, 3] }, "log(a)", "undefined for 0"],
  [{ a: [1] }, "a", "2 columns"],
  [{ a: [1, 2] }, "b", 'no column "b"'],
  [{ a: [1, 2] }, "a +", "empty term"],
  [{ a: 3 }, "a", "not an array"],
  [{ a: [1], b: [] }, "a", "differ in length"],
])("refuses %j with %s", (columns, formula, problem) => {
  expect(() => buildDesign(toTable(columns), formula)).toThrow(problem);
});

it("joins covariates on id, as text", () => {
  const people = { ID: [7, 8, 9, 9], age: [1, 2, 3, 4] };
  expect(joinCovariates(people, ["8", "7"])).toMatchObject({
    names: ["age"],
    columns: [[2, 1]],
  });
  expect(() => joinCovariates(people, ["007"])).toThrow(
    'no row for subject 007. It has "7"',
  );
  expect(() => joinCovariates(people, ["9"])).toThrow(
    "row 4: subject 9 has a second row",
  );
  expect(() => joinCovariates({ age: [1] }, ["a", "b"])).toThrow(
    "no id column",
  );
});
