/** Splits CSV bytes into columns, making no string for a plain number or a repeated id. */
import { type Batch, cellError, type Runs, type Selection } from "../rows.js";
import { readStamp, whyNoStamp } from "../time/stamps.js";
import { whyUneven } from "./aligned.js";
import { decodeCell, endOfCell } from "./cells.js";
import { longDecimal, POWERS_OF_TEN } from "./long-decimal.js";
import { type Notation, readNumber, whyNoNumber } from "./numbers.js";

import { StampScanner } from "./stamp-scanner.js";
import {
  type Evidence,
  isInDoubt,
  Sign,
  signOf,
  weighMarked,
  weighWhole,
} from "./thousands.js";

const enum Byte {
  LineFeed = 10,
  Return = 13,
  EndOfFile = 26,
  Space = 32,
  Quote = 34,
  Minus = 45,
  Zero = 48,
}

/** All that a scanner needs; plain data, so that a thread can be sent it. */
export interface Layout extends Selection {
  source: string;
  names: string[];
  separator: number;
  isAligned?: boolean;
  notation: Notation;
}

export interface Scanned extends Batch {
  /** Whether some text was not UTF-8. */
  isGuessed: boolean;
  /** For each column of numbers, while the decimal mark is in doubt. */
  evidence?: Evidence[];
}

export class CsvScanner {
  /** For each column: its place among the numbers, or among the texts, or -1. */
  private readonly numberSlots: Int32Array;
  private readonly textSlots: Int32Array;
  /** The start and length of each text column's last cell. */
  private readonly last: Int32Array;
  /** Column after column, `room` rows each. */
  private numbers = new Float64Array();
  private room = 0;
  /** Laid out as the numbers, and empty unless the decimal mark is in doubt. */
  private signs = new Uint8Array();
  private readonly hasSigns: Uint8Array;
  private readonly stamps = new StampScanner();
  private batch!: Scanned;
  private readonly onGuess = (): boolean => (this.batch.isGuessed = true);

  constructor(private readonly layout: Layout) {
    const slotsOf = (columns: number[]): Int32Array => {
      const slots = new Int32Array(layout.names.length).fill(-1);
      columns.forEach((column, slot) => (slots[column] = slot));
      return slots;
    };
    this.numberSlots = slotsOf(layout.numbers);
    this.textSlots = slotsOf(layout.texts);
    this.hasSigns = new Uint8Array(layout.numbers.length);
    this.last = new Int32Array(2 * layout.texts.length);
  }

  /** `bytes` holds whole rows from `line` on, and ends with a line feed. */
  scan(bytes: Uint8Array, line: number): Scanned {
    const { names, numbers, texts, stamp } = this.layout;
    const width = numbers.length + (stamp ? 2 : 0);
    const most = Math.ceil(bytes.length / names.length) + 1;
    if (this.room < most)
      this.numbers = new Float64Array(
        (this.room = Math.ceil(1.1 * most)) * width,
      );
    if (
      isInDoubt(this.layout.notation) &&
      this.signs.length < this.numbers.length
    )
      this.signs = new Uint8Array(this.numbers.length);
    this.last.fill(-1);
    this.stamps.forget();
    const batch: Scanned = (this.batch = {
      count: 0,
      line,
      skipped: [],
      texts: texts.map((): Runs => ({ cells: [], ends: [] })),
      numbers: [],
      isGuessed: false,
    });
    batch.count = this.scanRows(bytes);
    for (const { ends } of batch.texts)
      if (batch.count > 0) ends.push(batch.count);
    batch.numbers = Array.from({ length: width }, (_, slot) =>
      this.numbers.subarray(slot * this.room, slot * this.room + batch.count),
    );
    if (this.signs.length > 0)
      batch.evidence = numbers.map((_, slot) => this.takeEvidence(slot));
    return batch;
  }

