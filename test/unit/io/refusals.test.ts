import { randomBytes } from "node:crypto";
import { gzipSync } from "node:zlib";
import { zipSync } from "fflate";
import { expect, it } from "vitest";
import { curvesIn, file } from "../../support/files.js";

const ROWS = "id,t,value\na,0,1\n";
const packed = gzipSync(
  ROWS + Array.from({ length: 5000 }, (_, t) => `a,${t},1\n`).join(""),
);

function oversizedWorkbook() {
  const zip = Buffer.from(
    zipSync({ "xl/workbook.xml": Uint8Array.from(randomBytes(2 ** 20)) }),
  );
  zip.writeUInt32LE(2 ** 29, zip.indexOf("PK\x01\x02") + 24);
  return zip;
}

it.each([
  ["an empty file", () => "", "is empty"],
  ["a header alone", () => "id,t,value\n", "no rows"],
  ["no header", () => "1,0,5\n1,1,6\n", "no header"],
  ["a column twice", () => "t,value,value\n0,1,2\n", "two columns"],
  ["a cut row", () => `${ROWS}a,1`, "line 3, column 3"],
  ["a long row", () => `${ROWS}a,1,2\na,2,3,4\n`, "line 4"],
  ["an open quote", () => `${ROWS}"a,1,2\n`, "never closed"],
  ["an infinite value", () => `${ROWS}a,1,1e999\n`, "not a number"],
  ["cut gzip", () => packed.subarray(0, 4000), "truncated"],
  ["cut JSON", () => '[{"t": 1, "value"', "truncated"],
  [
    "cut UTF-16",
    () => Buffer.from(`\ufeff${ROWS}`, "utf16le").subarray(0, -1),
    "truncated",
  ],
  [
    "an image",
    () => Buffer.from("89504e470d0a1a0a0000000d49484452", "hex"),
    "binary",
  ],
  ["an old workbook", () => Buffer.from("d0cf11e0a1b11ae1", "hex"), ".xlsx"],
  ["a first line past the limit", () => "x".repeat(18e6), "16 MB"],
  [
    "a later line past the limit",
    () => ROWS + "a,1,2\n".repeat(9) + "x".repeat(18e6),
    "16 MB",
  ],
  ["too many columns", () => `${"x,".repeat(200_000)}x\n`, "100000 columns"],
  [
    "gzip past the limit",
    () => Buffer.concat([packed.subarray(0, -4), Buffer.from([0, 0, 0, 64])]),
    "decompressed size",
  ],
  ["a workbook past the limit", oversizedWorkbook, "decompressed size"],
])("refuses %s", async (_, content, problem) => {
  const error = await curvesIn(file(content())).catch((error) => error);
  expect(error.name).toBe("InputError");
  expect(error.message).toContain("in.csv");
  expect(error.message).toContain(problem);
});
