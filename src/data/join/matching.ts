/** Finds recordings' ids among the cells of one column. */
import { type Cell, groupRows, isMissing } from "../table.js";

export interface Matches {
  /** For each id that was found, its rows. More than one is a fault of the table. */
  rows: Map<string, number[]>;
  /** Ids that were found only by their beginning. */
  shortened: string[];
  /** For an id that begins with several of the keys, those keys. */
  ambiguous: Map<string, string[]>;
}

/** pandas writes 21005.0, and R 1e+05. Leading zeros stay: 007 is not 7. */
export function keyOf(cell: Cell): string {
  const text = String(Number.isNaN(cell) ? "" : (cell ?? ""))
    .trim()
    .normalize();
  if (/^\d(\.\d+)?e\+\d\d$/.test(text) && Number.isSafeInteger(Number(text)))
    return String(Number(text));
  return text.replace(/^(\d+)\.0+$/, "$1");
}

/** "12_a-b" begins with "12" and "12_a". The point of 12.5 is no separator. */
function beginningsOf(id: string): string[] {
  const separators = [...id.matchAll(/[_\s-]|\.(?!\d)/g)];
  return separators.map(({ index }) => id.slice(0, index));
}

/** The same text comes first, then the same number, and then the id's beginning. */
export function matchIds(
  cells: readonly Cell[],
  ids: readonly string[],
): Matches {
  const byKey = groupRows(cells.map(keyOf));
  const whole = new Set(ids.map(keyOf));
  const matches: Matches = {
    rows: new Map(),
    shortened: [],
    ambiguous: new Map(),
  };
  for (const id of ids) {
    const rows = byKey.get(keyOf(id));
    if (rows) {
      const exact = rows.filter((row) => String(cells[row]) === id);
      matches.rows.set(id, exact.length > 0 ? exact : rows);
      continue;
    }
    // Beside a recording 12, a recording 12_2 may well be someone else.
    const keys = beginningsOf(id).filter(
      (key) => byKey.has(key) && !whole.has(key) && !isMissing(key),
    );
    if (keys.length > 1) matches.ambiguous.set(id, keys);
    if (keys.length !== 1) continue;
    matches.rows.set(id, byKey.get(keys[0])!);
    matches.shortened.push(id);
  }
  return matches;
}

export function foundCount({ rows, ambiguous }: Matches): number {
  return rows.size + ambiguous.size;
}

/** An id that the two columns put on different rows. */
export function disputedId(
  first: Matches,
  second: Matches,
): string | undefined {
  return [...first.rows].find(
    ([id, [row]]) => second.rows.get(id)?.includes(row) === false,
  )?.[0];
}