  private takeEvidence(slot: number): Evidence {
    if (!this.hasSigns[slot]) return weighWhole(this.batch.numbers[slot]);
    const start = slot * this.room;
    const signs = this.signs.subarray(start, start + this.batch.count);
    const evidence = weighMarked(signs, this.batch.numbers[slot]);
    signs.fill(Sign.None);
    this.hasSigns[slot] = 0;
    return evidence;
  }

  private note(slot: number, row: number, sign: Sign): void {
    this.signs[slot * this.room + row] = sign;
    if (sign !== Sign.None) this.hasSigns[slot] = 1;
  }

  private scanRows(bytes: Uint8Array): number {
    const { numberSlots, textSlots, numbers, room, last, stamps } = this;
    const stampColumn = this.layout.stamp?.column ?? -1;
    const stampStart = this.layout.numbers.length * room;
    const { separator, notation } = this.layout;
    const point =
      notation.decimal.charCodeAt(0) === separator
        ? -1
        : notation.decimal.charCodeAt(0);
    // A code such as -999 must be seen as text.
    const mostDigits = notation.na.some((mark) => /\d/.test(mark)) ? 0 : 15;
    const { signs, hasSigns } = this;
    const isWatchful = signs.length > 0;
    const powers = POWERS_OF_TEN;
    const final = numberSlots.length - 1;
    const { length } = bytes;
    let row = 0;
    for (let at = 0; at < length;) {
      if (bytes[at] <= Byte.Quote || bytes[at] === separator) {
        const end = this.endOfBlanks(bytes, at);
        if (end >= 0 && (final > 0 || bytes[at] !== Byte.Quote)) {
          this.batch.skipped.push(row);
          at = end + 1;
          continue;
        }
      }
      for (let column = 0; column <= final; column++) {
        const start = at;
        const ending = column < final ? separator : Byte.LineFeed;
        const slot = numberSlots[column];
        const textSlot = textSlots[column];
        if (slot >= 0) {
          let byte = bytes[at];
          const isQuoted = byte === Byte.Quote;
          if (isQuoted) byte = bytes[++at];
          const isNegative = byte === Byte.Minus;
          if (isNegative) byte = bytes[++at];
          const first = at;
          let size = 0;
          let low = 0;
          for (; (byte - Byte.Zero) >>> 0 < 10; byte = bytes[++at]) {
            size = 10 * size + (byte - Byte.Zero);
            low = (Math.imul(low, 10) + byte - Byte.Zero) | 0;
          }
          let digits = at - first;
          let places = 0;
          if (byte === point) {
            for (
              byte = bytes[++at];
              (byte - Byte.Zero) >>> 0 < 10;
              byte = bytes[++at]
            ) {
              size = 10 * size + (byte - Byte.Zero);
              low = (Math.imul(low, 10) + byte - Byte.Zero) | 0;
            }
            places = at - first - digits - 1;
            digits += places;
          }
          // Up to 15 digits over a power of ten round as Number() would.
          if (digits > mostDigits)
            size = mostDigits ? longDecimal(size, low, places) : NaN;
          else if (places > 0) size /= powers[places];
          if (isQuoted) byte = byte === Byte.Quote ? bytes[++at] : -1;
          if (byte === Byte.Return) byte = bytes[++at];
          if (byte === ending && digits > 0 && size >= 0) {
            numbers[slot * room + row] = isNegative ? -size : size;
            if (places > 0 && isWatchful) {
              const isEither = places === 3 && digits <= 6 && size >= 1;
              signs[slot * room + row] = isEither
                ? Sign.Doubtful
                : Sign.Decimal;
              hasSigns[slot] = 1;
            }
            at++;
            continue;
          }
        } else if (textSlot >= 0) {
          const from = last[2 * textSlot];
          const count = last[2 * textSlot + 1];
          let same = 0;
          while (same < count && bytes[at + same] === bytes[from + same])
            same++;
          if (same === count && bytes[at + count] === ending) {
            at += count + 1;
            continue;
          }
        } else if (column === stampColumn) {
          const end = stamps.scan(bytes, at);
          if (end >= 0 && bytes[end] === ending) {
            numbers[stampStart + row] = stamps.wall;
            numbers[stampStart + room + row] = stamps.offset;
            at = end + 1;
            continue;
          }
        } else {
          // A cell that is not wanted, and has no space or quote, is only stepped over.
          let byte = bytes[at];
          while (byte > Byte.Quote && byte !== separator) byte = bytes[++at];
          if (byte === Byte.Return) byte = bytes[++at];
          if (byte === ending) {
            at++;
            continue;
          }
        }
        at = this.readCell(bytes, start, row, column) + 1;
      }
      row++;
    }
    return row;
  }

