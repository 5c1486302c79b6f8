/**
 * One sheet of an Excel workbook. It is read here, not by a package, because a
 * cell's number format tells a duration from a date, and merged cells must be known.
 */
import { InputError, listSome } from "../../data/errors.js";
import { findColumn } from "../../data/table.js";
import { damaged, wholeOf } from "../bytes.js";
import { cellText } from "../cell-text.js";
import { type Columns, positionsOf } from "../columns.js";
import { findHeader, namesFrom } from "../header.js";
import { LIMITS, type ReadOptions, warn } from "../options.js";
import type { Bytes } from "../source.js";
import { zipEntries } from "../zip.js";
import { stampsOf } from "./column-types.js";
import { type Book, fillMerged, rowsIn, type SheetRow } from "./xlsx-sheet.js";
import {
  columnOf,
  dayZero,
  Days,
  looksLikeDurations,
  plainCell,
  stylesIn,
} from "./xlsx-times.js";
import { attribute, elements, firstElement, textOf } from "./xlsx-xml.js";

/** Each part's text by its path in lower case. All are checked against their CRCs. */
async function partsOf(file: Bytes): Promise<Map<string, string>> {
  const entries = (await zipEntries(file)).filter(({ name }) =>
    /\.(xml|rels)$/.test(name),
  );
  if (entries.reduce((total, { size }) => total + size, 0) > LIMITS.textBytes)
    throw new InputError(
      `${file.name} has a decompressed size over the limit of 256 MB. Save it as CSV.`,
    );
  const parts = new Map<string, string>();
  for (const { name, open } of entries)
    parts.set(
      name.toLowerCase(),
      new TextDecoder().decode(await wholeOf(open(), LIMITS.textBytes)),
    );
  if (parts.has("xl/workbook.xml")) return parts;
  throw new InputError(
    `${file.name} is a zip archive but no .xlsx workbook. Unpack it, or save it as .xlsx or CSV.`,
  );
}

interface Workbook extends Book {
  sheets: { title: string; xml: string }[];
  /** The time of day 0. */
  zero: number;
}

function workbookOf(source: string, parts: Map<string, string>): Workbook {
  const workbook = parts.get("xl/workbook.xml")!;
  const links = [
    ...elements(parts.get("xl/_rels/workbook.xml.rels") ?? "", "Relationship"),
  ];
  const linked = (
    key: string,
    isWanted: (value: string) => boolean,
  ): string | undefined => {
    const path = attribute(
      links.find((link) => isWanted(attribute(link, key) ?? "")),
      "Target",
    )?.toLowerCase();
    return (
      path && parts.get(path.startsWith("/") ? path.slice(1) : `xl/${path}`)
    );
  };
  const shared = (name: string): string =>
    linked("Type", (type) => type.endsWith(`/${name}`)) ??
    parts.get(`xl/${name.toLowerCase()}.xml`) ??
    "";
  const sheets = Array.from(elements(workbook, "sheet"), (sheet) => {
    const title = attribute(sheet, "name") ?? "";
    const xml = linked("Id", (id) => id === attribute(sheet, "id"));
    if (xml === undefined) throw new Error(`sheet ${title} is missing`);
    return { title, xml };
  });
  return {
    source,
    sheets,
    strings: Array.from(
      elements(shared("sharedStrings"), "si"),
      ({ content }) => textOf(content),
    ),
    styles: stylesIn(shared("styles")),
    zero: dayZero(
      /^(1|true)$/.test(
        attribute(firstElement(workbook, "workbookPr"), "date1904") ?? "",
      ),
    ),
  };
}

function chosenSheet(
  { source, sheets }: Workbook,
  options: ReadOptions,
): string {
  const titles = sheets.map(({ title }) => title);
  const { sheet: wanted } = options;
  if (wanted !== undefined) {
    const chosen =
      sheets[findColumn(titles, String(wanted))] ?? sheets[Number(wanted) - 1];
    if (chosen) return chosen.xml;
    throw new InputError(
      `${source} has no sheet "${wanted}", only ${listSome(titles)}. Check --sheet.`,
    );
  }
  const filled = sheets.filter(({ xml }) =>
    /<(\w+:)?(v|t)(\s[^<>]*)?>[^<]/.test(xml),
  );
  if (filled.length > 1)
    warn(
      options,
      `${source} has the sheets ${listSome(titles)}, and ${filled[0].title} was read. Choose another with --sheet.`,
    );
  return filled[0]?.xml ?? "";
}

/** The rows' first cells as text, all of one width. */
function sampleOf(rows: SheetRow[], zero: number): string[][] {
  const first = rows.slice(0, 100);
  const length = Math.max(...first.map(({ cells }) => cells.length));
  return first.map(({ cells }) =>
    Array.from({ length }, (_, c) => cellText(plainCell(cells[c], zero))),
  );
}

/** pandas' durations, in the column of times, are read as such. */
function withDurations(
  name: string,
  cells: unknown[],
  options: ReadOptions & { time?: string },
): unknown[] {
  const isTimes =
    findColumn(options.time?.split(",") ?? ["t", "time"], name) >= 0;
  if (!isTimes || options.timeUnit || !looksLikeDurations(cells)) return cells;
  warn(
    options,
    `The times in column ${name} were read as days, as pandas writes durations to a workbook. Settle it with --time-unit days or --time-unit hours.`,
  );
  return cells.map((cell) =>
    cell instanceof Days ? new Days(cell.count, "duration") : cell,
  );
}

function readSheet(book: Workbook, options: ReadOptions): Columns {
  const { source, zero } = book;
  const xml = chosenSheet(book, options);
  const rows = rowsIn(xml, book).filter(
    ({ line }) => line > (options.skipLines ?? 0),
  );
  if (rows.length === 0) throw new InputError(`${source} is empty.`);
  const sample = sampleOf(rows, zero);
  const at = findHeader(sample, options);
  const names = namesFrom(source, sample[at], options);
  const body = rows.slice(at + 1);
  fillMerged(xml, body);
  const columns = names.map((name, c) =>
    columnOf(
      withDurations(
        name,
        body.map(({ cells }) => cells[c]),
        options,
      ),
      zero,
    ),
  );
  return {
    source,
    names,
    ...positionsOf(body.map(({ line }) => line)),
    ...stampsOf(columns),
    data: columns.map(({ cells }) => cells),
  };
}

export async function openWorkbook(
  file: Bytes,
  options: ReadOptions,
): Promise<Columns> {
  try {
    return readSheet(workbookOf(file.name, await partsOf(file)), options);
  } catch (error) {
    throw damaged(file.name, "xlsx", error);
  }
}
