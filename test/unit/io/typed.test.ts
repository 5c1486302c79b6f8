import { readFileSync } from "node:fs";
import { gzipSync } from "node:zlib";
import { zipSync } from "fflate";
import { parquetWriteBuffer } from "hyparquet-writer";
import { expect, it, vi } from "vitest";
import { readTable } from "../../../src/entries/io.js";
import { lz4Frame, zstd } from "../../../src/io/formats/codecs.js";
import { curvesIn, file } from "../../support/files.js";

const fixture = (name) => `test/fixtures/io/writers/${name}`;

async function cellsOf(source) {
  const { names, columns } = await readTable(source);
  return Object.fromEntries(
    names.map((name, c) => [name, columns[c].join("|")]),
  );
}

function flipped(bytes, at) {
  const copy = Buffer.from(bytes);
  copy[at < 0 ? copy.length + at : at] ^= 4;
  return copy;
}

it.each(["types.arrow", "types.parquet"])(
  "reads each type of %s as what it is",
  async (name) => {
    const decimals = ["d32", "d64", "d128", "d256", "coded"].map((key) => [
      key,
      "-2.79||1234.5",
    ]);
    expect(await cellsOf(fixture(name))).toMatchObject({
      ...Object.fromEntries(decimals),
      half: "-2.5||1024",
      clock: "00:00:01.500||23:59:59",
      lasting: "-1.5||25",
      zoned: "2024-02-05T06:00:00+01:00||2024-07-03T11:46:40+02:00",
      ...(name.endsWith("arrow") && { interval: "-23.5||47" }),
    });
  },
);

it.each([
  ["types.arrow", "list", /type, List,/],
  ["types.parquet", "list", /type, LIST,/],
  ["types.arrow", "period", /type, pandas.period,/],
  ["types.parquet", "period", /type, pandas.period,/],
  ["types.arrow", "months", /type, interval of months,/],
  ["types.parquet", "zoned", /holds dates/],
])("refuses %s's column %s as a value", async (name, value, problem) => {
  await expect(curvesIn(fixture(name), { time: "d32", value })).rejects.toThrow(
    problem,
  );
});

function parquetOf(element, data, options) {
  const schema = [
    { name: "root", num_children: 1 },
    { name: "x", repetition_type: "REQUIRED", ...element },
  ];
  return new Uint8Array(
    parquetWriteBuffer({
      columnData: [{ name: "x", data }],
      schema,
      statistics: false,
      ...options,
    }),
  );
}

it("reads Parquet's intervals, and what only pandas' notes tell", async () => {
  const interval = new Uint8Array(Uint32Array.of(0, 2, 1_800_000).buffer);
  const element = {
    type: "FIXED_LEN_BYTE_ARRAY",
    type_length: 12,
    converted_type: "INTERVAL",
  };
  expect(await cellsOf(parquetOf(element, [interval]))).toEqual({ x: "48.5" });
  const noted = (column) => ({
    kvMetadata: [
      {
        key: "pandas",
        value: JSON.stringify({ columns: [{ name: "x", ...column }] }),
      },
    ],
  });
  expect(
    await cellsOf(
      parquetOf(
        { type: "INT64" },
        [5_400_000_000_000n],
        noted({ numpy_type: "timedelta64[ns]" }),
      ),
    ),
  ).toEqual({ x: "1.5" });
  const stamps = { type: "INT64", converted_type: "TIMESTAMP_MILLIS" };
  expect(
    await cellsOf(
      parquetOf(
        stamps,
        [new Date(0)],
        noted({ metadata: { timezone: "+05:30" } }),
      ),
    ),
  ).toEqual({ x: "1970-01-01T05:30:00+05:30" });
});

const inTwoMembers = (bytes) =>
  Buffer.concat([gzipSync(bytes.subarray(0, 5)), gzipSync(bytes.subarray(5))]);

it("reads Parquet pages of several gzip members", async () => {
  const options = { codec: "GZIP", compressors: { GZIP: inTwoMembers } };
  expect(
    await cellsOf(parquetOf({ type: "DOUBLE" }, [1, 2.5], options)),
  ).toEqual({ x: "1|2.5" });
});

it("checks gzip and CRCs without Node's zlib too", async () => {
  vi.resetModules();
  vi.doMock("../../../src/runtime/platform.js", () => ({ inNode: false }));
  const { gunzip } = await import("../../../src/io/formats/codecs.js");
  vi.doUnmock("../../../src/runtime/platform.js");
  vi.resetModules();
  const packed = inTwoMembers(Buffer.from("123456789"));
  expect(Buffer.from(gunzip(packed, 9)).toString()).toBe("123456789");
  expect(() => gunzip(flipped(packed, -6), 9)).toThrow("checksum");
});

