import { expect, it } from "vitest";
import { readTable } from "../../../src/entries/io.js";
import { warpstat, warpstatJson } from "../../support/cli.js";
import { curvesIn } from "../../support/files.js";
import { shared } from "../../support/reference.js";

const path = (name) => shared(`cases/files/${name}`);
const fit = (name, ...flags) => [
  "rhythm",
  "fit",
  path(name),
  "--model",
  "cosinor",
  ...flags,
];

it.each([
  ["utc-stamps-from-readr/r-write.csv", 2],
  ["utc-stamps-from-readr/r-readr.csv", 2, ["--time-zone", "America/New_York"]],
  ["arrow-parquet-time-types/a-date-time32.arrow", 1],
  ["arrow-parquet-time-types/a-dur.arrow", 1],
  ["arrow-parquet-time-types/a-tz.arrow", 1],
  ["arrow-parquet-time-types/q-date-time.parquet", 1],
  ["sas-stata-dates/sas-date9.csv", 2],
  ["sas-stata-dates/sas-datetime.csv", 2],
  ["sas-stata-dates/stata-tc.csv", 2],
  ["xlsx-times/p-merged.xlsx", 2],
  ["xlsx-times/x-date-time-1904.xlsx", 2],
  ["xlsx-times/x-dur.xlsx", 2],
  ["xlsx-damage-unseen/p.xlsx", 2],
])(
  "finds two days and the simulated peaks in %s",
  async (name, count, flags = []) => {
    const { subjects } = warpstatJson(fit(name, ...flags));
    // Values are printed to one decimal.
    expect(subjects.map(({ acrophase }) => acrophase)).toBeNear(
      [14, 15].slice(0, count),
      { abs: 1e-3 },
    );
    const { curves, warnings } = await curvesIn(path(name), {
      timeZone: flags[1],
    });
    expect(curves.a[0]).toEqual(Array.from({ length: 96 }, (_, i) => i / 2));
    expect(warnings).toEqual([]);
  },
);

it("warns that readr's stamps are in UTC", () => {
  expect(warpstat(fit("utc-stamps-from-readr/r-readr.csv")).stderr).toMatch(
    /UTC.*--time-zone/,
  );
});

it("refuses a workbook with one bit flipped", () => {
  const { status, stderr } = warpstat(fit("xlsx-damage-unseen/flipped.xlsx"));
  expect(status).not.toBe(0);
  expect(stderr).toMatch(/damaged.*checksum/);
});

it("reads negative decimal64", async () => {
  const { columns } = await readTable(
    path("arrow-decimal64/generated_decimal64.arrow_file"),
  );
  expect(columns[0]).toContain("-2.79");
  expect(Math.max(...columns[0].map((cell) => Math.abs(cell)))).toBeLessThan(
    10,
  );
});

it("reads a Parquet page of two gzip members", async () => {
  const { columns } = await readTable(
    path("parquet-gzip-members/concatenated_gzip_members.parquet"),
  );
  expect(columns[0].map(Number)).toEqual(
    Array.from({ length: 513 }, (_, i) => i + 1),
  );
});
