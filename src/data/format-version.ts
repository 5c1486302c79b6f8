/** The one check of a stored file's format version. */
import { InputError } from "./errors.js";

/** The version of every result and model that warpstat writes as JSON or Parquet. */
export const FORMAT_VERSION = 1;

/** Every version up to `latest` is read, and so is a file from before versions, which has none. */
export function checkFormatVersion(
  source: string,
  stored: unknown,
  latest = FORMAT_VERSION,
): void {
  const found = (stored as { formatVersion?: unknown } | null)?.formatVersion;
  if (!(Number(found ?? 0) <= latest))
    throw new InputError(
      `${source} has format version ${found}. Update warpstat to read it: this one reads up to ${latest}.`,
    );
}

/** For a fit that may have been stored: its version, and then the fields that show it to be `kind`. */
export function checkSavedFit(
  fit: unknown,
  kind: string,
  fields: readonly string[],
  source = "The fit",
): void {
  checkFormatVersion(source, fit);
  const lacking = fields.find((field) => !Object(fit)[field]);
  if (lacking)
    throw new InputError(
      `${source} is not a result of ${kind}: it has no field ${lacking}.`,
    );
}
