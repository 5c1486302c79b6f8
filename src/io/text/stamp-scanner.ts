/** Reads a time stamp from bytes when only its time of day differs from the last one's. */
import { HOUR, MINUTE } from "../time/stamps.js";

const enum Byte {
  Return = 13,
  Space = 32,
  Quote = 34,
  Plus = 43,
  Minus = 45,
  Point = 46,
  Zero = 48,
  Colon = 58,
  A = 65,
  Z = 90,
  OpenBracket = 91,
  CloseBracket = 93,
}

const isDigit = (byte: number): boolean => (byte - Byte.Zero) >>> 0 < 10;

const isLetter = (byte: number): boolean => byte >= Byte.A;

/** 99 if they are not two digits. */
function twoDigits(bytes: Uint8Array, at: number): number {
  const tens = bytes[at];
  const ones = bytes[at + 1];
  return isDigit(tens) && isDigit(ones)
    ? 10 * tens + ones - 11 * Byte.Zero
    : 99;
}

export class StampScanner {
  /** The last stamp's wall clock and offset, in milliseconds. */
  wall = NaN;
  offset = NaN;
  /** What came before the hour in the last stamp that was read in full. */
  private start = 0;
  private length = -1;
  private midnight = NaN;
  /** What followed its offset, such as " [Europe/London]". */
  private nameStart = 0;
  private nameLength = 0;

  forget(): void {
    this.length = -1;
  }

  learn(bytes: Uint8Array, start: number, end: number, midnight: number): void {
    const cell = bytes.subarray(start, end);
    const colon = cell.indexOf(Byte.Colon);
    let length = colon;
    while (length > 0 && isDigit(cell[length - 1])) length--;
    // In 05FEB24:13:30, the first colon follows the year.
    if (isLetter(cell[length - 1]) && isLetter(cell[length - 2]))
      length = colon + 1;
    // A negative time counts backwards.
    if (cell[length - 1] === Byte.Minus) length = -1;
    Object.assign(this, { start, length, midnight });
    const open = cell.indexOf(Byte.OpenBracket);
    const from = cell[open - 1] === Byte.Space ? open - 1 : open;
    this.nameStart = start + from;
    this.nameLength = open < 0 ? 0 : cell.indexOf(Byte.CloseBracket) + 1 - from;
  }

  /** The position after HH:MM[:SS[.fff]][Z|+HH[:]MM], or -1 for anything else. */
  scan(bytes: Uint8Array, at: number): number {
    const { start, length } = this;
    if (length < 0) return -1;
    for (let i = 0; i < length; i++)
      if (bytes[at + i] !== bytes[start + i]) return -1;
    at += length;
    const hours = twoDigits(bytes, at);
    const minutes = twoDigits(bytes, at + 3);
    if (hours > 23 || minutes > 59 || bytes[at + 2] !== Byte.Colon) return -1;
    let time = hours * HOUR + minutes * MINUTE;
    at += 5;
    if (bytes[at] === Byte.Colon) {
      const seconds = twoDigits(bytes, at + 1);
      if (seconds > 59) return -1;
      time += 1000 * seconds;
      at += 3;
      if (bytes[at] === Byte.Point) {
        let fraction = 0;
        let scale = 1;
        for (; isDigit(bytes[++at]); scale *= 10)
          fraction = 10 * fraction + bytes[at] - Byte.Zero;
        if (scale === 1 || scale > 1e15) return -1;
        time += 1000 * (fraction / scale);
      }
    }
    this.wall = this.midnight + time;
    this.offset = NaN;
    const mark = bytes[at];
    if (mark === Byte.Z) {
      this.offset = 0;
      at++;
    } else if (mark === Byte.Plus || mark === Byte.Minus) {
      const zoneHours = twoDigits(bytes, at + 1);
      at += bytes[at + 3] === Byte.Colon ? 4 : 3;
      const zoneMinutes = twoDigits(bytes, at);
      if (zoneHours > 23 || zoneMinutes > 59) return -1;
      this.offset =
        (mark === Byte.Plus ? 1 : -1) *
        (zoneHours * HOUR + zoneMinutes * MINUTE);
      at += 2;
      // The zone's name, if it is the last stamp's.
      const { nameStart, nameLength } = this;
      for (let i = 0; i < nameLength; i++)
        if (bytes[at++] !== bytes[nameStart + i]) return -1;
    }
    if (length > 0 && bytes[start] === Byte.Quote && bytes[at++] !== Byte.Quote)
      return -1;
    return bytes[at] === Byte.Return ? at + 1 : at;
  }
}
