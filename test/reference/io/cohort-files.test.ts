import { expect, it } from "vitest";
import { numbersIn } from "../../../src/data/table.js";
import { readTable } from "../../../src/entries/io.js";
import { mean, sum } from "../../../src/numerics/summaries.js";
import { recordingsIn, seconds, spansOf } from "../../support/files.js";
import { shared } from "../../support/reference.js";

const path = (name) => shared(`data/cohort-files/${name}`);
const total = async (name, value) =>
  sum((await recordingsIn(path(name), { value })).first.value);

it.each([
  ["Actical.csv", 501, 0, 60, "counts", 4],
  ["ukbiobank.csv", 502, 36000, 5, "mg", 1],
  ["sample-timeSeries.csv.gz", 16841, 48590.439, 30, "mg", 3],
  ["test_sample_mesa.csv", 4, 0, 30, "counts", 4],
  ["GT3XPlus-RawData-Day01.agd", 8999, 39240, 10, "counts", 3],
])("has the epochs of %s", async (name, count, start, step, unit, weekday) => {
  const { curves, first } = await recordingsIn(path(name));
  expect(curves).toMatchObject([{ unit, weekday }]);
  expect(seconds(first.t)).toEqual(
    seconds(Array.from({ length: count }, (_, i) => (start + step * i) / 3600)),
  );
});

it("has Actical's and the .agd's sums", async () => {
  expect(
    (await total("Actical.csv")) + (await total("Actical.csv", "steps")),
  ).toBe(8436);
  const axes = [undefined, "axis2", "axis3"].map((axis) =>
    total("GT3XPlus-RawData-Day01.agd", axis),
  );
  expect(await Promise.all(axes)).toEqual([470640, 450258, 500414]);
});

it("has the Oxford tool's mean", async () => {
  const { value } = (await recordingsIn(path("sample-timeSeries.csv.gz")))
    .first;
  const present = value.filter((x) => !Number.isNaN(x));
  expect(value.length - present.length).toBe(125);
  expect(mean(present)).toBeCloseTo(33.034, 3);
});

it("says that the UK Biobank file is cut short", async () => {
  expect((await recordingsIn(path("ukbiobank.csv"))).warnings).toEqual([
    expect.stringContaining("header says 120960"),
  ]);
});

it("has MESA's values and marks", async () => {
  const { first } = await recordingsIn(path("test_sample_mesa.csv"));
  expect(first).toMatchObject({ id: "X", value: [NaN, 100, 40, 0] });
  expect(spansOf(first)).toEqual([[0, 30, "not-worn"]]);
});

it("has NHANES' weights", async () => {
  const table = await readTable(path("DEMO_C.XPT.gz"));
  expect([table.columns[0].length, table.names.length]).toEqual([10122, 44]);
  expect(sum(numbersIn(table, "WTMEC2YR"))).toBeCloseTo(286222757.055, 2);
});

it("notes wear in the Actiware exports that record it", async () => {
  const recordsWear = async (language) =>
    "marked" in
    (await recordingsIn(shared(`data/device-exports/actiware-${language}.csv`)))
      .first;
  expect(await Promise.all(["de", "nl", "en", "fr"].map(recordsWear))).toEqual([
    true,
    true,
    false,
    false,
  ]);
});
