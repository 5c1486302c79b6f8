/** Curves from a long table: id,t,value or id,[t,]x,y[,z]. */
import type { Curve } from "../data/curves.js";
import { InputError } from "../data/errors.js";
import { notesOf } from "../data/recording-notes.js";
import type { Growing } from "./growing.js";
import type { ReadOptions } from "./options.js";
import { codesIn } from "./recordings/codes.js";
import { type MarkColumn, markedSpans, marksIn } from "./recordings/marks.js";
import type { Signal } from "./recordings/signals.js";
import { cellError, lineOf, type Rows } from "./rows.js";
import { eachSubject, type Part, subjectsIn } from "./subject-parts.js";
import { hoursSinceMidnight, type Placed } from "./time/clock.js";
import type { TimeColumn } from "./time/column.js";
import type { TimeOrder } from "./time/repeats.js";

export interface LongLayout {
  /** -1 if the table is one subject. */
  id: number;
  values: number[];
  time?: TimeColumn;
  marks?: MarkColumn[];
  signal?: Signal;
}

function firstMissing(numbers: Float64Array): number {
  for (let row = 0; row < numbers.length; row++)
    if (numbers[row] !== numbers[row]) return row;
  return -1;
}

/** A part's numbers are the values, the marks if any, then what the times give. */
async function* partsOf(
  rows: Rows,
  { id, values, time, marks = [] }: LongLayout,
): AsyncIterable<Part> {
  const days = time?.codes ?? [];
  const coded = [...marks, ...days].map(({ column }) => column);
  const selection = {
    texts: [...(id < 0 ? [] : [id]), ...coded, ...(time?.texts ?? [])],
    numbers: [...values, ...(time?.numbers ?? [])],
    stamp: time?.stamp,
  };
  const all = [...selection.texts, ...selection.numbers, time?.stamp?.column];
  if (new Set(all).size < all.length)
    throw new InputError(
      "Options id, time and value name the same column twice.",
    );
  for await (const batch of rows.scan(selection)) {
    if (batch.count === 0) continue;
    const { cells: ids, ends } = subjectsIn(rows, batch, id);
    const times = time?.read(batch) ?? [];
    const gap = time ? firstMissing(times[0]) : -1;
    if (gap >= 0)
      throw cellError(
        rows,
        lineOf(batch, gap),
        time!.column,
        "the time is missing",
      );
    const texts = batch.texts.slice(id < 0 ? 0 : 1);
    const numbers = [
      ...batch.numbers.slice(0, values.length),
      ...(marks.length > 0 ? [marksIn(rows, batch, texts, marks)] : []),
      ...times,
      ...days.map((day, k) =>
        codesIn(rows, batch, texts[marks.length + k], day),
      ),
    ];
    yield { ids, ends, numbers };
  }
}

function placed(
  columns: Float64Array[],
  id: string,
  time: TimeColumn | undefined,
  options: ReadOptions,
): Placed {
  if (time?.place) return time.place(columns, id);
  return time?.isDated
    ? hoursSinceMidnight(columns[0], columns[1], options)
    : { t: columns[0] ?? new Float64Array() };
}

export async function* longCurves(
  rows: Rows,
  layout: LongLayout,
  order: TimeOrder,
  options: ReadOptions,
): AsyncIterable<Curve> {
  const { time, marks = [], signal } = layout;
  const dimension = layout.values.length;
  const finish = (growing: Growing): Curve => {
    const { id, length } = growing;
    const columns = growing.columns();
    const values = columns.splice(0, dimension);
    const value =
      dimension === 1
        ? values[0]
        : new Float64Array(length * dimension).map(
            (_, k) => values[k % dimension][Math.floor(k / dimension)],
          );
    const marking = marks.length > 0 ? columns.shift() : undefined;
    const { t, weekday, hasClockChange } = placed(columns, id, time, options);
    if (hasClockChange) order.changingClocks.add(id);
    signal?.recode?.(value);
    const notes = notesOf({
      unit: signal?.unitOf(value),
      weekday,
      ...(marking && markedSpans(t, marking, marks)),
    });
    return order.settle({ id, t, value, dimension, ...notes }, rows.source);
  };
  const parts = (): AsyncIterable<Part> => partsOf(rows, layout);
  for await (const growing of eachSubject(rows, parts, options))
    yield finish(growing);
}
