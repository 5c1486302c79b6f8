import { readFileSync } from "node:fs";
import { gzipSync } from "node:zlib";
import fc from "fast-check";
import { expect, it } from "vitest";
import { readTable } from "../../../src/entries/io.js";
import { openXpt } from "../../../src/io/formats/xpt.js";
import { file, recordingsIn } from "../../support/files.js";
import { xptFile } from "../../support/xpt.js";

const fixture = (name) => readFileSync(`test/fixtures/io/recordings/${name}`);

it.each([
  ["v5.xpt", "x"],
  ["v8.xpt", "a_rather_long_name"],
])("reads %s as haven wrote it, plain and gzipped", async (name, second) => {
  for (const bytes of [fixture(name), gzipSync(fixture(name))])
    expect(await readTable(bytes)).toMatchObject({
      names: ["id", second, "size", "day", "when", "clock"],
      columns: [
        ["a", "Zoë", "c"],
        ["1.5", "-0.01", ""],
        ["1e-30", "123456789.123", ""],
        ["2024-02-05T00:00:00", "1959-12-31T00:00:00", ""],
        ["2024-02-05T12:30:15", "1960-01-01T00:00:00", ""],
        ["12:30:15", "00:00:00", ""],
      ],
    });
});

it("gives back any double exactly", async () => {
  const size = fc.double({ min: 1e-70, max: 1e70, noNaN: true });
  const numbers = fc
    .sample(size, { seed: 1, numRuns: 500 })
    .map((x, i) => (i % 2 ? x : -x));
  const bytes = xptFile(
    [{ name: "t" }, { name: "value" }],
    numbers.map((x, i) => [i, x]),
  );
  expect((await recordingsIn(bytes)).first.value).toEqual(numbers);
});

it("reads short numbers, and every missing code", async () => {
  const columns = [2, 3, 4, 5, 7, 8].map((length) => ({
    name: `n${length}`,
    length,
  }));
  const cells = [-100, 0, ".", "_", "A", "Z", 255];
  const { columns: read } = await readTable(
    xptFile(
      columns,
      cells.map((cell) => columns.map(() => cell)),
    ),
  );
  for (const column of read)
    expect(column).toEqual(["-100", "0", "", "", "", "", "255"]);
});

it("takes SAS dates and times as a clock", async () => {
  // Day 23415 of SAS is Friday, 9 February 2024.
  const value = { name: "value" };
  const apart = xptFile(
    [
      { name: "date", format: "YYMMDD" },
      { name: "time", format: "TIME" },
      value,
    ],
    [
      [23415, 84600, 1],
      [23416, 1800, 2],
    ],
  );
  const joined = xptFile(
    [{ name: "time", format: "E8601DT" }, value],
    [
      [23415 * 86400 + 84600, 1],
      [23416 * 86400 + 1800, 2],
    ],
  );
  for (const bytes of [apart, joined])
    expect(await recordingsIn(bytes)).toMatchObject({
      first: { t: [23.5, 24.5], value: [1, 2], weekday: 5 },
      warnings: [],
    });
});

const counting = (count) =>
  xptFile(
    [{ name: "n" }, { name: "word", length: 3, isText: true }],
    Array.from({ length: count }, (_, i) => [i, `w${i % 7}`]),
  );

it("finds the rows however the bytes arrive, and stops at a second table", async () => {
  for (const count of [1, 7, 8, 80, 333])
    for (const piece of [13, 80, 997]) {
      const bytes = Buffer.concat([
        counting(count),
        counting(5).subarray(count % 2 ? 240 : Infinity),
      ]);
      async function* chunks() {
        for (let at = 0; at < bytes.length; at += piece)
          yield bytes.subarray(at, at + piece);
      }
      const warnings = [];
      const { data } = await openXpt(
        { name: "in", size: bytes.length, chunks },
        { onWarning: (text) => warnings.push(text) },
      );
      const read = [];
      for await (const [numbers] of data([0])) read.push(...numbers);
      expect(read).toEqual([...Array(count).keys()]);
      expect(warnings.length).toBe(count % 2);
    }
});

it("refuses a file that is cut short", async () => {
  const bytes = counting(100);
  for (const end of [100, 700, 960, bytes.length - 80, bytes.length - 3])
    for (const cut of [
      bytes.subarray(0, end),
      gzipSync(bytes.subarray(0, end)),
    ])
      await expect(readTable(file(cut, "cut.xpt"))).rejects.toThrow(
        "cut.xpt is truncated",
      );
});
