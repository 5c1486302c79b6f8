/** Durations and times of day as hours, in tables whose cells are kept as text. */
import { findColumn, isMissing, type Table } from "../../data/table.js";
import { parseDuration } from "./durations.js";
import { HOUR } from "./units.js";

function asHours<Cell>(cell: Cell): Cell | string {
  const duration = parseDuration(String(cell));
  return duration ? String((duration.days + duration.time) / HOUR) : cell;
}

/** Only pandas' and Python's full spelling: "7 days" alone may be the name of a group. */
export function timedeltasAsHours(cells: string[]): string[] {
  const isTimedelta = (cell: string): boolean =>
    /^-?\d+ days?,? \+?\d+:/.test(cell);
  const areAll = cells.every(
    (cell) =>
      isMissing(cell) ||
      cell === "NaT" ||
      isTimedelta(cell) ||
      /^\d+:\d\d:\d\d/.test(cell),
  );
  return areAll && cells.some(isTimedelta)
    ? cells.map((cell) => (cell === "NaT" ? "" : asHours(cell)))
    : cells;
}

/** The table, with its column of times in hours. */
export function withHours(table: Table, time?: string): Table {
  const times = (time ? [time] : ["t", "time"])
    .map((name) => findColumn(table.names, name))
    .find((c) => c >= 0);
  return {
    ...table,
    columns: table.columns.map((cells, c) =>
      c === times ? cells.map(asHours) : cells,
    ),
  };
}
