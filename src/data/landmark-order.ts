/** Tables of points that have no column of landmarks. */
import { InputError, listSome } from "./errors.js";
import { groupRows, requireColumn, type Table } from "./table.js";

/** Refuses, by name, the specimens that do not have the usual number of points. */
export function requireEqualCounts(
  specimens: { name: string; count: number }[],
): void {
  const groups = groupRows(specimens.map(({ count }) => String(count)));
  if (groups.size < 2) return;
  const [usual] = [...groups].sort(([, a], [, b]) => b.length - a.length)[0];
  const odd = specimens
    .filter(({ count }) => String(count) !== usual)
    .map(({ name, count }) => `${name} has ${count}`);
  throw new InputError(
    `Landmarks are matched by their order, and most specimens have ${usual} points, but ${listSome(odd)}. Mark a missing landmark in its place, or treat outlines as curves.`,
  );
}

/**
 * Each row's place in its configuration; or its cell in a further column, if
 * that names the same points in every configuration.
 */
export function labelsByOrder(
  table: Table,
  ids: string[],
  times: ArrayLike<number> | undefined,
  used: (string | undefined)[],
): string[] {
  const keys = times ? ids.map((id, row) => `${id} at ${times[row]}`) : ids;
  const groups = [...groupRows(keys)];
  if (groups.every(([, rows]) => rows.length < 2))
    requireColumn(table, "landmark");
  requireEqualCounts(
    groups.map(([name, rows]) => ({ name, count: rows.length })),
  );
  const taken = used.map((name) => name?.toLowerCase());
  const naming = table.columns.find((column, c) => {
    if (taken.includes(table.names[c].toLowerCase())) return false;
    const labels = new Set(groups[0][1].map((row) => column[row]));
    return groups.every(([, rows]) => {
      const own = new Set(rows.map((row) => column[row]));
      return own.size === rows.length && [...own].every((x) => labels.has(x));
    });
  });
  if (naming && groups.length > 1) return Array.from(naming, String);
  const places = Array<string>(ids.length);
  for (const [, rows] of groups)
    rows.forEach((row, k) => (places[row] = String(k + 1)));
  return places;
}
