/** Typed cells as text. */
import type { Runs } from "./rows.js";
import { stampText, type StampType } from "./time/typed.js";

/** Stands for a cell of a type that has no reading. It may be a label, and is never a number. */
export function unreadable(type: string, content: unknown): string {
  return `<${type}: ${String(content)}>`;
}

export function whyUnreadable(text: string): string | undefined {
  const type = /^<([^:]+): [^]*>$/.exec(text)?.[1];
  return (
    type &&
    `its type, ${type}, cannot be read as a number or a time. Save it as one, or choose another column`
  );
}

export function cellText(cell: unknown, type?: StampType): string {
  if (cell === null || cell === undefined || Number.isNaN(cell)) return "";
  if (cell instanceof Date) return stampText(Number(cell), { kind: "wall" });
  return type && typeof cell === "number"
    ? stampText(cell, type)
    : String(cell).trim();
}

export function toRuns(
  column: ArrayLike<unknown>,
  type?: StampType,
  labels?: Map<unknown, string>,
): Runs {
  const runs: Runs = { cells: [], ends: [] };
  for (let row = 0; row < column.length; row++) {
    if (row + 1 < column.length && column[row + 1] === column[row]) continue;
    runs.cells.push(
      labels ? (labels.get(column[row]) ?? "") : cellText(column[row], type),
    );
    runs.ends.push(row + 1);
  }
  return runs;
}
