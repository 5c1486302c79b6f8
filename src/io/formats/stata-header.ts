/** The part of a Stata file before its rows, in formats 113 to 115 and 117 to 119 (Stata's `help dta`). */
import { InputError } from "../../data/errors.js";
import { type Cursor, rawText } from "./cursor.js";

export type Storage =
  "byte" | "int" | "long" | "float" | "double" | "text" | "strL";

export interface StataVariable {
  storage: Storage;
  /** Its bytes within a row. */
  offset: number;
  width: number;
  name: Uint8Array;
  format: Uint8Array;
  /** The name of its table of value labels. */
  labelTable: Uint8Array;
  label: Uint8Array;
}

export interface StataHeader {
  version: number;
  rowCount: number;
  rowBytes: number;
  variables: StataVariable[];
}

/** From this format on, sections stand between tags. */
export const TAGGED = 117;
/** From this one on, text is UTF-8 and fields are wider. */
export const UNICODE = 118;

const NUMBERS: [Storage, number][] = [
  ["byte", 1],
  ["int", 2],
  ["long", 4],
  ["float", 4],
  ["double", 8],
];

export const nameBytes = (version: number): number =>
  version >= UNICODE ? 129 : 33;

/** Passes the mark, if it comes next. */
export function passes(cursor: Cursor, mark: string): boolean {
  const isNext =
    rawText(cursor.bytes.subarray(cursor.at, cursor.at + mark.length)) === mark;
  if (isNext) cursor.take(mark.length);
  return isNext;
}

export function expectMark(cursor: Cursor, mark: string): void {
  if (!passes(cursor, mark)) throw new Error(`${mark} is missing`);
}

export function inTags<Content>(
  cursor: Cursor,
  tag: string,
  read: () => Content,
): Content {
  expectMark(cursor, `<${tag}>`);
  const content = read();
  expectMark(cursor, `</${tag}>`);
  return content;
}

/** Low codes are the widths of text. The numbers' codes rise from 251, or in tagged files fall from 65530. */
function storageOf(code: number, version: number): [Storage, number] {
  const isTagged = version >= TAGGED;
  if (code >= 1 && code <= (isTagged ? 2045 : 244)) return ["text", code];
  if (code === 32768) return ["strL", 8];
  const number = NUMBERS[isTagged ? 65530 - code : code - 251];
  if (!number) throw new Error(`a variable has the unknown type ${code}`);
  return number;
}

function readVariables(
  cursor: Cursor,
  version: number,
  count: number,
): Omit<StataHeader, "rowCount"> {
  const section = <Content>(tag: string, read: () => Content): Content =>
    version >= TAGGED ? inTags(cursor, tag, read) : read();
  const fields = (tag: string, width: number): Uint8Array[] =>
    section(tag, () => cursor.repeat(count, () => cursor.take(width)));
  const types = fields("variable_types", version >= TAGGED ? 2 : 1);
  const names = fields("varnames", nameBytes(version));
  section("sortlist", () =>
    cursor.take((count + 1) * (version === 119 ? 4 : 2)),
  );
  const formats = fields(
    "formats",
    version === 113 ? 12 : version >= UNICODE ? 57 : 49,
  );
  const labelTables = fields("value_label_names", nameBytes(version));
  const labels = fields("variable_labels", version >= UNICODE ? 321 : 81);
  let rowBytes = 0;
  const variables = types.map((type, k): StataVariable => {
    const [storage, width] = storageOf(
      cursor.over(type).unsigned(type.length),
      version,
    );
    const offset = rowBytes;
    rowBytes += width;
    return {
      storage,
      offset,
      width,
      name: names[k],
      format: formats[k],
      labelTable: labelTables[k],
      label: labels[k],
    };
  });
  if (count === 0) throw new Error("it has no variables");
  return { version, rowBytes, variables };
}

function checkVersion(source: string, version: number): number {
  if ([113, 114, 115, 117, 118, 119].includes(version)) return version;
  if (!(version > 100)) throw new Error("it states no format");
  throw new InputError(
    `${source} is a Stata file of format ${version}, which cannot be read. In Stata, write it again with "saveold, version(14)" or "export delimited".`,
  );
}

function readPlainHeader(source: string, cursor: Cursor): StataHeader {
  const [version, order] = cursor.take(4);
  checkVersion(source, version);
  cursor.isLittleEndian = order === 2;
  const [count, rowCount] = [cursor.unsigned(2), cursor.unsigned(4)];
  // The data set's label and time stamp.
  cursor.take(81 + 18);
  const header = { rowCount, ...readVariables(cursor, version, count) };
  // Notes and the like, up to one of kind 0.
  for (let kind = 1; kind !== 0; cursor.take(cursor.unsigned(4)))
    kind = cursor.unsigned(1);
  return header;
}

export function readStataHeader(source: string, cursor: Cursor): StataHeader {
  if (!passes(cursor, "<stata_dta><header>"))
    return readPlainHeader(source, cursor);
  const word = (tag: string): string =>
    rawText(inTags(cursor, tag, () => cursor.take(3)));
  const version = checkVersion(source, Number(word("release")));
  cursor.isLittleEndian = word("byteorder") === "LSF";
  const count = inTags(cursor, "K", () =>
    cursor.unsigned(version === 119 ? 4 : 2),
  );
  const rowCount = inTags(cursor, "N", () =>
    cursor.unsigned(version >= UNICODE ? 8 : 4),
  );
  const skipSized = (tag: string, sizeBytes: number): unknown =>
    inTags(cursor, tag, () => cursor.take(cursor.unsigned(sizeBytes)));
  skipSized("label", version >= UNICODE ? 2 : 1);
  skipSized("timestamp", 1);
  expectMark(cursor, "</header>");
  inTags(cursor, "map", () => cursor.take(14 * 8));
  const header = { rowCount, ...readVariables(cursor, version, count) };
  expectMark(cursor, "<characteristics>");
  while (!passes(cursor, "</characteristics>")) skipSized("ch", 4);
  return header;
}
