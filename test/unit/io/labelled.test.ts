// The fixtures were written by R's haven and by pandas, from the values expected here.
import { readFileSync } from "node:fs";
import { gzipSync } from "node:zlib";
import { expect, it } from "vitest";
import { joinCovariates } from "../../../src/data/covariates.js";
import { buildDesign } from "../../../src/data/design.js";
import { InputError } from "../../../src/data/errors.js";
import { readTable } from "../../../src/entries/io.js";
import { labelledColumns } from "../../../src/io/formats/labelled.js";
import { file } from "../../support/files.js";

const bytesOf = (name) => readFileSync(`test/fixtures/labelled/${name}`);

async function read(name, options = {}, bytes = bytesOf(name)) {
  const table = await readTable(file(bytes, name), {
    onWarning: () => {},
    ...options,
  });
  const cells = Object.fromEntries(
    table.names.map((name, c) => [name, table.columns[c]]),
  );
  return { table, cells };
}

const PEOPLE = {
  eid: ["1000004", "1000003", "1000002", "1000001"],
  smoking: ["Current", "Never", "Former", ""],
  age: ["80", "41.5", "-3", "62"],
  town: ["Tromso", "", "Bergen", "Oslo"],
  born: [
    "1940-02-29T00:00:00",
    "1980-12-31T00:00:00",
    "",
    "1960-01-01T00:00:00",
  ],
  seen: [
    "2014-12-08T10:00:05",
    "",
    "1959-12-31T23:59:59",
    "2020-01-01T00:00:00",
  ],
  a_count_with_a_long_name: ["1", "", "100000", "-7"],
};
const notes = ["Zoë ate 12 figs. ".repeat(130).trim(), "short", "", "short"];

it.each([8, 12, 13, 14, 15])("reads a file of Stata %i", async (version) => {
  const { table, cells } = await read(`stata-${version}.dta`);
  expect(cells).toEqual({ ...PEOPLE, ...(version >= 14 && { notes }) });
  expect(table.levels).toEqual({ smoking: ["Never", "Former", "Current"] });
  expect(table.variableLabels).toEqual({ smoking: "Smoking status" });
});

it("reads format 115, which is laid out as 114", async () => {
  const bytes = bytesOf("stata-12.dta").fill(115, 0, 1);
  expect((await read("a.dta", {}, bytes)).cells).toEqual(PEOPLE);
});

it.each([114, 117, 118, 119])("reads big-endian format %i", async (format) => {
  expect((await read(`big-${format}.dta`)).cells).toEqual({
    a_byte: ["-127", "100"],
    a_int: ["-300", "32740"],
    a_long: ["-70000", "2147483620"],
    a_float: ["0.5", ""],
    a_double: ["", "-1e+300"],
    text: ["Zoë", "b"],
    arm: ["drug", "placebo"],
  });
});

it.each(["plain.sav", "bytes.sav", "zlib.zsav"])("reads %s", async (name) => {
  const { table, cells } = await read(name, {}, gzipSync(bytesOf(name)));
  expect(cells).toEqual({
    ...PEOPLE,
    notes,
    score: ["", "0.25", "", ""],
    sex: ["Man", "Woman", "", "Woman"],
    site: ["Upper", "Lower", "", "Upper"],
    bed: ["23:03:20", "00:01:00", "", "00:00:00"],
  });
  expect(table.variableLabels).toEqual({ smoking: "Smoking status" });
});

it("reads a big-endian SPSS file in a code page, with no count of rows", async () => {
  const ints = (...all) => all.flatMap((x) => [x >> 24, x >> 16, x >> 8, x]);
  const text = (words, width) => [
    ...Buffer.from(words.padEnd(width), "latin1"),
  ];
  const double = (x) =>
    [...new Uint8Array(Float64Array.of(x).buffer)].reverse();
  const bytes = Uint8Array.from(
    [
      [text("$FL2", 64), ints(2, 2, 1, 0, -1), double(100), text("", 84)],
      [ints(2, 0, 0, 0, 0x50802, 0x50802), text("X", 8)],
      [ints(2, 4, 0, 0, 0x10400, 0x10400), text("TOWN", 8)],
      [ints(7, 3, 4, 8, 1, 0, 0, -1, 1, 1, 1, 1250), ints(999, 0)],
      [
        [103, 253, 253, 254, 252, 0, 0, 0],
        text("\xa3\xf3d\x9f", 8),
        double(1.5),
      ],
    ].flat(2),
  );
  expect((await read("old.sav", {}, bytes)).cells).toEqual({
    X: ["3", "1.5"],
    TOWN: ["Łódź", ""],
  });
});

it("takes the lowest code as the baseline, and honours option na", async () => {
  const { table } = await read("stata-14.dta");
  const joined = joinCovariates(table, PEOPLE.eid.slice(0, 3));
  expect(buildDesign(joined, "smoking")).toMatchObject({
    names: ["intercept", "smoking[Former]", "smoking[Current]"],
    rows: [
      [1, 0, 1],
      [1, 0, 0],
      [1, 1, 0],
    ],
  });
  const { cells } = await read("stata-14.dta", { na: ["2"] });
  expect(cells.smoking).toEqual(["Current", "Never", "", ""]);
});

it("keeps labels apart, and warns of codes that are read as numbers", () => {
  const variable = (name, cells, labels) => ({
    name,
    label: "",
    valueLabels: new Map(labels),
    cells: () => Float64Array.from(cells),
  });
  const said = [];
  const { categories } = labelledColumns(
    "a.dta",
    [
      variable(
        "a",
        [3, 2, 1],
        [
          [1, "Other"],
          [2, "Other"],
          [3, "NA"],
        ],
      ),
      variable("b", [5, 7, 99], [[99, "Refused"]]),
      variable(
        "c",
        [1, 2, 3],
        [
          [1, "White"],
          [2, "Black"],
        ],
      ),
    ],
    { onWarning: (message) => said.push(message) },
  );
  expect([...categories.keys()]).toEqual([0]);
  expect([...categories.get(0).values()]).toEqual([
    "Other (1)",
    "Other (2)",
    "NA (3)",
  ]);
  expect(said.join()).toContain('b (99 is "Refused"), c (3 has no label)');
});

it.each(["stata-14.dta", "plain.sav", "bytes.sav", "zlib.zsav"])(
  "refuses %s when cut, and never crashes on damage",
  async (name) => {
    const bytes = bytesOf(name);
    for (let at = 20; at < bytes.length - 8; at += 149) {
      await expect(read(name, {}, bytes.subarray(0, at))).rejects.toThrow(
        `${name} is truncated or damaged`,
      );
      const outcome = await read(
        name,
        {},
        Uint8Array.from(bytes).fill(255, at, at + 2),
      ).catch((error) => error);
      if (!outcome.table) expect(outcome).toBeInstanceOf(InputError);
    }
  },
);

it.each([
  ["gzip.rds", /R data file \(.rds\).*write\.csv/],
  ["xz.rds", /R data file \(.rds\), compressed with xz/],
  ["gzip.RData", /R workspace \(.RData\)/],
  ["bzip2.RData", /\(.RData\), compressed with bzip2/],
  [
    "a.bin",
    /sas7bdat.*XPT or CSV/,
    Uint8Array.of(...Array(12).fill(0), 0xc2, 0xea, 0x81, 0x60),
  ],
  ["old.dta", /format 110/, Uint8Array.of(110, 2, 1, 0)],
])("names the format of %s", async (name, message, bytes?) => {
  await expect(read(name, {}, bytes)).rejects.toThrow(message);
});
