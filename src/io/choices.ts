/** The columns that the readers of curves took, in words for a file's summary. */
import type { Choice } from "../data/subject-choice.js";
import type { CurveOptions } from "./curve-layouts.js";
import type { Rows } from "./rows.js";
import type { TimeColumn } from "./time/column.js";

export function timeChoice(time: TimeColumn, options: CurveOptions): Choice {
  const { columns, reading, clock } = time.about;
  const isInHours = Boolean(
    time.isDated ||
    time.stamp ||
    time.isClock ||
    time.place ||
    options.timeUnit,
  );
  return { role: "time", columns, why: reading, clock, isInHours };
}

export function tellLong(
  rows: Rows,
  values: number[],
  time: TimeColumn | undefined,
  options: CurveOptions,
): void {
  const { listener, wide, value, isValueImplied } = options;
  const isWide = wide && time;
  listener?.layout(
    isWide
      ? "curves, with a column for each subject"
      : "curves, with a row for each point",
  );
  if (time) listener?.choice(timeChoice(time, options));
  const usual = isWide ? "they serve nothing else" : "the usual name";
  listener?.choice({
    role: "value",
    columns: values.map((c) => rows.names[c]),
    why: isValueImplied
      ? "usual in this layout"
      : value
        ? "--value names it"
        : usual,
  });
}

/** For a table whose columns are named by times. */
export function tellWide(
  layout: string,
  isInHours: boolean,
  { listener }: CurveOptions,
): void {
  listener?.layout(`curves, with a row for each ${layout}`);
  listener?.choice({
    role: "time",
    columns: [],
    why: "the times are the columns' names",
    isInHours,
  });
}
