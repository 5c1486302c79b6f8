/** The cells of a Stata file's variables. */
import { clockText } from "../time/durations.js";
import { DAY } from "../time/units.js";
import { type Cursor, rawText } from "./cursor.js";
import type { Code, Decode, LabelledVariable } from "./labelled.js";
import type { StataHeader, StataVariable } from "./stata-header.js";

const STATA_EPOCH = Date.UTC(1960, 0, 1);

/** Each type keeps its highest values for the missing codes ., .a, ... .z. */
const NUMBERS = {
  byte: { get: "getInt8", missingFrom: 101 },
  int: { get: "getInt16", missingFrom: 32_741 },
  long: { get: "getInt32", missingFrom: 2_147_483_621 },
  float: { get: "getFloat32", missingFrom: 2 ** 127 },
  double: { get: "getFloat64", missingFrom: 2 ** 1023 },
} as const;

export interface Contents extends StataHeader {
  rows: Cursor;
  decode: Decode;
  /** By "variable row" of their first use. */
  longStrings: Map<string, string>;
  labelTables: Map<string, Map<Code, string>>;
}

function textsOf(
  contents: Contents,
  { storage, offset, width }: StataVariable,
): string[] {
  const { rows, rowCount, rowBytes, version, decode, longStrings } = contents;
  // A long string's eight bytes are shared between its variable and its row.
  const longString = (
    place: Uint8Array,
    variableBytes: number,
  ): string | undefined => {
    const cursor = rows.over(place);
    return longStrings.get(
      `${cursor.unsigned(variableBytes)} ${cursor.unsigned(8 - variableBytes)}`,
    );
  };
  return Array.from({ length: rowCount }, (_, row) => {
    rows.at = row * rowBytes + offset;
    const cell = rows.take(width);
    if (storage === "text") return decode(cell);
    // Format 119 gives the variable 3 bytes, but haven writes 2, as in format 118.
    const text =
      (version === 119 ? longString(cell, 3) : undefined) ??
      longString(cell, version === 117 ? 4 : 2);
    if (text === undefined) throw new Error("a long string is missing");
    return text;
  });
}

function numbersOf(
  { rows, rowCount, rowBytes }: Contents,
  storage: keyof typeof NUMBERS,
  offset: number,
): Float64Array {
  const { get, missingFrom } = NUMBERS[storage];
  return new Float64Array(rowCount).map((_, row) => {
    const number = rows.view[get](row * rowBytes + offset, rows.isLittleEndian);
    return number < missingFrom ? number : NaN;
  });
}

export function toLabelled(
  contents: Contents,
  variable: StataVariable,
): LabelledVariable {
  const { decode, labelTables } = contents;
  const { storage, offset } = variable;
  const named = {
    name: decode(variable.name),
    label: decode(variable.label),
    isDate: false,
  };
  if (storage === "text")
    return { ...named, cells: () => textsOf(contents, variable) };
  if (storage === "strL") {
    // Now, so that a broken reference is reported as damage.
    const texts = textsOf(contents, variable);
    return { ...named, cells: () => texts };
  }
  const cells = (): Float64Array => numbersOf(contents, storage, offset);
  // Only the display format says that a number counts days (%td) or milliseconds (%tc).
  const format = rawText(variable.format);
  const unit = /^%-?t?d/.test(format) ? DAY : /^%-?t[cC]/.test(format) ? 1 : 0;
  if (unit === 0)
    return {
      ...named,
      cells,
      valueLabels: labelTables.get(decode(variable.labelTable)),
    };
  // A format that shows no date, on numbers within the first year, is a time or a duration.
  if (
    unit === 1 &&
    /^%-?t[cC][HhMSs:.aAmp_]+$/.test(format) &&
    !cells().some((count) => Math.abs(count) > 366 * DAY)
  )
    return { ...named, cells: () => Array.from(cells(), clockText) };
  return {
    ...named,
    isDate: true,
    cells: () => cells().map((count) => STATA_EPOCH + Math.round(count * unit)),
  };
}
