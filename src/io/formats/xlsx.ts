/** One sheet of an Excel workbook. */
import { unzipSync, zipSync } from "fflate";
import readWorkbook from "read-excel-file/universal";
import { InputError, listSome } from "../../data/errors.js";
import { findColumn } from "../../data/table.js";
import { damaged, wholeOf } from "../bytes.js";
import { cellText, type Columns, positionsOf } from "../columns.js";
import { findHeader, namesFrom } from "../header.js";
import { LIMITS, type ReadOptions, warn } from "../options.js";
import type { Bytes } from "../source.js";

/** The same archive uncompressed, once its size is known to be within the limit. */
function unpacked(name: string, bytes: Uint8Array): ArrayBuffer {
  let total = 0;
  const parts = unzipSync(bytes, {
    filter({ name: part, originalSize }) {
      if (!/\.(xml|rels)$/.test(part)) return false;
      if ((total += originalSize) <= LIMITS.textBytes) return true;
      throw new InputError(
        `${name} has a decompressed size over the limit of 256 MB. Save it as CSV.`,
      );
    },
  });
  if (!parts["xl/workbook.xml"])
    throw new InputError(
      `${name} is a zip archive but no .xlsx workbook. Unpack it, or save it as .xlsx or CSV.`,
    );
  return zipSync(parts, { level: 0 }).buffer as ArrayBuffer;
}

export async function openWorkbook(
  file: Bytes,
  options: ReadOptions,
): Promise<Columns> {
  const bytes = await wholeOf(file, LIMITS.textBytes);
  const sheets = await (async () =>
    readWorkbook(unpacked(file.name, bytes)))().catch((error) => {
    throw damaged(file.name, "xlsx", error);
  });
  const titles = sheets.map(({ sheet }) => sheet);
  const filled = sheets.filter(({ data }) => data.length > 0);
  const wanted = options.sheet;
  const chosen =
    wanted === undefined
      ? filled[0]
      : (sheets[findColumn(titles, String(wanted))] ??
        sheets[Number(wanted) - 1]);
  if (!chosen && wanted !== undefined)
    throw new InputError(
      `${file.name} has no sheet "${wanted}", only ${listSome(titles)}. Check --sheet.`,
    );
  if (wanted === undefined && filled.length > 1)
    warn(
      options,
      `${file.name} has the sheets ${listSome(titles)}, and ${chosen.sheet} was read. Choose another with --sheet.`,
    );

  // Excel keeps dates as fractions of a day, which fall a little off the second.
  const tidy = (cell: unknown): unknown =>
    cell instanceof Date ? new Date(Math.round(Number(cell) / 10) * 10) : cell;
  const rows = (chosen?.data ?? [])
    .map((cells, i) => ({ cells: cells.map(tidy), line: i + 1 }))
    .slice(options.skipLines)
    .filter(({ cells }) => cells.some((cell) => cellText(cell) !== ""));
  if (rows.length === 0) throw new InputError(`${file.name} is empty.`);
  const sample = rows
    .slice(0, 100)
    .map(({ cells }) => cells.map((cell) => cellText(cell)));
  const at = findHeader(sample, options);
  const names = namesFrom(file.name, sample[at], options);
  const body = rows.slice(at + 1);
  return {
    source: file.name,
    names,
    ...positionsOf(body.map(({ line }) => line)),
    data: names.map((_, c) => body.map(({ cells }) => cells[c])),
  };
}
