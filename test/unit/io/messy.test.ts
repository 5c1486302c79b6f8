import { gzipSync } from "node:zlib";
import { describe, expect, it } from "vitest";
import { readTable } from "../../../src/entries/io.js";
import { numbersIn, textsIn } from "../../../src/data/table.js";
import { curvesIn, file, TWO_SUBJECTS } from "../../support/files.js";

const CLEAN = "id,t,value\n007,0.5,1.5\n007,1,\nZoë,2.25,-3.25\nZoë,3,1200\n";
const lines = CLEAN.trimEnd().split("\n");
const eachLine = (change) => `${lines.map(change).join("\n")}\n`;
const semicolons = CLEAN.replaceAll(",", ";").replaceAll(".", ",");
const utf16 = (text) => Buffer.from(text, "utf16le");

const FORMS = {
  clean: CLEAN,
  tabs: CLEAN.replaceAll(",", "\t"),
  bars: CLEAN.replaceAll(",", "|"),
  spaces: CLEAN.replace(",\n", ",NA\n").replaceAll(",", " "),
  gzip: gzipSync(CLEAN),
  "gzip in two members": Buffer.concat([
    gzipSync(CLEAN.slice(0, 20)),
    gzipSync(CLEAN.slice(20)),
  ]),
  "a byte-order mark": `\ufeff${CLEAN}`,
  "UTF-16": utf16(`\ufeff${CLEAN}`),
  "big-endian UTF-16": utf16(`\ufeff${CLEAN}`).swap16(),
  "UTF-16 without a mark": utf16(CLEAN),
  "Windows-1252": Buffer.from(CLEAN, "latin1"),
  "decomposed accents": CLEAN.normalize("NFD"),
  CRLF: CLEAN.replaceAll("\n", "\r\n"),
  CR: CLEAN.replaceAll("\n", "\r"),
  "no final line end": CLEAN.trimEnd(),
  "semicolons and decimal commas": semicolons,
  "tabs and decimal commas": semicolons.replaceAll(";", "\t"),
  "quoted decimal commas": semicolons
    .replace(/[^;\n]+/g, '"$&"')
    .replaceAll(";", ","),
  "a sep= line": `sep=;\n${semicolons}`,
  "grouped digits": CLEAN.replace("1200", '"1,200.0"'),
  "quoted fields": CLEAN.replace(/[^,\n]+/g, '"$&"'),
  "spaces around cells": CLEAN.replaceAll(",", " , "),
  "a title": `Our study\nExported by Ann, in May\n\n${CLEAN}`,
  "a padded title": `Our study,,\n,,\n${CLEAN}`,
  comments: `# made by a, b, c\n${CLEAN}`,
  "blank rows": `\n${lines.join("\n\n,,\n \n")}\n\n`,
  "padding columns": eachLine((line) => `${line},,`),
  "header case and spaces": CLEAN.replace("id,t,value", " ID ,T, Value"),
  "write.csv's row names": eachLine((line, i) => `"${i || ""}",${line}`),
  "write.table's row names": eachLine((line, i) =>
    i ? `"${i}",${line}` : line,
  ),
  'ids as ="007"': CLEAN.replaceAll("007", '="007"'),
  ...Object.fromEntries(
    ["NA", "NaN", "n/a", "#N/A", "NULL", ".", "None", "-"].map((na) => [
      `${na} for missing`,
      CLEAN.replace(",\n", `,${na}\n`),
    ]),
  ),
};

describe.each(Object.entries(FORMS))("a file with %s", (_, content) => {
  it("gives the same curves", async () => {
    expect((await curvesIn(file(content))).curves).toEqual(TWO_SUBJECTS);
  });
  it("gives the same table", async () => {
    const table = await readTable(file(content), { onWarning() {} });
    expect(table.names.map((name) => name.toLowerCase())).toEqual([
      "id",
      "t",
      "value",
    ]);
    expect(textsIn(table, "id")).toEqual(["007", "007", "Zoë", "Zoë"]);
    expect([...numbersIn(table, "value")]).toEqual([1.5, NaN, -3.25, 1200]);
  });
});

it("sorts rows and gathers scattered subjects", async () => {
  const shuffled = [0, 4, 2, 3, 1].map((i) => lines[i]).join("\n");
  expect((await curvesIn(file(shuffled))).curves).toEqual(TWO_SUBJECTS);
});

it("says when it guessed an encoding, and takes another", async () => {
  const bytes = Buffer.from("id,t,value\n\x8a\xe8,0,1\n", "latin1");
  const guessed = await curvesIn(bytes);
  expect(Object.keys(guessed.curves)).toEqual(["Šè"]);
  expect(guessed.warnings).toEqual([expect.stringContaining("--encoding")]);
  expect(await curvesIn(bytes, { encoding: "windows-1250" })).toEqual({
    curves: { Šč: [[0], [1]] },
    warnings: [],
  });
});

it("asks what 1,234 means", async () => {
  const input = file('t,value\n0,"1,234"\n');
  await expect(curvesIn(input)).rejects.toThrow(/line 2.*ambiguous.*--decimal/);
  await expect(readTable(input)).rejects.toThrow(/line 2.*--decimal/);
  expect((await curvesIn(input, { decimal: "." })).curves[1][1]).toEqual([
    1234,
  ]);
  expect((await curvesIn(input, { decimal: "," })).curves[1][1]).toEqual([
    1.234,
  ]);
});

it("takes a code for missing values", async () => {
  const input = file(CLEAN.replace(",\n", ",-999\n"));
  expect((await curvesIn(input, { na: ["-999"] })).curves).toEqual(
    TWO_SUBJECTS,
  );
});

it("takes row names as ids when there are no others", async () => {
  expect(await readTable(file('"","age"\n"ann",3\n"bo",4\n'))).toMatchObject({
    names: ["id", "age"],
    columns: [
      ["ann", "bo"],
      ["3", "4"],
    ],
  });
});

it("keeps the header of a table of words, and of one with empty cells", async () => {
  expect((await readTable(file("name,sex\nann,f\nbo,m\n"))).names).toEqual([
    "name",
    "sex",
  ]);
  expect(
    (await readTable(file("who,a,b,c\n1,,,\n2,,,\n3,1,2,3\n"))).lines,
  ).toEqual([2, 3, 4]);
});

it("counts lines past titles, blank rows and quoted line ends", async () => {
  const input = file(
    'Title\n\nid,t,value\n"a\nb",0,1\n"a\nb",1,1\n\nc,2,oops\n',
  );
  await expect(curvesIn(input)).rejects.toThrow(
    'in.csv, line 9, column 3 (value): "oops" is not a number',
  );
  expect((await readTable(input)).lines).toEqual([4, 6, 9]);
});