const LONG = `${Array.from({ length: 39 }, (_, i) => i % 7)},end.!`;

// From the programs zstd and lz4; the second with -BX --content-size.
it.each([
  [zstd, "KLUv/SRT1QAAmDAsMSwyLDMsNCw1LDYsZW5kLiEBAA1pKgHCxXGl", LONG],
  [
    lz4Frame,
    "BCJNGHxAUwAAAAAAAABpGAAAAO8wLDEsMiwzLDQsNSw2LA4ALVBlbmQuISTy7M8AAAAAcUunNQ==",
    LONG,
  ],
  [zstd, "KLUv/QRYGQAAYWJjmQl3rQ==", "abc"],
  [lz4Frame, "BCJNGGRApwMAAIBhYmMAAAAA/1PRMg==", "abc"],
])("checks the checksum of frame %#", (decode, base64, text) => {
  const frame = Buffer.from(base64, "base64");
  expect(Buffer.from(decode(frame)).toString()).toBe(text);
  expect(() => decode(flipped(frame, frame.indexOf(text.slice(0, 3))))).toThrow(
    "checksum",
  );
});

it.each([
  ["split-pyarrow-us.parquet", 5],
  ["naive-pandas-merged.xlsx", 47],
  ["naive-pandas.csv.zip", 5],
])("never misreads %s with a bit flipped in its data", async (name, step) => {
  const bytes = readFileSync(fixture(name));
  const { curves } = await curvesIn(bytes);
  // Parquet's footer has no checksum.
  const end = name.endsWith("parquet")
    ? bytes.length - 8 - bytes.readUInt32LE(bytes.length - 8)
    : bytes.length;
  let refused = 0;
  for (let at = 4; at < end; at += step) {
    const result = await curvesIn(flipped(bytes, at)).catch((error) => error);
    if (result.name === "InputError") refused++;
    else expect(result.curves, `byte ${at}`).toEqual(curves);
  }
  expect(refused).toBeGreaterThan(end / step / 3);
});

const CSV = Buffer.from("t,value\n1,2\n");

it.each([-6, -4])(
  "refuses gzip whose trailer is wrong at byte %i",
  async (at) => {
    await expect(curvesIn(flipped(gzipSync(CSV), at))).rejects.toThrow(
      "damaged",
    );
  },
);

it("opens a zip archive of one data file, and refuses one of several", async () => {
  const finder = zipSync({
    "a.csv": CSV,
    "__MACOSX/._a.csv": CSV,
    ".DS_Store": CSV,
    "README.txt": CSV,
  });
  const { curves } = await curvesIn([file(finder, "ann.csv.zip")]);
  expect(curves).toEqual({ ann: [[1], [2]] });
  await expect(
    curvesIn(zipSync({ "a.csv": CSV, "b.csv": CSV })),
  ).rejects.toThrow(/2 data files.*a\.csv, b\.csv.*Unpack/);
});

it("reads a workbook with prefixes, inline strings and no references", async () => {
  const text = (words) => `<x:c t="inlineStr"><x:is>${words}</x:is></x:c>`;
  const parts = {
    "xl/workbook.xml": `<x:workbook><x:sheet name="a&gt;b" r:id='r1'/></x:workbook>`,
    "xl/_rels/workbook.xml.rels": `<Relationship Id="r1" Target="/xl/one.xml"/>`,
    "xl/styles.xml": `<numFmts><numFmt numFmtId="164" formatCode="0.0 &quot;days&quot;"/></numFmts><cellXfs><xf numFmtId="164"/><xf numFmtId="46"/></cellXfs>`,
    "xl/one.xml": `<x:row>${["id", "age", "slept"].map((name) => text(`<x:t>${name}</x:t>`)).join("")}</x:row>
      <x:row>${text("<x:r><x:t>A&amp;</x:t></x:r><x:r><x:t>&#66;</x:t></x:r><x:rPh><x:t>no</x:t></x:rPh>")}
      <x:c s="0"><x:f>1+1</x:f><x:v>2</x:v></x:c><x:c s="1"><x:v>1.25</x:v></x:c></x:row>`,
  };
  const zip = zipSync(
    Object.fromEntries(
      Object.entries(parts).map(([path, xml]) => [path, Buffer.from(xml)]),
    ),
  );
  expect(await cellsOf(zip)).toEqual({ id: "A&B", age: "2", slept: "30" });
});