  /** The line feed after nothing but empty cells, or -1. */
  private endOfBlanks(bytes: Uint8Array, at: number): number {
    for (; bytes[at] !== Byte.LineFeed; at++) {
      const byte = bytes[at];
      const isSpace =
        byte === Byte.Space ||
        byte === Byte.EndOfFile ||
        (byte >= 9 && byte <= Byte.Return);
      if (
        byte === Byte.Quote &&
        bytes[at + 1] === Byte.Quote &&
        bytes[at + 2] !== Byte.Quote
      )
        at++;
      else if (!isSpace && byte !== this.layout.separator) return -1;
    }
    return at;
  }

  /** Any cell, with all checks. Returns the position of the byte that ends it. */
  private readCell(
    bytes: Uint8Array,
    start: number,
    row: number,
    column: number,
  ): number {
    const { layout, batch } = this;
    const { names, separator, notation } = layout;
    const end = endOfCell(bytes, start, separator);
    if (end >= bytes.length)
      this.fail(
        row,
        column,
        "a quotation mark is never closed. Is the file truncated? If not, close it",
      );
    const isFinal = column === names.length - 1;
    if (!isFinal && bytes[end] !== separator)
      this.fail(
        row,
        column + 1,
        layout.isAligned
          ? whyUneven(true)
          : `the cell is missing; the header has ${names.length} columns`,
      );
    const next = isFinal ? this.endOfBlanks(bytes, end) : end;
    if (next < 0)
      this.fail(
        row,
        column,
        layout.isAligned
          ? whyUneven(false)
          : `more cells follow, but the header has ${names.length} columns`,
      );

    const slot = this.numberSlots[column];
    const textSlot = this.textSlots[column];
    const isStamp = column === layout.stamp?.column;
    const text =
      slot < 0 && textSlot < 0 && !isStamp
        ? ""
        : decodeCell(bytes, start, end, this.onGuess);
    if (slot >= 0) {
      this.numbers[slot * this.room + row] =
        readNumber(text, notation) ??
        this.fail(row, column, whyNoNumber(text, notation));
      if (this.signs.length > 0 && !notation.na.includes(text))
        this.note(slot, row, signOf(text, notation));
    } else if (textSlot >= 0) {
      if (text.includes("\0")) this.fail(row, column, "it holds binary data");
      const { cells, ends } = batch.texts[textSlot];
      if (row > 0) ends.push(row);
      cells.push(text);
      this.last[2 * textSlot] = start;
      this.last[2 * textSlot + 1] = end - start;
    } else if (isStamp) {
      const { midnight, time, offset } =
        readStamp(text, layout.stamp!.order) ??
        this.fail(row, column, whyNoStamp(text));
      const at = layout.numbers.length * this.room + row;
      this.numbers[at] = midnight + time;
      this.numbers[at + this.room] = offset;
      this.stamps.learn(bytes, start, end, midnight);
    }
    for (let at = start; at < end; at++) {
      if (bytes[at] !== Byte.LineFeed) continue;
      batch.skipped.push(row + 1);
      // So that a repeat of this cell has its lines counted too.
      if (textSlot >= 0) this.last[2 * textSlot + 1] = -1;
    }
    return next;
  }

  private fail(row: number, column: number, problem: string): never {
    const { line, skipped } = this.batch;
    throw cellError(
      { ...this.layout, unit: "line" },
      line + row + skipped.length,
      column,
      problem,
    );
  }
}
