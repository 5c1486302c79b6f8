/** Stata's .dta files: rows, long strings and value labels. */
import { damaged, wholeOf } from "../bytes.js";
import type { Columns } from "../columns.js";
import { LIMITS, type ReadOptions } from "../options.js";
import type { Bytes } from "../source.js";
import { Cursor } from "./cursor.js";
import {
  type Code,
  type Decode,
  labelledColumns,
  type LabelledVariable,
  textDecoder,
} from "./labelled.js";
import { type Contents, toLabelled } from "./stata-cells.js";
import {
  expectMark,
  inTags,
  nameBytes,
  passes,
  readStataHeader,
  TAGGED,
  UNICODE,
} from "./stata-header.js";

function readLongStrings(
  cursor: Cursor,
  version: number,
  decode: Decode,
): Map<string, string> {
  const strings = new Map([["0 0", ""]]);
  while (passes(cursor, "GSO")) {
    const place = `${cursor.unsigned(4)} ${cursor.unsigned(version >= UNICODE ? 8 : 4)}`;
    // Whether it is text or binary.
    cursor.take(1);
    strings.set(place, decode(cursor.take(cursor.unsigned(4))));
  }
  return strings;
}

function readLabelTable(
  cursor: Cursor,
  version: number,
  decode: Decode,
): [string, Map<Code, string>] {
  const length = cursor.unsigned(4);
  const name = decode(cursor.take(nameBytes(version)));
  cursor.take(3);
  const table = cursor.part(length);
  const [count, textBytes] = [table.unsigned(4), table.unsigned(4)];
  const starts = table.repeat(count, () => table.unsigned(4));
  const codes = table.repeat(count, () => table.int32());
  const text = table.take(textBytes);
  return [
    name,
    new Map(codes.map((code, k) => [code, decode(text.subarray(starts[k]))])),
  ];
}

function readContents(
  source: string,
  cursor: Cursor,
  options: ReadOptions,
): Contents {
  const header = readStataHeader(source, cursor);
  const { version, rowCount, rowBytes } = header;
  const decode = textDecoder(
    source,
    version >= UNICODE ? "utf-8" : undefined,
    options,
  );
  const readRows = (): Cursor => cursor.part(rowCount * rowBytes);
  const labelTables: Contents["labelTables"] = new Map();
  const addLabels = (): unknown =>
    labelTables.set(...readLabelTable(cursor, version, decode));
  if (version < TAGGED) {
    const rows = readRows();
    while (cursor.left > 0) addLabels();
    return { ...header, rows, decode, longStrings: new Map(), labelTables };
  }
  const rows = inTags(cursor, "data", readRows);
  const longStrings = inTags(cursor, "strls", () =>
    readLongStrings(cursor, version, decode),
  );
  expectMark(cursor, "<value_labels>");
  while (!passes(cursor, "</value_labels>")) inTags(cursor, "lbl", addLabels);
  expectMark(cursor, "</stata_dta>");
  return { ...header, rows, decode, longStrings, labelTables };
}

export async function openStata(
  file: Bytes,
  options: ReadOptions,
): Promise<Columns> {
  const cursor = new Cursor(await wholeOf(file, LIMITS.binaryBytes));
  let variables: LabelledVariable[];
  try {
    const contents = readContents(file.name, cursor, options);
    variables = contents.variables.map((x) => toLabelled(contents, x));
  } catch (error) {
    throw damaged(file.name, "a Stata file", error);
  }
  return labelledColumns(file.name, variables, options);
}
