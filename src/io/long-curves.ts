/** Curves from a long table: id,t,value or id,[t,]x,y[,z]. */
import type { Curve } from "../data/curves.js";
import { InputError } from "../data/errors.js";
import { Growing } from "./growing.js";
import type { ReadOptions } from "./options.js";
import { cellError, lineOf, noRows, type Rows } from "./rows.js";
import { hoursSinceMidnight } from "./time/clock.js";
import type { TimeColumn } from "./time/column.js";
import type { TimeOrder } from "./time/repeats.js";

export interface LongLayout {
  /** -1 if the table is one subject. */
  id: number;
  values: number[];
  time?: TimeColumn;
}

/** Rows in runs of one id: `ids[k]` has those up to `ends[k]`. */
interface Part {
  ids: string[];
  ends: number[];
  /** The values, then what the time column gives. */
  numbers: Float64Array[];
}

function firstMissing(numbers: Float64Array): number {
  for (let row = 0; row < numbers.length; row++)
    if (numbers[row] !== numbers[row]) return row;
  return -1;
}

async function* partsOf(
  rows: Rows,
  { id, values, time }: LongLayout,
): AsyncIterable<Part> {
  const selection = {
    texts: [...(id < 0 ? [] : [id]), ...(time?.texts ?? [])],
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
    const { cells: ids, ends } =
      id < 0
        ? { cells: [rows.subject ?? "1"], ends: [batch.count] }
        : batch.texts[0];
    const unnamed = ids.indexOf("");
    if (unnamed >= 0)
      throw cellError(
        rows,
        lineOf(batch, ends[unnamed - 1] ?? 0),
        id,
        "the subject is missing",
      );
    const times = time?.read(batch) ?? [];
    const gap = time ? firstMissing(times[0]) : -1;
    if (gap >= 0)
      throw cellError(
        rows,
        lineOf(batch, gap),
        time!.column,
        "the time is missing",
      );
    yield {
      ids,
      ends,
      numbers: [...batch.numbers.slice(0, values.length), ...times],
    };
  }
}

export async function* longCurves(
  rows: Rows,
  layout: LongLayout,
  order: TimeOrder,
  options: ReadOptions,
): AsyncIterable<Curve> {
  const dimension = layout.values.length;
  const finish = (growing: Growing): Curve => {
    const { id, length } = growing;
    const columns = growing.columns();
    const value =
      dimension === 1
        ? columns[0]
        : new Float64Array(length * dimension).map(
            (_, k) => columns[k % dimension][Math.floor(k / dimension)],
          );
    let t = columns[dimension] ?? new Float64Array();
    if (layout.time?.isDated) {
      const clock = hoursSinceMidnight(t, columns[dimension + 1], options);
      if (clock.hasClockChange) order.changingClocks.add(id);
      t = clock.t;
    }
    return order.settle({ id, t, value, dimension }, rows.source);
  };

  // A batch gives up its subjects only once it is seen to be grouped.
  const ended = new Set<string>();
  let current: Growing | undefined;
  let isScattered = false;
  grouped: for await (const { ids, ends, numbers } of partsOf(rows, layout)) {
    const complete: Growing[] = [];
    for (const [k, id] of ids.entries()) {
      if (id !== current?.id) {
        isScattered = ended.has(id);
        if (isScattered) break grouped;
        if (current) complete.push(current);
        ended.add(id);
        current = new Growing(id, k === ids.length - 1 ? current?.length : 0);
      }
      current.append(numbers, ends[k - 1] ?? 0, ends[k]);
    }
    for (const growing of complete) yield finish(growing);
  }
  if (!current) throw noRows(rows);
  if (!isScattered) return yield finish(current);

  const subjects = new Map<string, Growing>();
  // Growing arrays take up to twice their numbers' room.
  let room = ((options.memory ?? Infinity) * 2 ** 20) / 16;
  for await (const { ids, ends, numbers } of partsOf(rows, layout)) {
    room -= ends.at(-1)! * numbers.length;
    if (room < 0)
      throw new InputError(
        `${rows.source} is not grouped by subject, and is too large to hold within option memory. Sort its rows by id.`,
      );
    ids.forEach((id, k) => {
      if (!subjects.has(id)) subjects.set(id, new Growing(id));
      subjects.get(id)!.append(numbers, k > 0 ? ends[k - 1] : 0, ends[k]);
    });
  }
  for (const [id, growing] of subjects) {
    subjects.delete(id);
    yield finish(growing);
  }
}
