/** Looks up columns by the names that they usually have. */
import { isPersonName } from "../../data/subject-choice.js";
import { findColumn } from "../../data/table.js";
import type { Rows } from "../rows.js";

/** The first of these columns that the table has, or -1. */
export function firstColumn(
  { names }: Pick<Rows, "names">,
  ...wanted: string[]
): number {
  return (
    wanted.map((name) => findColumn(names, name)).find((c) => c >= 0) ?? -1
  );
}

export function hasColumns(
  rows: Pick<Rows, "names">,
  ...names: string[]
): boolean {
  return names.every((name) => firstColumn(rows, name) >= 0);
}

/** Whether the table has value, activity or coordinates. */
export function hasUsualValues(rows: Rows): boolean {
  return (
    firstColumn(rows, "value", "activity") >= 0 ||
    ["x", "y", "z"].filter((name) => hasColumns(rows, name)).length > 1
  );
}

/** The first column that is named like subjects' ids, or -1. */
export function idByName({ names }: Rows): number {
  return names.findIndex(isPersonName);
}
