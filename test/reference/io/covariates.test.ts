import { expect, it } from "vitest";
import { readTable } from "../../../src/entries/io.js";
import { warpstat, warpstatJson } from "../../support/cli.js";
import { shared } from "../../support/reference.js";

const read = (name) => readTable(shared(`data/cohort-files/${name}`));

it.each(["iris.dta", "iris.sav"])("reads %s", async (name) => {
  const { columns } = await read(name);
  expect(columns.map(({ length }) => length)).toEqual(Array(5).fill(150));
  // Stata's copy holds 150 floats of 24 bits.
  expect(columns[0].reduce((sum, x) => sum + Number(x), 0)).toBeNear(876.5, {
    rel: 2 ** -24,
  });
  expect([...new Set(columns[4])]).toEqual([
    "setosa",
    "versicolor",
    "virginica",
  ]);
});

it.each([
  ["tagged-na-double.dta", [["1", "2", "3", "4", "5", "", "", ""]]],
  ["labelled-num-na.sav", [["This is one", ""]]],
  [
    "datetime.sav",
    [
      ["2014-09-22T00:00:00", "2014-09-23T00:00:00"],
      ["+201416-09-22T00:00:00", "2014-09-23T15:59:20"],
      ["12:11:10.090", "15:59:20.010"],
    ],
  ],
  [
    "types.dta",
    [
      [`${Math.fround(3.14)}`, "7"],
      ["3.14", "7"],
      ["2", "7"],
      ["2", "7"],
      ["2", "7"],
      ["2", "Hello, World!"],
      ["1960-01-01T00:00:00", "2015-12-01T00:00:00"],
      ["2015-12-01T03:14:15", "1960-01-01T00:00:00"],
    ],
  ],
])("reads %s as haven 2.5.1 does", async (name, columns) => {
  expect((await read(name)).columns).toEqual(columns);
});

const population = (covariates) =>
  `rhythm population devices --covariates ${covariates} --group late`;

it.each([
  ["covariates-joined-by-order", "people.csv"],
  ["binary-covariates", "people.xpt"],
  ["binary-covariates", "people.dta"],
  ["binary-covariates", "people.sav"],
])("finds each group's peak in %s with %s", (name, covariates) => {
  const cwd = shared(`cases/cohort/${name}`);
  const { groups } = warpstatJson(population(covariates), { cwd });
  const peaks = ["0", "1"].map(
    (late) => groups.find(({ group }) => group === late).acrophase,
  );
  // The case states two decimals.
  expect(peaks).toBeNear([13.21, 16.98], { abs: 0.005 });
});

it("names R's format", () => {
  const cwd = shared("cases/cohort/binary-covariates");
  const { status, stderr } = warpstat(population("people.rds"), { cwd });
  expect([status, stderr]).toEqual([2, expect.stringContaining("R data file")]);
});
