/** Keeps every output from replacing an input, under whatever name. */
import { type BigIntStats, fstatSync, statSync } from "node:fs";
import { join } from "node:path";
import { InputError } from "../data/errors.js";
import { isDataFile, namesIn } from "../io/folder.js";
import { wasPiped } from "../io/source.js";

const STANDARD_INPUT = 0;

/** Undefined for a path that cannot be reached: its reader or writer says why. */
function statsOf(path: string): BigIntStats | undefined {
  try {
    return path === "-"
      ? fstatSync(STANDARD_INPUT, { bigint: true })
      : statSync(path, { bigint: true });
  } catch {
    return undefined;
  }
}

function filesIn(input: string): string[] {
  if (input === "-" || !statsOf(input)?.isDirectory()) return [input];
  return namesIn(input)
    .filter(isDataFile)
    .map((name) => join(input, name));
}

/** Files are compared by device and inode, which all links and spellings share. */
function isAmong(file: BigIntStats, inputs: Iterable<string>): boolean {
  return [...inputs].flatMap(filesIn).some((input) => {
    const other = statsOf(input);
    return other?.dev === file.dev && other.ino === file.ino;
  });
}

/** A pipe has no name to compare, so once it is read, its bytes are compared. */
export async function checkNotInput(
  path: string,
  inputs: Iterable<string>,
  output = "the output",
): Promise<void> {
  const file = path === "-" ? undefined : statsOf(path);
  if (file?.isFile() && (isAmong(file, inputs) || (await wasPiped(path))))
    throw new InputError(
      `${path} is an input. Choose another name for ${output}.`,
    );
}
