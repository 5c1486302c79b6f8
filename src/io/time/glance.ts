/** A look at a table's first rows, to tell what its times are. */
import { isMissing } from "../../data/table.js";
import type { ReadOptions } from "../options.js";
import { firstColumn } from "../recordings/names.js";
import { cellsOf, type Rows } from "../rows.js";

/** Two weeks of minutes, or over five hours of seconds. */
export const GLANCED_ROWS = 20_000;

export const isGiven = (rows: Rows, cell: string): boolean =>
  !isMissing(cell) && cell !== "NaT" && !rows.notation.na.includes(cell);

/** The first rows that have all of these columns, as text. Column -1 gives empty cells. */
export async function glance(
  rows: Rows,
  columns: number[],
): Promise<string[][]> {
  const texts = [...new Set(columns)].filter((column) => column >= 0);
  const slots = columns.map((column) => texts.indexOf(column));
  const seen: string[][] = [];
  for await (const batch of rows.scan({ texts, numbers: [] })) {
    const all = batch.texts.map(cellsOf);
    for (let row = 0; row < batch.count; row++) {
      if (!all.every((cells) => isGiven(rows, cells[row]))) continue;
      if (seen.push(slots.map((k) => all[k]?.[row] ?? "")) >= GLANCED_ROWS)
        return seen;
    }
  }
  return seen;
}

/** For each of the first subjects' days, its cells of `column`. */
export async function cellsByDay(
  rows: Rows,
  day: number,
  column: number,
  options: ReadOptions,
): Promise<string[][]> {
  const id = firstColumn(rows, options.id ?? "id");
  const days = new Map<string, string[]>();
  for (const [subject, date, cell] of await glance(rows, [id, day, column])) {
    const key = `${subject}\n${date}`;
    if (!days.has(key)) days.set(key, []);
    days.get(key)!.push(cell);
  }
  return [...days.values()];
}
