/** The one way in: tells formats apart by their content. */
import { InputError, listSome } from "../data/errors.js";
import { inNode } from "../runtime/platform.js";
import { gunzipped, headOf, startsWith, wholeOf } from "./bytes.js";
import { type Columns, fromColumns, inFormat } from "./columns.js";
import { listFolder, stemOf } from "./folder.js";
import { checkNotRaw, rawActiGraphCsv } from "./formats/raw.js";
import { openStatistical } from "./formats/statistical.js";
import { checkReadOptions, LIMITS, type ReadOptions, warn } from "./options.js";
import type { Rows } from "./rows.js";
import { readSpecimens, withPointNames } from "./shapes/open.js";
import type { SpecimenFile } from "./shapes/specimens.js";
import {
  type Bytes,
  type OneSource,
  openSource,
  type Source,
} from "./source.js";
import { decodeText } from "./text/cells.js";
import { openCsv } from "./text/csv.js";
import { asText, encodingOf } from "./text/encoding.js";

/** How a three-way NPY array is laid out: id,landmark,x,y[,z] or id,row,col,value. */
export type Cube = "points" | "cells";

async function openBinary(
  file: Bytes,
  head: Uint8Array,
  options: ReadOptions,
  cube: Cube,
): Promise<Columns | undefined> {
  checkNotRaw(file.name, head);
  if (startsWith(head, "HEADER RECORD*******LIB"))
    return inFormat(
      "SAS transport",
      (await import("./formats/xpt.js")).openXpt(file, options),
    );
  if (startsWith(head, "SQLite format 3\0"))
    return inFormat(
      "ActiGraph .agd",
      (await import("./formats/agd.js")).openAgd(file),
    );
  if (startsWith(head, "PAR1") && !(head[4] >= 32))
    return inFormat(
      "Parquet",
      (await import("./formats/parquet.js")).openParquet(file, options),
    );
  if (startsWith(head, "ARROW1") || startsWith(head, "\xff\xff\xff\xff"))
    return inFormat(
      "Arrow",
      (await import("./formats/arrow.js")).openArrow(file),
    );
  if (startsWith(head, "\x93NUMPY"))
    return inFormat(
      "NPY",
      (await import("./formats/npy.js")).openNpy(file, cube),
    );
  if (startsWith(head, "PK\x03\x04"))
    return inFormat(
      "Excel workbook",
      (await import("./formats/xlsx.js")).openWorkbook(file, options),
    );
  if (startsWith(head, "\xd0\xcf\x11\xe0"))
    throw new InputError(
      `${file.name} is an old (.xls) or encrypted workbook. Save it as .xlsx or CSV.`,
    );
  return openStatistical(file, head, options);
}

