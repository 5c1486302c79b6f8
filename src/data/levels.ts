/** The levels of categorical columns. */
import {
  isMissing,
  labelsInOrder,
  requireColumn,
  type Table,
} from "./table.js";

/** The values of a categorical column: in the order of their codes if they have any, else sorted. */
export function levelsIn(table: Table, name: string): string[] {
  const column = requireColumn(table, name);
  const cells = table.columns[column].filter((cell) => !isMissing(cell));
  const found = labelsInOrder(cells.map(String));
  const coded = labelledLevels(table, column)?.filter((x) => found.has(x));
  return [...new Set([...(coded ?? []), ...found.keys()])];
}

export function labelledLevels(
  { levels = {}, names }: Table,
  column: number,
): string[] | undefined {
  return Object.hasOwn(levels, names[column])
    ? levels[names[column]]
    : undefined;
}
