/** Data with one row an observation: directions, angles, vectors. */
import { InputError, quoted } from "./errors.js";
import { signOfName } from "./join/id-signs.js";
import { checkChoice } from "./options.js";
import {
  findColumn,
  isMissing,
  numbersIn,
  parseNumber,
  placeOf,
  requireColumn,
  rowCount,
  type Table,
  textsIn,
} from "./table.js";

export interface Observations {
  /** From the id column, or else counted from 1. They may repeat. */
  ids: string[];
  names: string[];
  /** NaN marks a missing number. */
  rows: number[][];
  /** All columns, for groups, covariates and places in messages. */
  table: Table;
}

export interface ObservationColumns {
  /** Default: every column of numbers but ids and those in `except`. */
  columns?: string[];
  except?: string[];
  /** The option that names the columns, for messages. */
  option?: string;
  /** Default: a missing number is an error. */
  allowMissing?: boolean;
}

/** Whole numbers under a name such as SEQN or subject are no variable. */
function withoutIds(
  table: Table,
  names: string[],
  onIds: (name: string) => void,
): string[] {
  const ids = names.filter(
    (name) =>
      signOfName(name) === "subject id" &&
      textsIn(table, name).every((cell) => !((parseNumber(cell) ?? 0) % 1)),
  );
  if (ids.length === names.length) return names;
  ids.forEach(onIds);
  return names.filter((name) => !ids.includes(name));
}

export function observationsIn(
  table: Table,
  { columns, except = [], option, allowMissing }: ObservationColumns = {},
  warn?: (message: string) => void,
): Observations {
  const left = ["id", ...except].map((name) => findColumn(table.names, name));
  // A few words among numbers are slips, which numbersIn will point at.
  const isNumeric = (c: number): boolean => {
    const cells = table.columns[c]
      .slice(0, 1000)
      .filter((cell) => !isMissing(cell));
    return (
      2 * cells.filter((cell) => parseNumber(cell) !== undefined).length >
      cells.length
    );
  };
  const names =
    columns?.map((name) => table.names[requireColumn(table, name, option)]) ??
    withoutIds(
      table,
      table.names.filter((_, c) => !left.includes(c) && isNumeric(c)),
      (name) =>
        warn?.(
          `Column ${name} looks like ids, so it is not taken as a variable. Settle it with --id ${quoted(name)} or --${option ?? "columns"}.`,
        ),
    );
  if (names.length === 0)
    throw new InputError(`${table.source} has no column of numbers.`);
  const numbers = names.map((name) => numbersIn(table, name, option));
  const rows = Array.from({ length: rowCount(table) }, (_, row) =>
    numbers.map((column) => column[row]),
  );
  const gap = allowMissing
    ? -1
    : rows.findIndex((row) => row.some(Number.isNaN));
  if (gap >= 0)
    throw new InputError(
      `${placeOf(table, gap)}, column ${names[rows[gap].findIndex(Number.isNaN)]}: the value is missing. Fill it in, or remove the row.`,
    );
  const ids =
    left[0] < 0 ? rows.map((_, row) => String(row + 1)) : textsIn(table, "id");
  return { ids, names, rows, table };
}

export const ANGLE_UNITS = ["radians", "degrees"] as const;
export type AngleUnit = (typeof ANGLE_UNITS)[number];

/**
 * Rows of angles in radians. Angles well past a full turn look like degrees:
 * that is an error if no unit was given, and a warning if it was "radians".
 */
export function toRadians(
  rows: readonly ArrayLike<number>[],
  unit: AngleUnit | undefined,
  warn: (message: string) => void,
): number[][] {
  const isDegrees = checkChoice("unit", unit, ANGLE_UNITS) === "degrees";
  let largest = 0;
  for (const row of rows)
    for (let j = 0; j < row.length; j++)
      largest = Math.max(largest, Math.abs(row[j]) || 0);
  const reach = `Angles reach ${Number(largest.toPrecision(4))}`;
  // 2 pi, with room for rounding.
  const isPastTurn = largest > 6.5;
  if (isPastTurn && !unit)
    throw new InputError(
      `${reach}, so they look like degrees. Settle it with --unit degrees or --unit radians.`,
    );
  if (isPastTurn && !isDegrees)
    warn(
      `${reach}, so they look like degrees, but were read as radians. Check --unit.`,
    );
  if (!isPastTurn && isDegrees)
    warn(
      `${reach} only, so they look like radians, but were read as degrees. Check --unit.`,
    );
  return rows.map((row) =>
    Array.from(row, (x) => (isDegrees ? (x * Math.PI) / 180 : x)),
  );
}
