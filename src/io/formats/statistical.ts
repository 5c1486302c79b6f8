/** Tells the files of statistical packages by their first bytes. */
import { InputError } from "../../data/errors.js";
import { startsWith } from "../bytes.js";
import { type Columns, inFormat } from "../columns.js";
import type { ReadOptions } from "../options.js";
import type { Bytes } from "../source.js";

const FROM_R =
  'In R, load it and write the table with write.csv(x, "x.csv", row.names = FALSE), or with haven::write_dta to keep factors.';
const SAS_MARK = `${"\0".repeat(12)}\xc2\xea\x81\x60`;

/** R packs its files with gzip, which is undone before this, or with bzip2 or xz. */
function unreadable(name: string, head: Uint8Array): string | undefined {
  const start = String.fromCharCode(...head.subarray(0, 64));
  if (/^RD[ABX][23]\r?\n/.test(start))
    return `an R workspace (.RData). ${FROM_R}`;
  if (
    startsWith(head, "X\n\0\0\0") ||
    /^A\r?\n[23]\r?\n\d{6}\r?\n\d{6}\r?\n/.test(start)
  )
    return `an R data file (.rds). ${FROM_R}`;
  if (startsWith(head, SAS_MARK))
    return "a SAS data set (.sas7bdat). Export it as XPT or CSV, from SAS or with R's haven::read_sas.";
  if (start.startsWith("ENCRYPTEDSAV", 8))
    return "an encrypted SPSS file. Save it without a password.";
  const packing = /^BZh[1-9]1AY&SY/.test(start)
    ? "bzip2"
    : startsWith(head, "\xfd7zXZ\0") && "xz";
  if (!packing) return undefined;
  const [ending] = /\.(rds|rdata|rda)$/i.exec(name) ?? [];
  return ending
    ? `an R data file (${ending}), compressed with ${packing}. ${FROM_R}`
    : `compressed with ${packing}. Decompress it first.`;
}

/** Before format 117: the format's number, the byte order (1 or 2), and a 1. */
const isOldStata = ([version, order, kind]: Uint8Array): boolean =>
  version >= 104 &&
  version <= 115 &&
  (order === 1 || order === 2) &&
  kind === 1;

export async function openStatistical(
  file: Bytes,
  head: Uint8Array,
  options: ReadOptions,
): Promise<Columns | undefined> {
  if (startsWith(head, "<stata_dta>") || isOldStata(head))
    return inFormat(
      "Stata",
      (await import("./stata.js")).openStata(file, options),
    );
  if (startsWith(head, "$FL2") || startsWith(head, "$FL3"))
    return inFormat(
      "SPSS",
      (await import("./spss.js")).openSpss(file, options),
    );
  const what = unreadable(file.name, head);
  if (what) throw new InputError(`${file.name} is ${what}`);
  return undefined;
}
