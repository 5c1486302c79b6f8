/** Labels that are probably one, spelled in two ways. They are never merged. */
import { listSome } from "./errors.js";
import { signOfName } from "./join/id-signs.js";
import { keyOf } from "./join/matching.js";
import {
  type Cell,
  findColumn,
  isMissing,
  parseNumber,
  type Table,
} from "./table.js";

/** A column with more values than this holds ids or free text, not levels. */
const MOST_LEVELS = 1000;

/** A warning of such as "FEMALE" and "female", if there are any. */
export function twoSpellings(
  where: string,
  labels: Iterable<Cell>,
  areIds: boolean,
): string | undefined {
  const first = new Map<string, string>();
  const pairs: string[] = [];
  for (const label of labels) {
    if (typeof label !== "string" || isMissing(label)) continue;
    // 101.0 and 101 are one number, but as ids they are two.
    if (!areIds && parseNumber(label) !== undefined) continue;
    const plain = keyOf(label)
      .normalize("NFKC")
      .toLowerCase()
      .replace(/\s+/g, "");
    if (first.has(plain)) pairs.push(`"${first.get(plain)}" and "${label}"`);
    else first.set(plain, label);
  }
  return pairs.length > 0
    ? `${where}: ${listSome(pairs, 3)} may be one label spelled in two ways, but are kept apart. If they are the same, spell them alike.`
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
  only?: string[],
): void {
  names.forEach((name, c) => {
    if (only && findColumn(only, name) < 0) return;
    const areIds = signOfName(name) === "subject id";
    const warning = twoSpellings(
      `${source}, column ${name}`,
      levelsOf(columns[c], areIds ? Infinity : MOST_LEVELS),
      areIds,
    );
    if (warning) warn?.(warning);
  });
}
