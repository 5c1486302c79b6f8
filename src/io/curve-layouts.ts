/** Works out how one table holds its curves. */
import type { Curve } from "../data/curves.js";
import { InputError, listSome } from "../data/errors.js";
import { isPooled } from "../data/subject-choice.js";
import { findColumn, requireColumn } from "../data/table.js";
import { tellLong, tellWide } from "./choices.js";
import { rawActiGraphCsv } from "./formats/raw.js";
import { longCurves, type LongLayout } from "./long-curves.js";
import { type ReadOptions, warn } from "./options.js";
import { curvesInDays } from "./recordings/day-rows.js";
import { findDayTable } from "./recordings/day-table.js";
import { findMarks, namedMarks } from "./recordings/mark-columns.js";
import type { MarkColumn } from "./recordings/marks.js";
import { signalOf } from "./recordings/signals.js";
import { recordingTimes } from "./recordings/times.js";
import { isUnnamed, type Rows } from "./rows.js";
import type { TimeColumn } from "./time/column.js";
import type { TimeOrder } from "./time/repeats.js";
import { curvesInColumns, curvesInRows, timedColumns } from "./wide-curves.js";

export interface CurveColumns {
  /** The column of subjects, or "none" for one subject. Default "id", or else one named like it. */
  id?: string;
  /** One column, or "date,time". Default "t", or else "time" or "timestamp". */
  time?: string;
  /** One column, or one for each coordinate. Default "value", or else x, y and z. */
  value?: string | string[];
}

export type CurveOptions = CurveColumns &
  ReadOptions & { isValueImplied?: boolean };

/** -1 if there is none. A file of a folder may do without the column named. */
export function idColumn(rows: Rows, { id }: ReadOptions): number {
  const isAbsent = findColumn(rows.names, id ?? "id") < 0;
  return isAbsent && (!id || rows.subject || isPooled(rows.names, id))
    ? -1
    : requireColumn(rows, id ?? "id", "id");
}

/** Empty if the table has none of the usual names. */
export function valueColumns(
  rows: Pick<Rows, "source" | "names">,
  { value }: CurveColumns,
): number[] {
  const has = (name: string): boolean => findColumn(rows.names, name) >= 0;
  const coordinates = ["x", "y", "z"].filter(has);
  const usual = has("value")
    ? ["value"]
    : coordinates.length > 1
      ? coordinates
      : ["activity"].filter(has);
  return [value ?? usual]
    .flat()
    .map((name) => requireColumn(rows, name, "value"));
}

/** Whether the table has a row for each subject, with times as column names. */
export function hasTimesAsNames(rows: Rows, options: CurveOptions): boolean {
  const others =
    rows.names.length - timedColumns(rows, idColumn(rows, options)).length;
  return (
    options.wide ??
    (valueColumns(rows, options).length === 0 &&
      others <= 1 &&
      rows.names.length > 3)
  );
}

/** Only a recording, with one value at each time, is searched for flags of wear. */
async function marksOf(
  rows: Rows,
  { id, values, time }: LongLayout,
  options: ReadOptions,
): Promise<MarkColumn[]> {
  if (!time) return [];
  if (values.length > 1) return namedMarks(rows, options);
  const used = [id, ...values, ...time.texts, time.column];
  return findMarks(rows, used, options);
}

/** A wide table in which every column that serves nothing else is a subject. */
function subjectColumns(
  rows: Rows,
  id: number,
  time: TimeColumn,
  options: CurveOptions,
): LongLayout {
  const marks = namedMarks(rows, options);
  const used = [id, ...time.texts, time.column, ...marks.map((m) => m.column)];
  const others = rows.names.filter(
    (name, c) => !used.includes(c) && !isUnnamed(name),
  );
  const values = valueColumns(rows, { value: options.value ?? others });
  return { id: -1, values, time, marks };
}

export async function curvesOf(
  rows: Rows,
  order: TimeOrder,
  options: CurveOptions,
): Promise<AsyncIterable<Curve>> {
  const id = idColumn(rows, options);
  const days = findDayTable(rows, id, options);
  if (days)
    tellWide(
      days.day < 0 && days.weekday < 0 ? "subject" : "subject-day",
      true,
      options,
    );
  // Without ids or days, each row is a subject.
  if (days && Math.max(days.id, days.day, days.weekday) < 0)
    return curvesInRows(rows, id, order, options, days.t);
  if (days) return curvesInDays(rows, days, order, options);
  const values = valueColumns(rows, options);
  const time = await recordingTimes(rows, id, values, options);
  if (time && options.wide) {
    const layout = subjectColumns(rows, id, time, options);
    tellLong(rows, layout.values, time, options);
    return curvesInColumns(rows, layout, order, options);
  }
  if (!time && hasTimesAsNames(rows, options)) {
    tellWide("subject", options.timeUnit !== undefined, options);
    return curvesInRows(rows, id, order, options);
  }
  if (values.length === 0) {
    if (findColumn(rows.names, "Accelerometer X") >= 0)
      throw rawActiGraphCsv(rows.source);
    throw new InputError(
      `${rows.source} has no column "value", only ${listSome(rows.names, 12)}. Name the right one with --value, or give --wide if each subject has a row or a column.`,
    );
  }
  if (!time && values.length === 1) requireColumn(rows, "t", "time");
  if (/^PAXINTEN$/i.test(rows.names[values[0]]) && options.clean === undefined)
    warn(
      options,
      "The monitors of NHANES 2003-06 came off for sleep, so their nights read as perfect rest, and L5, RA and sleep describe wear. Option clean troiano drops those nights.",
    );
  tellLong(rows, values, time, options);
  const layout = { id, values, time };
  const marks = await marksOf(rows, layout, options);
  const signal = values.length === 1 ? signalOf(rows, values[0]) : undefined;
  return longCurves(rows, { ...layout, marks, signal }, order, options);
}
