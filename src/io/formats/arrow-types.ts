/** How each of Arrow's types is read. */
import { DataType, type Field, IntervalUnit, Type } from "apache-arrow";
import { decodeText } from "../text/cells.js";
import {
  type ColumnType,
  counted,
  decimalOf,
  intervalOf,
  isCoded,
  unreadableType,
  zoneOf,
} from "./column-types.js";

/** In the order of Arrow's TimeUnit. */
export const ARROW_UNITS = ["s", "ms", "us", "ns"] as const;

const PLAIN = [
  Type.Null,
  Type.Bool,
  Type.Int,
  Type.Float,
  Type.Utf8,
  Type.LargeUtf8,
  Type.Utf8View,
];
const BINARY = [
  Type.Binary,
  Type.LargeBinary,
  Type.BinaryView,
  Type.FixedSizeBinary,
];

/** Two's complement, from 32-bit words with the lowest first. */
function signed(words: Uint32Array | Int32Array): bigint {
  let bits = 0n;
  for (let k = words.length - 1; k >= 0; k--)
    bits = (bits << 32n) | BigInt(words[k] >>> 0);
  return BigInt.asIntN(32 * words.length, bits);
}

const INTERVALS: Record<IntervalUnit, (parts: Int32Array) => unknown> = {
  [IntervalUnit.YEAR_MONTH]: ([years, months]) =>
    intervalOf(12 * years + months, 0, 0),
  [IntervalUnit.DAY_TIME]: ([days, milliseconds]) =>
    intervalOf(0, days, milliseconds),
  [IntervalUnit.MONTH_DAY_NANO]: (parts) =>
    intervalOf(parts[0], parts[1], Number(signed(parts.subarray(2))) / 1e6),
};

/** Text if it is any, and otherwise digits that keep different cells apart. */
function fromBinary(bytes: Uint8Array): string {
  let isText = bytes.every((byte) => byte >= 32);
  const text = decodeText(bytes, () => (isText = false));
  return isText
    ? text
    : `#${Array.from(bytes, (byte) => byte.toString(16).padStart(2, "0")).join("")}`;
}

export function valueType({ type }: Field): DataType {
  return DataType.isDictionary(type) ? type.dictionary : type;
}

export function arrowType(field: Field): ColumnType {
  const type = valueType(field);
  const extension = field.metadata.get("ARROW:extension:name");
  if (isCoded(extension)) return unreadableType(extension!);
  // The library gives timestamps and dates in milliseconds, and the rest as stored.
  if (DataType.isTimestamp(type))
    return type.timezone
      ? { kind: "instant", zone: zoneOf(type.timezone) }
      : { kind: "wall" };
  if (DataType.isDate(type)) return { kind: "wall" };
  if (DataType.isTime(type)) return counted("time", ARROW_UNITS[type.unit]);
  if (DataType.isDuration(type))
    return counted("duration", ARROW_UNITS[type.unit]);
  if (DataType.isInterval(type))
    return { kind: "duration", convert: INTERVALS[type.unit] };
  if (DataType.isDecimal(type)) {
    const { scale } = type;
    return { convert: (words: Uint32Array) => decimalOf(signed(words), scale) };
  }
  if (BINARY.includes(type.typeId)) return { convert: fromBinary };
  return PLAIN.includes(type.typeId) ? {} : unreadableType(Type[type.typeId]);
}
