/** Labels that are probably one, spelled in two ways. They are never merged. */
import { listSome } from "./errors.js";
import { signOfName } from "./join/id-signs.js";
import { type Cell, parseNumber, type Table } from "./table.js";

/** A column with more values than this holds ids or free text, not levels. */
const MOST_LEVELS = 1000;

/** A warning of such as "FEMALE" and "female", if there are any. */
export function twoSpellings(
  where: string,
  labels: Iterable<Cell>,
): string | undefined {
  const first = new Map<string, string>();
  const pairs: string[] = [];
  for (const label of labels) {
    // Numbers, such as 1e5 and 1E5, and marks of a missing value are no labels.
    if (typeof label !== "string" || parseNumber(label) !== undefined) continue;
    const plain = label.normalize("NFKC").toLowerCase().replace(/\s+/g, "");
    if (first.has(plain)) pairs.push(`"${first.get(plain)}" and "${label}"`);
    else first.set(plain, label);
  }
  return pairs.length > 0
    ? `${where}: ${listSome(pairs, 3)} differ only in case or spacing, and are kept apart. If they are the same, spell them alike.`
    : undefined;
}

function levelsOf(cells: Cell[], most: number): Set<Cell> {
  const levels = new Set<Cell>();
  for (const cell of cells) if (levels.add(cell).size > most) return new Set();
  return levels;
}

export function warnOfSpellings(
  { source, names, columns }: Table,
  warn?: (message: string) => void,
): void {
  names.forEach((name, c) => {
    const most = signOfName(name) === "subject id" ? Infinity : MOST_LEVELS;
    const warning = twoSpellings(
      `${source}, column ${name}`,
      levelsOf(columns[c], most),
    );
    if (warning) warn?.(warning);
  });
}
