/** Columns lined up with runs of spaces or tabs, rewritten with one tab between cells. */
import { joinBytes } from "../bytes.js";
import { LIMITS } from "../options.js";
import type { Bytes } from "../source.js";

const enum Byte {
  Tab = 9,
  LineFeed = 10,
  Return = 13,
  Space = 32,
  Quote = 34,
  Colon = 58,
}

/** With "stamps", the space within `2024-01-13 23:30` parts no cells. */
export type Alignment = "words" | "stamps";

/** Why a row has too few or too many cells, and the way out. */
export function whyUneven(isShort: boolean): string {
  return isShort
    ? "a cell is blank or missing, and among columns lined up with spaces it is not known which. Write NA in it, or save the table as CSV"
    : "there are too many cells for columns lined up with spaces. Put quotes around text that has spaces, or save the table as CSV";
}

const isBlank = (byte: number): boolean =>
  byte === Byte.Space || byte === Byte.Tab || byte === Byte.Return;

/** Whether the space at `at` lies between a date and a time of day. */
function isInStamp(bytes: Uint8Array, at: number): boolean {
  if (bytes[at + 2] !== Byte.Colon && bytes[at + 3] !== Byte.Colon)
    return false;
  const before = bytes.subarray(Math.max(0, at - 11), at);
  return /\d[-/.]\w+[-/.]\d+$/.test(String.fromCharCode(...before));
}

/** `bytes` holds whole lines. */
export function tabbed(bytes: Uint8Array, alignment: Alignment): Uint8Array {
  const out = new Uint8Array(bytes.length);
  let [length, lineStart] = [0, 0];
  let [isQuoted, mayQuote, isAfterGap] = [false, true, false];
  for (let at = 0; at < bytes.length; at++) {
    const byte = bytes[at];
    if (byte === Byte.LineFeed) {
      lineStart = length + 1;
      isQuoted = isAfterGap = false;
      mayQuote = true;
    } else if (isBlank(byte) && !isQuoted) {
      if (alignment === "words" || isAfterGap || !isInStamp(bytes, at)) {
        isAfterGap = mayQuote = true;
        continue;
      }
    } else {
      if (isAfterGap && length > lineStart) out[length++] = Byte.Tab;
      isAfterGap = false;
      // A quote opens only at the start of a cell, or as the second of a pair.
      if (byte === Byte.Quote && (isQuoted || mayQuote)) isQuoted = !isQuoted;
      else if (!isQuoted) mayQuote = false;
    }
    out[length++] = byte;
  }
  return out.subarray(0, length);
}

export function tabbedFile(file: Bytes, alignment: Alignment): Bytes {
  async function* chunks(): AsyncIterable<Uint8Array> {
    let rest: Uint8Array = new Uint8Array();
    for await (const chunk of file.chunks()) {
      const bytes = joinBytes([rest, chunk]);
      // A line past the limit is handed on, to be refused.
      const end =
        rest.length > LIMITS.rowBytes
          ? bytes.length
          : bytes.lastIndexOf(Byte.LineFeed) + 1;
      rest = Uint8Array.from(bytes.subarray(end));
      yield tabbed(bytes.subarray(0, end), alignment);
    }
    yield tabbed(rest, alignment);
  }
  return { name: file.name, size: file.size, chunks };
}
