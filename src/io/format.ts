/** Results as CSV and JSON text. */

import { FORMAT_VERSION } from "../data/format-version.js";

/** Rows that share their keys. A long table can be generated lazily. */
export type TableRows = Iterable<object>;

/** A list becomes words with spaces between them. */
export function cellToText(cell: unknown): string {
  if (Array.isArray(cell) || ArrayBuffer.isView(cell))
    return (cell as unknown[]).join(" ");
  return typeof cell === "object" && cell
    ? JSON.stringify(cell)
    : String(cell ?? "");
}

export function csvCell(cell: unknown): string {
  if (typeof cell === "number")
    return Number.isFinite(cell) ? String(cell) : "";
  const text = cellToText(cell);
  // A spreadsheet would run a cell that starts like a formula.
  const isFormula = /^\s*[=+\-@]/.test(text) && Number.isNaN(Number(text));
  const safe = isFormula ? `'${text}` : text;
  return /[",;\t\r\n]/.test(safe) ? `"${safe.replaceAll('"', '""')}"` : safe;
}

/** In pieces, so that no table has to fit in one string. */
export function* toCsv(rows: TableRows): Iterable<string> {
  let names: string[] | undefined;
  let piece = "";
  for (const row of rows as Iterable<Record<string, unknown>>) {
    if (!names) piece = `${(names = Object.keys(row)).map(csvCell).join()}\n`;
    for (let c = 0; c < names.length; c++)
      piece += (c > 0 ? "," : "") + csvCell(row[names[c]]);
    piece += "\n";
    if (piece.length > 2 ** 16) {
      yield piece;
      piece = "";
    }
  }
  yield piece;
}

function plain(_key: string, value: unknown): unknown {
  return ArrayBuffer.isView(value) ? Array.from(value as Float64Array) : value;
}

/** One line for each field, and for each element of a field that is a list. */
export function* toJson(result: object): Iterable<string> {
  yield `{\n"formatVersion": ${FORMAT_VERSION}`;
  for (const [key, value] of Object.entries(result)) {
    if (value === undefined) continue;
    yield `,\n${JSON.stringify(key)}: `;
    if (Array.isArray(value) && typeof value[0] === "object") {
      for (const [i, item] of value.entries()) {
        yield `${i > 0 ? "," : "["}\n  ${JSON.stringify(item, plain)}`;
      }
      yield "\n]";
    } else {
      yield JSON.stringify(value, plain);
    }
  }
  yield "\n}\n";
}

/** A cell for people to read: four significant digits. */
export function displayCell(cell: unknown): string {
  if (Array.isArray(cell)) return cell.map(displayCell).join(" ");
  if (typeof cell !== "number") return cellToText(cell);
  if (!Number.isFinite(cell)) return "";
  if (Math.abs(cell) >= 1000 || Number.isInteger(cell)) return cell.toFixed(0);
  return Math.abs(cell) < 1e-4 ? cell.toExponential(2) : cell.toPrecision(4);
}
