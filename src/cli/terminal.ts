/** Text and tables for a terminal. */
import { displayCell } from "../io/format.js";

/** Text from a file must not drive the terminal. */
export function printable(text: string): string {
  return text.replace(/\p{Cc}/gu, " ");
}

/** A line of names, and a line for each row. */
export function alignedRows(
  rows: object[],
  names = Object.keys(rows[0] ?? {}),
): string[] {
  if (rows.length === 0) return [];
  const cells = [
    names,
    ...(rows as Record<string, unknown>[]).map((row) =>
      names.map((name) => displayCell(row[name])),
    ),
  ].map((line) => line.map(printable));
  const widths = names.map((_, c) =>
    Math.max(...cells.map((line) => line[c].length)),
  );
  return cells.map((line) =>
    line.map((cell, c) => cell.padStart(widths[c])).join("  "),
  );
}
