/** The cells of one worksheet. */
import { checkWidth } from "../header.js";
import { Days, type Shown } from "./xlsx-times.js";
import {
  attribute,
  elements,
  firstElement,
  textOf,
  unescaped,
  type XmlElement,
} from "./xlsx-xml.js";

export interface Book {
  source: string;
  strings: string[];
  styles: (Shown | undefined)[];
}

export interface SheetRow {
  line: number;
  cells: unknown[];
}

/** "AB12" is column 27, counted from 0, and line 12. */
function placeOf(reference: string): { column: number; line: number } {
  let [column, at] = [0, 0];
  for (; reference[at] >= "A"; at++)
    column = 26 * column + (reference.charCodeAt(at) & 31);
  return { column: column - 1, line: Number(reference.slice(at)) };
}

/** Undefined if it is empty, or holds an error such as #DIV/0!. */
function valueOf(cell: XmlElement, { strings, styles }: Book): unknown {
  const type = attribute(cell, "t") ?? "n";
  if (type === "inlineStr") return textOf(cell.content);
  const text = firstElement(cell.content, "v")?.content.trim();
  if (!text || type === "e") return undefined;
  if (type === "b") return text === "1" || text === "true";
  if (type === "str") return unescaped(text);
  if (type === "d") return text.replace(/(\.0+)?Z?$/, "");
  const value = type === "s" ? strings[Number(text)] : Number(text);
  if (value === undefined || Number.isNaN(value))
    throw new Error(`cell ${attribute(cell, "r")} has no valid value`);
  const shown = type === "n" && styles[Number(attribute(cell, "s") ?? 0)];
  return shown ? new Days(value as number, shown) : value;
}

/** The rows that hold anything. */
export function rowsIn(xml: string, book: Book): SheetRow[] {
  const rows: SheetRow[] = [];
  let line = 0;
  for (const row of elements(xml, "row")) {
    line = Number(attribute(row, "r") ?? line + 1);
    const cells: unknown[] = [];
    let column = -1;
    for (const cell of elements(row.content, "c")) {
      const reference = attribute(cell, "r");
      column = reference ? placeOf(reference).column : column + 1;
      checkWidth(book.source, column);
      const value = valueOf(cell, book);
      if (value !== undefined && (typeof value !== "string" || value.trim()))
        cells[column] = value;
    }
    if (cells.length > 0) rows.push({ line, cells });
  }
  return rows;
}

/** A cell that is merged down over several of these rows holds for each of them. */
export function fillMerged(xml: string, rows: SheetRow[]): void {
  const rowAt = new Map(rows.map(({ line }, row) => [line, row]));
  for (const merged of elements(xml, "mergeCell")) {
    const [first, last = first] = (attribute(merged, "ref") ?? "")
      .split(":")
      .map(placeOf);
    const top = rowAt.get(first.line);
    if (top === undefined) continue;
    for (let row = top + 1; rows[row]?.line <= last.line; row++)
      rows[row].cells[first.column] = rows[top].cells[first.column];
  }
}
