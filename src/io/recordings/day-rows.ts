/** Curves from a table with a row for each subject-day. */
import { type Curve } from "../../data/curves.js";
import { notesOf } from "../../data/recording-notes.js";
import { range } from "../../numerics/summaries.js";
import { type ReadOptions, warn } from "../options.js";
import { lineOf, type Rows } from "../rows.js";
import { eachSubject, type Part, subjectsIn } from "../subject-parts.js";
import type { TimeOrder } from "../time/repeats.js";
import { withoutEmptyCells } from "../wide-curves.js";
import { codesIn } from "./codes.js";
import { type DayKey, dayKey, weekdayKey } from "./day-keys.js";
import { placeDays } from "./day-order.js";
import type { DayTable } from "./day-table.js";
import { findMarks } from "./mark-columns.js";
import { type MarkColumn, markedSpans, marksIn } from "./marks.js";
import { dayTableSignal } from "./signals.js";

/** The first of `keys` orders the days. */
interface Layout extends DayTable {
  keys: DayKey[];
  marks: MarkColumn[];
}

/** A row travels as these numbers, then its keys, then its epochs. */
const enum Field {
  Line,
  Marks,
  Keys,
}

const widthOf = ({ keys, epochs }: Layout): number =>
  Field.Keys + keys.length + epochs.length;

async function* partsOf(rows: Rows, layout: Layout): AsyncIterable<Part> {
  const { id, epochs, keys, marks } = layout;
  const width = widthOf(layout);
  const coded = [...marks, ...keys].map(({ column }) => column);
  const texts = id < 0 ? coded : [id, ...coded];
  for await (const batch of rows.scan({ texts, numbers: epochs })) {
    if (batch.count === 0) continue;
    const { cells: ids, ends } = subjectsIn(rows, batch, id);
    const runs = batch.texts.slice(id < 0 ? 0 : 1);
    const fields = [
      Float64Array.from(range(batch.count), (row) => lineOf(batch, row)),
      marksIn(rows, batch, runs, marks),
      ...keys.map((key, k) =>
        codesIn(rows, batch, runs[marks.length + k], key),
      ),
      ...batch.numbers,
    ];
    const flat = new Float64Array(batch.count * width);
    fields.forEach((field, c) => {
      for (let row = 0; row < field.length; row++)
        flat[row * width + c] = field[row];
    });
    yield { ids, ends: ends.map((end) => end * width), numbers: [flat] };
  }
}

function curveOf(
  rows: Rows,
  layout: Layout,
  id: string,
  records: Float64Array[],
): Curve {
  const { t: hours, keys, marks } = layout;
  const cells = records.map((record) => ({
    line: record[Field.Line],
    keys: record.subarray(Field.Keys, Field.Keys + keys.length),
  }));
  const { days, weekday } = placeDays(rows, layout, id, cells);
  const order = range(records.length).sort((a, b) => days[a] - days[b]);
  const [t, value, marking] = range(3).map(
    () => new Float64Array(records.length * hours.length),
  );
  order.forEach((row, k) => {
    const at = k * hours.length;
    for (let i = 0; i < hours.length; i++)
      t[at + i] = 24 * days[row] + hours[i];
    value.set(records[row].subarray(Field.Keys + keys.length), at);
    marking.fill(records[row][Field.Marks], at, at + hours.length);
  });
  const signal = dayTableSignal(rows);
  signal.recode?.(value);
  const notes = notesOf({
    unit: signal.unitOf(value),
    weekday,
    ...(marks.length > 0 && markedSpans(t, marking, marks)),
  });
  return { id, t, value, dimension: 1, ...notes };
}

export async function* curvesInDays(
  rows: Rows,
  table: DayTable,
  order: TimeOrder,
  options: ReadOptions,
): AsyncIterable<Curve> {
  const { id, epochs, day, weekday } = table;
  const keys = [
    ...(day < 0 ? [] : [await dayKey(rows, day, options)]),
    ...(weekday < 0 ? [] : [await weekdayKey(rows, weekday)]),
  ];
  const marks = await findMarks(rows, [id, day, weekday, ...epochs], options);
  const layout = { ...table, keys, marks };
  const width = widthOf(layout);
  const parts = (): AsyncIterable<Part> => partsOf(rows, layout);
  let hasWarned = keys.length > 0;
  for await (const growing of eachSubject(rows, parts, options)) {
    const [flat] = growing.columns();
    const records = range(flat.length / width).map((row) =>
      flat.subarray(row * width, (row + 1) * width),
    );
    const curve = curveOf(rows, layout, growing.id, records);
    if (records.length > 1 && !hasWarned)
      warn(
        options,
        `${rows.source} has no column date, day or weekday, so a subject's rows were read as consecutive days.`,
      );
    hasWarned ||= records.length > 1;
    yield order.settle(withoutEmptyCells(curve, options), rows.source);
  }
}
