/** Reads what `--load` or `--truth` names, and checks its version. The method checks that it is a fit of its own. */
import { readFile } from "node:fs/promises";
import { InputError } from "../data/errors.js";
import { checkFormatVersion } from "../data/format-version.js";
import { fileError } from "../io/source.js";

export async function readSavedFit(path: string): Promise<unknown> {
  const content = await readFile(path, "utf8").catch((error) => {
    throw fileError("read", path, error);
  });
  let saved: unknown;
  try {
    saved = JSON.parse(content.replace(/^\uFEFF/, ""));
  } catch {
    throw new InputError(
      `${path} is not JSON. Save a fit with --out fit.json.`,
    );
  }
  checkFormatVersion(path, saved);
  return saved;
}

/** Flags that shape a fit would be silently ignored beside `--load`. */
export function refuseFittingFlags(options: object, flags: object): void {
  const given = Object.entries(options).find(
    ([name, value]) => name in flags && value !== undefined,
  );
  if (given)
    throw new InputError(
      `Option ${given[0]} belongs to fitting, and --load is fitted already. Give only one of them.`,
    );
}
