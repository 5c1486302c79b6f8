/** Rows for the formats whose cells arrive already split and typed. */
import { cellText, toRuns, whyUnreadable } from "./cell-text.js";
import { checkWidth } from "./header.js";
import type { ReadOptions } from "./options.js";
import {
  type Batch,
  cellError,
  lineOf,
  type Rows,
  type Selection,
} from "./rows.js";
import { Doubts } from "./text/doubts.js";
import { evidenceIn } from "./text/thousands.js";
import { notationOf, readNumber, whyNoNumber } from "./text/numbers.js";

import { HOUR, readStamp, whyNoStamp } from "./time/stamps.js";
import { FARTHEST, isDate, offsetsOf, type StampType } from "./time/typed.js";

export interface Columns extends Partial<
  Pick<
    Rows,
    | "unit"
    | "stamps"
    | "zones"
    | "notation"
    | "isDevice"
    | "isNamedByFile"
    | "categories"
    | "variableLabels"
  >
> {
  source: string;
  /** The name of the format. */
  format?: string;
  names: string[];
  /** The position of the first row, and the gaps after it, as in a Batch. */
  line?: number;
  skipped?: number[];
  /** All columns; or the wanted ones, some rows at a time. */
  data:
    | ArrayLike<unknown>[]
    | ((wanted: number[]) => AsyncIterable<ArrayLike<unknown>[]>);
}

export async function inFormat(
  format: string,
  columns: Columns | Promise<Columns>,
): Promise<Columns> {
  return { ...(await columns), format };
}

/** A Batch's `line` and `skipped`, from the line of each row. */
export function positionsOf(lines: number[]): Pick<Batch, "line" | "skipped"> {
  const skipped: number[] = [];
  for (let row = 1; row < lines.length; row++)
    for (let line = lines[row - 1] + 1; line < lines[row]; line++)
      skipped.push(row);
  return { line: lines[0] ?? 1, skipped };
}

function hasInfinite(numbers: Float64Array): boolean {
  return numbers.includes(Infinity) || numbers.includes(-Infinity);
}

export function fromColumns(columns: Columns, options: ReadOptions): Rows {
  const {
    source,
    data,
    stamps,
    zones,
    categories,
    skipped = [],
    unit = "row",
    notation = notationOf(options),
  } = columns;
  const names = columns.names.map((name) => name.trim());
  checkWidth(source, names.length);
  const codes = notation.na.filter(Boolean).map(Number);

  function typeOf(column: number): StampType | undefined {
    const kind = stamps?.get(column);
    return kind && { kind, zone: zones?.get(column) };
  }

  function fail(
    line: number,
    row: number,
    column: number,
    problem: string,
  ): never {
    throw cellError(
      { source, names, unit },
      lineOf({ line, skipped }, row),
      column,
      problem,
    );
  }

  function toNumbers(
    cells: ArrayLike<unknown>,
    column: number,
    line: number,
  ): Float64Array {
    const kind = stamps?.get(column);
    if (isDate(kind))
      fail(
        line,
        0,
        column,
        "it holds dates, which are no numbers. Check --time and --value",
      );
    if (kind)
      return toStamps(cells, { column }, line)[0].map((time) => time / HOUR);
    if (
      cells instanceof Float64Array &&
      codes.length === 0 &&
      !hasInfinite(cells)
    )
      return cells;
    const numbers = new Float64Array(cells.length);
    for (let row = 0; row < cells.length; row++) {
      const cell = cells[row];
      const isPlain =
        typeof cell === "boolean" ||
        typeof cell === "bigint" ||
        Number.isFinite(cell);
      const number = isPlain
        ? Number(cell)
        : readNumber(cellText(cell), notation);
      if (number === undefined)
        fail(
          line,
          row,
          column,
          whyUnreadable(cellText(cell)) ??
            whyNoNumber(cellText(cell), notation),
        );
      numbers[row] = codes.length > 0 && codes.includes(number) ? NaN : number;
    }
    return numbers;
  }

  function toStamps(
    cells: ArrayLike<unknown>,
    { column, order }: NonNullable<Selection["stamp"]>,
    line: number,
  ): Float64Array[] {
    const [wall, offsets] = [
      new Float64Array(cells.length),
      new Float64Array(cells.length),
    ];
    const type = typeOf(column);
    // Dates that are asked for as times of day go the way of text.
    const offsetAt =
      type && isDate(type.kind) === Boolean(order) && offsetsOf(type);
    for (let row = 0; row < cells.length; row++) {
      const cell = cells[row];
      if (offsetAt && typeof cell === "number" && !Number.isNaN(cell)) {
        if (Math.abs(cell) > FARTHEST)
          fail(line, row, column, "the time is thousands of years away");
        offsets[row] = offsetAt(cell);
        wall[row] = cell + (offsets[row] || 0);
        continue;
      }
      const text = cellText(cell, type);
      const stamp =
        readStamp(text, order) ??
        fail(line, row, column, whyUnreadable(text) ?? whyNoStamp(text));
      wall[row] = stamp.midnight + stamp.time;
      offsets[row] = stamp.offset;
    }
    return [wall, offsets];
  }

  async function* scan({
    texts,
    numbers,
    stamp,
  }: Selection): AsyncIterable<Batch> {
    const wanted = [...texts, ...numbers, ...(stamp ? [stamp.column] : [])];
    let line = columns.line ?? 1;
    const doubts = new Doubts({ source, names, unit, notation });
    // A device groups no digits. In a workbook, any column may mix numbers with text.
    const isWatched = (k: number): boolean =>
      !columns.isDevice &&
      (k >= texts.length || /workbook/.test(columns.format ?? ""));
    for await (const part of Array.isArray(data)
      ? [wanted.map((c) => data[c])]
      : data(wanted)) {
      options.signal?.throwIfAborted();
      const count = part[0]?.length ?? 0;
      part.forEach((cells, k) => {
        const found = isWatched(k) && evidenceIn(cells, notation);
        if (found)
          doubts.add(wanted[k], found, lineOf({ line, skipped }, found.row));
      });
      yield {
        count,
        line,
        skipped,
        texts: texts.map((c, k) =>
          toRuns(part[k], typeOf(c), categories?.get(c)),
        ),
        numbers: [
          ...numbers.map((c, k) => toNumbers(part[texts.length + k], c, line)),
          ...(stamp ? toStamps(part.at(-1)!, stamp, line) : []),
        ],
      };
      line += count;
    }
    doubts.settle(options);
  }
  const { isDevice, isNamedByFile } = columns;
  return {
    source,
    format: { name: columns.format ?? "table" },
    names,
    notation,
    unit,
    stamps,
    zones,
    isDevice,
    isNamedByFile,
    categories,
    variableLabels: columns.variableLabels,
    scan,
  };
}
