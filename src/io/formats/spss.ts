/** SPSS's .sav and .zsav files. */
import { damaged, joinBytes, wholeOf } from "../bytes.js";
import type { Columns } from "../columns.js";
import { LIMITS, type ReadOptions } from "../options.js";
import type { Bytes } from "../source.js";
import { Cursor } from "./cursor.js";
import {
  type Decode,
  labelledColumns,
  type LabelledVariable,
  textDecoder,
} from "./labelled.js";
import { readDictionary, SLOT } from "./spss-dictionary.js";
import {
  encodingOf,
  type WholeVariable,
  wholeVariables,
} from "./spss-extensions.js";
import { readRows, SYSTEM_MISSING } from "./spss-rows.js";
import { timeOfDay } from "./xpt-cells.js";

/** Dates count seconds from the eve of the Gregorian calendar. */
const SPSS_EPOCH = Date.UTC(1582, 9, 14);
/** DATE, DATETIME, ADATE, JDATE, MOYR, QYR, WKYR, EDATE, SDATE and YMDHMS. */
const DATE_FORMATS = [20, 22, 23, 24, 28, 29, 30, 38, 39, 41];
/** TIME, DTIME and MTIME. */
const TIME_FORMATS = [21, 25, 40];

interface Contents {
  rows: Cursor;
  rowBytes: number;
  decode: Decode;
}

type Values = Omit<LabelledVariable, "name" | "label">;

function textValues(
  { rows, rowBytes, decode }: Contents,
  { segments, width, missingValues, valueLabels }: WholeVariable,
): Values {
  const missing = missingValues.map(decode);
  const textAt = (row: number): string => {
    const parts = segments.map((segment) => {
      rows.at = row * rowBytes + segment.slot * SLOT;
      return rows.take(segment.width);
    });
    const text = decode(joinBytes(parts).subarray(0, width));
    return missing.includes(text) ? "" : text;
  };
  return {
    isDate: false,
    valueLabels: new Map(
      valueLabels.map(([value, label]) => [decode(value), decode(label)]),
    ),
    cells: () =>
      Array.from({ length: rows.bytes.length / rowBytes }, (_, row) =>
        textAt(row),
      ),
  };
}

function numberValues(
  { rows, rowBytes, decode }: Contents,
  variable: WholeVariable,
): Values {
  const numberIn = (bytes: Uint8Array): number => rows.over(bytes).float64();
  const missing = [SYSTEM_MISSING, ...variable.missingValues.map(numberIn)];
  const [low, high] = variable.missingRange.map(numberIn);
  const cells = (): Float64Array =>
    new Float64Array(rows.bytes.length / rowBytes).map((_, row) => {
      const x = rows.view.getFloat64(
        row * rowBytes + variable.slot * SLOT,
        rows.isLittleEndian,
      );
      return missing.includes(x) || (x >= low && x <= high) ? NaN : x;
    });
  if (DATE_FORMATS.includes(variable.format))
    return {
      isDate: true,
      cells: () =>
        cells().map((seconds) => SPSS_EPOCH + Math.round(1000 * seconds)),
    };
  if (TIME_FORMATS.includes(variable.format))
    return { isDate: false, cells: () => Array.from(cells(), timeOfDay) };
  const valueLabels = new Map(
    variable.valueLabels.map(([value, label]) => [
      numberIn(value),
      decode(label),
    ]),
  );
  return { isDate: false, valueLabels, cells };
}

async function readVariables(
  source: string,
  cursor: Cursor,
  options: ReadOptions,
): Promise<LabelledVariable[]> {
  const dictionary = readDictionary(cursor);
  const decode = textDecoder(source, encodingOf(dictionary), options);
  const rows = await readRows(source, cursor, dictionary);
  const contents = { rows, rowBytes: dictionary.slots * SLOT, decode };
  return wholeVariables(dictionary, decode).map((variable) => ({
    name: variable.name,
    label: decode(variable.label),
    ...(variable.width > 0 ? textValues : numberValues)(contents, variable),
  }));
}

export async function openSpss(
  file: Bytes,
  options: ReadOptions,
): Promise<Columns> {
  const cursor = new Cursor(await wholeOf(file, LIMITS.binaryBytes));
  const variables = await readVariables(file.name, cursor, options).catch(
    (error) => {
      throw damaged(file.name, "an SPSS file", error);
    },
  );
  return labelledColumns(file.name, variables, options);
}
