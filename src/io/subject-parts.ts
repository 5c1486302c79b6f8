/** Gathers each subject's rows, wherever in a file they stand. */
import { InputError } from "../data/errors.js";
import { Growing } from "./growing.js";
import type { ReadOptions } from "./options.js";
import {
  type Batch,
  cellError,
  lineOf,
  noRows,
  type Rows,
  type Runs,
} from "./rows.js";

/** Numbers in runs of one id: `ids[k]` has those up to `ends[k]`. */
export interface Part {
  ids: string[];
  ends: number[];
  numbers: Float64Array[];
}

/** `id` is the column that the batch has as its first text, or -1 for one subject. */
export function subjectsIn(rows: Rows, batch: Batch, id: number): Runs {
  if (id < 0) return { cells: [rows.subject ?? "1"], ends: [batch.count] };
  const { cells, ends } = batch.texts[0];
  const unnamed = cells.indexOf("");
  if (unnamed < 0) return batch.texts[0];
  const line = lineOf(batch, ends[unnamed - 1] ?? 0);
  throw cellError(rows, line, id, "the subject is missing");
}

async function* scatteredSubjects(
  rows: Rows,
  parts: AsyncIterable<Part>,
  options: ReadOptions,
): AsyncIterable<Growing> {
  const subjects = new Map<string, Growing>();
  // Growing arrays take up to twice their numbers' room.
  let room = ((options.memory ?? Infinity) * 2 ** 20) / 16;
  for await (const { ids, ends, numbers } of parts) {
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
    yield growing;
  }
}

/** Each subject as its rows end. If one comes again, all are read again and held. */
export async function* eachSubject(
  rows: Rows,
  parts: () => AsyncIterable<Part>,
  options: ReadOptions,
): AsyncIterable<Growing> {
  // A batch gives up its subjects only once it is seen to be grouped.
  const ended = new Set<string>();
  let current: Growing | undefined;
  let isScattered = false;
  grouped: for await (const { ids, ends, numbers } of parts()) {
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
    for (const growing of complete) yield growing;
  }
  if (!current) throw noRows(rows);
  if (isScattered) yield* scatteredSubjects(rows, parts(), options);
  else yield current;
}
