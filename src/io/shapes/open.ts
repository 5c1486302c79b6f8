/** Tells files of specimens from tables. */
import { findColumn } from "../../data/table.js";
import { headOf, wholeOf } from "../bytes.js";
import { LIMITS, type ReadOptions } from "../options.js";
import { isUnnamed, type Rows } from "../rows.js";
import type { Bytes } from "../source.js";
import { decodeText } from "../text/cells.js";
import type { SpecimenFile } from "./specimens.js";

/** Undefined for any other text. */
export async function readSpecimens(
  file: Bytes,
  options: ReadOptions,
): Promise<SpecimenFile | undefined> {
  const source = file.name;
  const start = decodeText((await headOf(file, 1024)).subarray(0, 1024));
  const text = async (): Promise<string> =>
    decodeText(await wholeOf(file, LIMITS.textBytes));
  if (/^\s*LM3?\s*=/i.test(start)) {
    const { readTps } = await import("./tps.js");
    const specimens = readTps(source, await text(), options);
    return { source, format: { name: "TPS" }, specimens };
  }
  const isList =
    /^#\s*(Markups fiducial|Fiducial List) file/i.test(start) ||
    (/\.fcsv(\.gz)?$/i.test(source) && /^(#|vtkMRML)/.test(start));
  const isMarkups =
    /\.mrk\.json(\.gz)?$/i.test(source) ||
    /^\s*\{[^]*(markups-schema|"markups"\s*:\s*\[)/.test(start);
  if (!isList && !isMarkups) return undefined;
  const { readFcsv, readMarkups } = await import("./slicer.js");
  const specimen = (isList ? readFcsv : readMarkups)(source, await text());
  const name = isList ? "3D Slicer .fcsv" : "3D Slicer .mrk.json";
  return { source, format: { name }, specimens: [specimen] };
}

/** In one specimen's file, row names or an "id" that never repeats name its points. */
export function withPointNames(rows: Rows, options: ReadOptions): Rows {
  const { names, sample = [] } = rows;
  const column = isUnnamed(names[0]) ? 0 : findColumn(names, "id");
  const cells = sample.map((row) => row[column]);
  const namesPoints =
    options.reads === "landmarks" &&
    options.id === undefined &&
    findColumn(names, "landmark") < 0 &&
    cells.length > 1 &&
    new Set(cells).size === cells.length &&
    // Mere numbers of rows say no more than their order.
    (!isUnnamed(names[column]) || cells.some((cell) => !/^\d+$/.test(cell)));
  return namesPoints ? { ...rows, names: names.with(column, "point") } : rows;
}
