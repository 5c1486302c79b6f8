/** Curves from a wide table: a row for each subject, or a column for each. */
import { type Curve, withoutMissing } from "../data/curves.js";
import { InputError } from "../data/errors.js";
import { notesOf } from "../data/recording-notes.js";
import { longCurves, type LongLayout } from "./long-curves.js";
import type { ReadOptions } from "./options.js";
import {
  cellError,
  cellsOf,
  isUnnamed,
  lineOf,
  noRows,
  type Rows,
} from "./rows.js";
import { readNumber } from "./text/numbers.js";
import { isPlainUnit, AN_HOUR } from "./time/column.js";
import type { TimeOrder } from "./time/repeats.js";
import { HOUR, readStamp } from "./time/stamps.js";

const PREFIX = /^\p{L}+[_. ]?(?=-?\d)/u;

/** The time in a header such as 0.5, X0.5, t_12 or 08:30; otherwise NaN. */
export function timeIn(name: string, rows: Rows): number {
  const clock = name.includes(":") && readStamp(name);
  if (clock) return (clock.midnight + clock.time) / HOUR;
  return readNumber(name.replace(PREFIX, ""), rows.notation) ?? NaN;
}

/** The largest family of columns that are named alike and by a time. */
export function timedColumns(rows: Rows, id: number): number[] {
  const families = new Map<string, number[]>();
  rows.names.forEach((name, column) => {
    if (column === id || Number.isNaN(timeIn(name, rows))) return;
    const prefix = PREFIX.exec(name)?.[0] ?? "";
    if (!families.has(prefix)) families.set(prefix, []);
    families.get(prefix)!.push(column);
  });
  return [...families.values()].sort((a, b) => b.length - a.length)[0] ?? [];
}

export function withoutEmptyCells(curve: Curve, options: ReadOptions): Curve {
  return options.emptyCells?.drop(curve) ?? withoutMissing(curve);
}

/** `hours` are the columns' times, where those are not just their names. */
export async function* curvesInRows(
  rows: Rows,
  id: number,
  order: TimeOrder,
  options: ReadOptions,
  hours?: Float64Array,
): AsyncIterable<Curve> {
  const { timeUnit = "hours", wear, notWorn } = options;
  if (wear ?? notWorn)
    throw new InputError(
      `${rows.source} has a row for each subject, so no column can say when a device was worn. Leave those cells empty.`,
    );
  if (id < 0 && isUnnamed(rows.names[0])) id = 0;
  const numbers = timedColumns(rows, id);
  if (numbers.length === 0)
    throw new InputError(
      `${rows.source}: --wide needs a column of times (--time), or times as column names.`,
    );
  if (!isPlainUnit(timeUnit))
    throw new InputError(
      `${rows.source}: column names cannot be dates or packed clocks. Save it with a column of times.`,
    );
  const t =
    hours ??
    Float64Array.from(
      numbers,
      (c) => timeIn(rows.names[c], rows) / AN_HOUR[timeUnit],
    );
  const seen = new Set<string>();
  for await (const batch of rows.scan({ texts: id < 0 ? [] : [id], numbers })) {
    const ids = id < 0 ? undefined : cellsOf(batch.texts[0]);
    for (let row = 0; row < batch.count; row++) {
      const subject =
        ids?.[row] ??
        `${rows.subject ? `${rows.subject}-` : ""}${seen.size + 1}`;
      if (!subject || seen.has(subject))
        throw cellError(
          rows,
          lineOf(batch, row),
          id,
          subject
            ? `subject ${subject} has a second row`
            : "the subject is missing",
        );
      seen.add(subject);
      const value = t.map((_, c) => batch.numbers[c][row]);
      yield order.settle(
        withoutEmptyCells(
          { id: subject, t: t.slice(), value, dimension: 1 },
          options,
        ),
        rows.source,
      );
    }
  }
  if (seen.size === 0) throw noRows(rows);
}

/** The layout's `values` are the subjects' columns. */
export async function* curvesInColumns(
  rows: Rows,
  layout: LongLayout,
  order: TimeOrder,
  options: ReadOptions,
): AsyncIterable<Curve> {
  const { values } = layout;
  if (values.length === 0)
    throw new InputError(`${rows.source} has times, but no column of values.`);
  for await (const { t, value, ...notes } of longCurves(
    rows,
    layout,
    order,
    options,
  )) {
    for (const [k, column] of values.entries()) {
      const own = t.map((_, i) => value[i * values.length + k]);
      yield withoutEmptyCells(
        {
          id: rows.names[column],
          t: t.slice(),
          value: own,
          dimension: 1,
          ...notesOf(notes),
        },
        options,
      );
    }
  }
}
