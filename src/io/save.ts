/** Results, tables and matrices in the four formats that warpstat writes. */
import { InputError } from "../data/errors.js";
import { checkChoice } from "../data/options.js";
import { inNode } from "../runtime/platform.js";
import { type TableRows, toCsv, toJson } from "./format.js";
import { type Content, writeFiles } from "./write.js";

const FORMATS = ["csv", "json", "parquet", "npy"] as const;
export type FileFormat = (typeof FORMATS)[number];

/** `what` is the flag or function that was given the path. */
export function formatOf(path: string, what: string): FileFormat {
  const format = FORMATS.find((name) =>
    path.toLowerCase().endsWith(`.${name}`),
  );
  if (format) return format;
  throw new InputError(
    `${what} takes a file ending in .csv, .json, .parquet or .npy, not "${path}".`,
  );
}

/** Any result for JSON, rows of objects for CSV and Parquet, rows of numbers for NPY. */
export async function contentOf(
  data: object,
  format: FileFormat,
): Promise<Content> {
  const isRows = Symbol.iterator in data;
  if (format === "json")
    return toJson(isRows ? { rows: [...(data as TableRows)] } : data);
  if (!isRows)
    throw new InputError(
      `A .${format} file holds rows. Give an array, such as a result's subjects, or write JSON.`,
    );
  if (format === "csv") return toCsv(data as TableRows);
  if (format === "parquet")
    return (await import("./formats/parquet-writer.js")).toParquet(
      data as TableRows,
    );
  const rows = [...(data as Iterable<number[]>)];
  if (rows.some((row) => typeof row?.length !== "number"))
    throw new InputError(
      "An .npy file holds a matrix. Give an array of rows of numbers.",
    );
  return (await import("./formats/npy.js")).toNpy(rows);
}

/** The file's bytes, for a download or an upload. */
export async function encodeFile(
  data: object,
  format: FileFormat,
): Promise<Blob> {
  return new Blob([
    ...(await contentOf(data, checkChoice("format", format, FORMATS))),
  ] as BlobPart[]);
}

/** In Node: writes the file whole or not at all. Its ending picks the format. */
export async function saveFile(
  path: string,
  data: object,
  { signal }: { signal?: AbortSignal } = {},
): Promise<void> {
  if (!inNode) throw new InputError("A browser has no paths: use encodeFile.");
  await writeFiles(
    [[path, await contentOf(data, formatOf(path, "saveFile"))]],
    signal,
  );
}
