/** The part of an SPSS file before its rows (GNU PSPP's manual, "System File Format"). */
import type { Cursor } from "./cursor.js";

/** Rows are made of slots of this many bytes: one for a number, and as many as a text needs. */
export const SLOT = 8;

/** Text stays in bytes here, since the file states its encoding last. */
export interface SpssVariable {
  shortName: Uint8Array;
  label: Uint8Array;
  /** Of a text, in bytes. 0 for a number. */
  width: number;
  slot: number;
  /** The kind of display format, which alone tells dates. */
  format: number;
  missingRange: Uint8Array[];
  missingValues: Uint8Array[];
  valueLabels: [value: Uint8Array, label: Uint8Array][];
}

export interface Dictionary {
  /** 0 for none, 1 for byte codes, and 2 for byte codes under zlib. */
  compression: number;
  /** A byte code less this is a number. */
  bias: number;
  /** -1 if the writer did not know. */
  rowCount: number;
  slots: number;
  variables: SpssVariable[];
  /** Further records, by their subtype. */
  extensions: Map<number, Cursor>;
}

const RECORDS = {
  variable: 2,
  valueLabels: 3,
  labelled: 4,
  document: 6,
  extension: 7,
  end: 999,
};

function takePadded(
  cursor: Cursor,
  length: number,
  unit: number,
  before = 0,
): Uint8Array {
  const padded = unit * Math.ceil((length + before) / unit) - before;
  return cursor.take(padded).subarray(0, length);
}

function readVariable(cursor: Cursor, slot: number): SpssVariable {
  const [width, hasLabel, missingKind, printFormat] = cursor.repeat(5, () =>
    cursor.int32(),
  );
  const shortName = cursor.take(8);
  const label = takePadded(cursor, hasLabel ? cursor.unsigned(4) : 0, 4);
  // A negative count says that the first two values are the ends of a range.
  const missingValues = cursor.repeat(Math.abs(missingKind), () =>
    cursor.take(SLOT),
  );
  const missingRange = missingValues.splice(0, missingKind < 0 ? 2 : 0);
  const format = (printFormat >> 16) & 255;
  return {
    shortName,
    label,
    width,
    slot,
    format,
    missingRange,
    missingValues,
    valueLabels: [],
  };
}

function readValueLabels(cursor: Cursor, bySlot: SpssVariable[]): void {
  const labels = cursor.repeat(
    cursor.unsigned(4),
    (): [Uint8Array, Uint8Array] => [
      cursor.take(SLOT),
      takePadded(cursor, cursor.unsigned(1), SLOT, 1),
    ],
  );
  if (cursor.int32() !== RECORDS.labelled)
    throw new Error("value labels belong to no variable");
  for (const place of cursor.repeat(cursor.unsigned(4), () => cursor.int32())) {
    if (!bySlot[place - 1])
      throw new Error("value labels belong to no variable");
    bySlot[place - 1].valueLabels = labels;
  }
}

/** Each further slot of a text has a record of its own, of width -1. */
function withoutContinuations(bySlot: SpssVariable[]): SpssVariable[] {
  const variables = bySlot.filter(({ width }) => width >= 0);
  const isWhole = variables.every(
    ({ slot, width }, k) =>
      slot + Math.max(1, Math.ceil(width / SLOT)) ===
      (variables[k + 1]?.slot ?? bySlot.length),
  );
  if (variables.length === 0 || !isWhole)
    throw new Error("its variables do not fill a row");
  return variables;
}

export function readDictionary(cursor: Cursor): Dictionary {
  // The mark and the writer's name. Then comes a 2 or 3, which shows the byte order.
  cursor.take(64);
  cursor.isLittleEndian = cursor.take(4)[0] !== 0;
  const [, compression, , rowCount] = cursor.repeat(4, () => cursor.int32());
  const bias = cursor.float64();
  // Date, time and label of the file.
  cursor.take(84);
  const bySlot: SpssVariable[] = [];
  const extensions: Dictionary["extensions"] = new Map();
  for (let kind; (kind = cursor.int32()) !== RECORDS.end;) {
    if (kind === RECORDS.variable)
      bySlot.push(readVariable(cursor, bySlot.length));
    else if (kind === RECORDS.valueLabels) readValueLabels(cursor, bySlot);
    else if (kind === RECORDS.document) cursor.take(80 * cursor.unsigned(4));
    else if (kind === RECORDS.extension)
      extensions.set(
        cursor.int32(),
        cursor.part(cursor.unsigned(4) * cursor.unsigned(4)),
      );
    else throw new Error(`a record has the unknown type ${kind}`);
  }
  cursor.take(4);
  const variables = withoutContinuations(bySlot);
  return {
    compression,
    bias,
    rowCount,
    slots: bySlot.length,
    variables,
    extensions,
  };
}
