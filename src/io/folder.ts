/** Which files of a folder are read. */
import { InputError, listSome } from "../data/errors.js";
import { nodeModule } from "../runtime/platform.js";
import { RAW_ENDING, rawByEnding } from "./formats/raw.js";
import { type ReadOptions, warn } from "./options.js";
import { fileError } from "./source.js";

/** A later kind counts only in a folder that has none of the earlier ones. */
const DATA_FILES = [
  /(\.(csv|tsv|awd|agd|tps|parquet|arrow|feather)|pax(min|raw).*\.xpt)(\.gz)?$/i,
  /\.(fcsv|mrk\.json)(\.gz)?$/i,
  /\.(txt|dat|json|ndjson|npy|xlsx|xpt)(\.gz)?$/i,
  /\.(dta|z?sav)(\.gz)?$/i,
  /\.zip$/i,
];

export function isDataFile(name: string): boolean {
  return DATA_FILES.some((ending) => ending.test(name));
}

/** A file's name without its folder and its ending. */
export function stemOf(path: string): string {
  return path
    .replace(/^.*[\\/]/, "")
    .replace(/\.(mrk\.json|\w+)(\.gz|\.zip)?$/i, "")
    .normalize();
}

/** The names in a folder, in natural order and without hidden ones. */
export function namesIn(folder: string): string[] {
  try {
    return nodeModule("fs")
      .readdirSync(folder)
      .filter((name) => !/^[.~]/.test(name))
      .sort(new Intl.Collator("en", { numeric: true }).compare);
  } catch (error) {
    throw fileError("read", folder, error);
  }
}

/** An .agd beside ActiLife's export of it is the same recording. */
function withoutExported(names: string[]): string[] {
  const isAgd = (name: string): boolean => /\.agd(\.gz)?$/i.test(name);
  const exported = new Set(
    names
      .filter((name) => /\.(csv|dat)(\.gz)?$/i.test(name))
      .map((name) => stemOf(name).replace(/DataTable$/i, "")),
  );
  return names.filter((name) => !isAgd(name) || !exported.has(stemOf(name)));
}

function isFolder(path: string): boolean {
  try {
    return path !== "-" && nodeModule("fs").statSync(path).isDirectory();
  } catch (error) {
    throw fileError("read", path, error);
  }
}

/** Undefined if the path is no folder. */
export function listFolder(
  folder: string,
  options: ReadOptions,
): string[] | undefined {
  if (!isFolder(folder)) return undefined;
  const path = nodeModule("path");
  const covariates = path.resolve(String(options.covariates));
  const names = namesIn(folder).filter(
    (name) => path.resolve(folder, name) !== covariates,
  );
  // NHANES' header file is read along with its minutes.
  const listed = names.filter((name) => !/paxhd/i.test(name));
  const candidates = withoutExported(listed);
  const kind = DATA_FILES.find((ending) =>
    candidates.some((name) => ending.test(name)),
  );
  const raw = names.filter((name) => RAW_ENDING.test(name));
  const refusal = raw[0] && rawByEnding(path.join(folder, raw[0]));
  if (!kind)
    throw (
      refusal ||
      new InputError(
        `The folder ${folder} has no data files, such as .csv or .awd.`,
      )
    );
  const read = new Set(candidates.filter((name) => kind.test(name)));
  const others = listed.filter((name) => !read.has(name));
  if (others.length > 0)
    warn(
      options,
      `Not read from ${folder}: ${listSome(others)}.${refusal ? ` ${refusal.message}` : ""}`,
    );
  return [...read].map((name) => path.join(folder, name));
}
