/** One column of some rows of a SAS transport file. */
import { clockText } from "../time/durations.js";
import { DAY } from "../time/stamps.js";
import { textAt, type Variable } from "./xpt-header.js";

/** SAS counts days and seconds from the start of 1960. */
const SAS_EPOCH = Date.UTC(1960, 0, 1);

/**
 * An IBM float is ±fraction × 16^(exponent − 64): a byte for the sign and the
 * exponent, then 56 bits of fraction. This is the last bit's worth, by that byte.
 */
const LAST_BIT = Float64Array.from(
  { length: 256 },
  (_, byte) => (byte < 128 ? 1 : -1) * 2 ** (4 * ((byte % 128) - 64) - 56),
);

/** With no fraction, these first bytes are the missing values ., ._ and .A to .Z. */
const WITHOUT_FRACTION = Float64Array.from({ length: 256 }, (_, byte) =>
  /[._A-Z]/.test(String.fromCharCode(byte)) ? NaN : 0,
);

function numbersAt(
  rows: Uint8Array,
  rowBytes: number,
  { offset, length }: Variable,
): Float64Array {
  const numbers = new Float64Array(rows.length / rowBytes);
  // Eight bytes are read, and a short number's neighbour is then masked out.
  const view = new DataView(rows.buffer, rows.byteOffset, rows.length + 8);
  const maskOf = (bytes: number): number =>
    bytes <= 0 ? 0 : -1 << (8 * Math.max(0, 4 - bytes));
  const [highMask, lowMask] = [maskOf(length) & 0xffffff, maskOf(length - 4)];
  for (let row = 0, at = offset; row < numbers.length; row++, at += rowBytes) {
    const high = view.getInt32(at);
    const low = (view.getInt32(at + 4) & lowMask) >>> 0;
    const fraction = (high & highMask) * 2 ** 32 + low;
    numbers[row] =
      fraction === 0
        ? WITHOUT_FRACTION[high >>> 24]
        : fraction * LAST_BIT[high >>> 24];
  }
  return numbers;
}

/** A cell like the one above it is not decoded again. */
function textsAt(
  rows: Uint8Array,
  rowBytes: number,
  { offset, length }: Variable,
): string[] {
  const texts = new Array<string>(rows.length / rowBytes);
  let text = "";
  for (let row = 0, at = offset; row < texts.length; row++, at += rowBytes) {
    let same = 0;
    if (row > 0)
      while (same < length && rows[at + same] === rows[at + same - rowBytes])
        same++;
    if (same < length) text = textAt(rows, at, length).normalize();
    texts[row] = text;
  }
  return texts;
}

export function timeOfDay(seconds: number): string {
  return clockText(1000 * seconds);
}

/** Dates become milliseconds since 1970. The buffer goes on for 8 bytes past `rows`. */
export function cellsAt(
  rows: Uint8Array,
  rowBytes: number,
  variable: Variable,
): ArrayLike<unknown> {
  const { kind } = variable;
  if (kind === "text") return textsAt(rows, rowBytes, variable);
  const numbers = numbersAt(rows, rowBytes, variable);
  if (kind === "number") return numbers;
  if (kind === "time") return Array.from(numbers, timeOfDay);
  const unit = kind === "date" ? DAY : 1000;
  return numbers.map((count) => SAS_EPOCH + Math.round(count * unit));
}