/** Text that is no plain table. */
async function openSpecial(
  file: Bytes,
  options: ReadOptions,
): Promise<Columns | undefined> {
  const { name } = file;
  const start = decodeText((await headOf(file, 1024)).subarray(0, 1024));
  const bytes = (): Promise<Uint8Array> => wholeOf(file, LIMITS.textBytes);
  const text = async (): Promise<string> => decodeText(await bytes());
  if (
    /^\s*(\{\s*["}]|\[\s*[[{\]])/.test(start) ||
    /\.(nd)?json(\.gz)?$/i.test(name)
  )
    return inFormat(
      "JSON",
      (await import("./formats/json.js")).readJson(name, await text()),
    );
  if (/^(sep=.\s+)?.{0,30}Actiware.*\(\w+ \d/i.test(start))
    return inFormat(
      "Actiware export",
      (await import("./formats/actiware.js")).readActiware(
        name,
        await bytes(),
        options,
      ),
    );
  if (/^(sep=.\s+)?.{0,30}Actical\s.*Export/i.test(start))
    return inFormat(
      "Actical export",
      (await import("./formats/actical.js")).readActical(
        name,
        await bytes(),
        options,
      ),
    );
  if (
    /^(sep=.\s+)?"?-+ Data .*Created By ActiGraph/i.test(start) ||
    /^"?Start Date .*\s+"?(Epoch|Cycle) Period \(hh:mm:ss\)/m.test(start)
  ) {
    // Before the file is held: a raw one is over the limit.
    if (/Period \S+ 00:00:00(?![.,]\d*[1-9])|Accelerometer X/.test(start))
      throw rawActiGraphCsv(name);
    return inFormat(
      "ActiGraph export",
      (await import("./formats/actigraph.js")).readActiGraph(
        name,
        await bytes(),
        options,
      ),
    );
  }
  if (
    /\.awd(\.gz)?$/i.test(name) ||
    /^.*\r?\n\d\d?-\p{L}+-\d+\s*\n\d\d?:\d\d.*\r?\n *\w\w?\s*\n/u.test(start)
  )
    return inFormat(
      "AWD",
      (await import("./formats/awd.js")).readAwd(name, await text(), options),
    );
  return undefined;
}

async function openRows(
  source: OneSource,
  options: ReadOptions,
  cube: Cube,
): Promise<Rows | SpecimenFile> {
  if (typeof source === "string") options.onOpen?.(source);
  let file = await openSource(source);
  const head = await headOf(file, 64);
  const entry = startsWith(head, "PK\x03\x04")
    ? await (await import("./zip.js")).unzipped(file, head)
    : undefined;
  file = entry ?? file;
  const isGzipped = startsWith(await headOf(file, 2), "\x1f\x8b");
  if (isGzipped) file = await gunzipped(file);
  let columns = await openBinary(file, await headOf(file, 64), options, cube);
  let encoding: string | undefined;
  if (!columns) {
    encoding = await encodingOf(file, options.encoding);
    file = await asText(file, options.encoding);
    const shapes = await readSpecimens(file, options);
    const packing = entry ? "zip" : isGzipped ? "gzip" : undefined;
    if (shapes)
      return { ...shapes, format: { ...shapes.format, encoding, packing } };
    columns = await openSpecial(file, options);
  }
  const rows = columns
    ? fromColumns(columns, options)
    : await openCsv(file, options);
  Object.assign(rows.format, { encoding }, isGzipped && { packing: "gzip" });
  if (entry) rows.format.packing = "zip";
  return rows;
}

/** The file, or each file of a folder or list. */
export async function* eachFile(
  source: Source,
  options: ReadOptions,
  cube: Cube = "points",
): AsyncIterable<Rows> {
  checkReadOptions(options);
  const files: OneSource[] | undefined = Array.isArray(source)
    ? source
    : typeof source === "string" && inNode
      ? listFolder(source, options)
      : undefined;
  const given = files ?? [source as OneSource];
  if (given.length === 0) throw new InputError("The list of files is empty.");
  const shapes: SpecimenFile[] = [];
  const headerless: string[] = [];
  const mayLackHeader = Boolean(files) || options.reads === "landmarks";
  for (const [done, file] of given.entries()) {
    if (files)
      options.onProgress?.({ stage: "reading", done, total: files.length });
    const own = files ? { ...options, onProgress: undefined } : options;
    const rows = await openRows(file, { ...own, mayLackHeader }, cube);
    const isNamed = typeof file === "string" ? file !== "-" : "name" in file;
    const stem = isNamed ? stemOf(rows.source) : String(done + 1);
    if ("specimens" in rows) {
      shapes.push({
        ...rows,
        stem: files || rows.specimens[0].axes ? stem : undefined,
      });
      continue;
    }
    if (rows.format.isHeaderless) headerless.push(stem);
    const subject = files || rows.isNamedByFile ? stem : undefined;
    options.listener?.file(rows);
    yield {
      ...(files ? withPointNames(rows, options) : rows),
      given,
      stem,
      subject,
    };
  }
  if (headerless.length > 0 && options.reads === "curves")
    warn(
      options,
      `Without a header, the columns of ${listSome(headerless)} were read as the coordinates of points. If they are times and values, add the header t,value.`,
    );
  if (shapes.length === 0) return;
  // Names, units and labels are settled over all files at once.
  const { specimenRows } = await import("./shapes/specimens.js");
  const rows = specimenRows(
    shapes,
    typeof source === "string" ? source : "the files",
    options,
  );
  for (const { source, format } of shapes)
    options.listener?.file({ ...rows, source, format });
  yield { ...rows, given, stem: stemOf(rows.source) };
}
