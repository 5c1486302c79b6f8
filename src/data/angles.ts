/** Rows of angles or vectors as callers give them, and the way back to their unit. */
import { TWO_PI, unwrapNear, wrap } from "../numerics/angles.js";
import { InputError } from "./errors.js";
import { type AngleUnit, toRadians } from "./observations.js";
import { checkChoice, checkNumber } from "./options.js";
import { rowCount, type Table, type TableInput, toTable } from "./table.js";

/** A table, or bare rows or numbers, whose columns are then called x1, x2 and so on. */
export type RowsInput =
  TableInput | readonly ArrayLike<number>[] | ArrayLike<number>;

export function tableOfRows(input: RowsInput): Table {
  const isList = (x: unknown): boolean =>
    Array.isArray(x) || ArrayBuffer.isView(x);
  const items = isList(input) ? Array.from(input as ArrayLike<unknown>) : [];
  let named = input as TableInput;
  if (typeof items[0] === "number") named = { x1: items as number[] };
  else if (isList(items[0]))
    named = (items as ArrayLike<number>[]).map((row) =>
      Object.fromEntries(Array.from(row ?? [], (x, j) => [`x${j + 1}`, x])),
    );
  const table = toTable(named, "the data");
  if (rowCount(table) === 0)
    throw new InputError(`There are no rows in ${table.source}.`);
  return table;
}

export interface UnitOptions {
  /** Default radians. Without it, angles that look like degrees are an error. */
  unit?: AngleUnit | "hours";
  /** A full turn in any other unit, such as 1440 for minutes of the day. */
  period?: number;
}

const PERIODS = { radians: TWO_PI, degrees: 360, hours: 24 };

/** A full turn in the caller's unit. */
export function periodOf({ unit, period }: UnitOptions): number {
  if (period === undefined)
    return PERIODS[checkChoice("unit", unit, ["radians", "degrees", "hours"])];
  if (unit) throw new InputError("Give option unit or period, not both.");
  return checkNumber("period", period, { above: 0 });
}

export function inRadians(
  rows: number[][],
  options: UnitOptions,
  warn: (message: string) => void,
): number[][] {
  const period = periodOf(options);
  if (options.period === undefined && options.unit !== "hours")
    return toRadians(rows, options.unit, warn);
  return rows.map((row) => row.map((x) => (x * TWO_PI) / period));
}

/** Radians to the caller's unit: within half a turn of 0 if `isSigned`, or else from 0. */
export function fromRadians(
  angle: number,
  period: number,
  isSigned: boolean,
): number {
  const scaled = (angle * period) / TWO_PI;
  return isSigned ? unwrapNear(scaled, 0, period) : wrap(scaled, period);
}

/** Checks that a parameter is a list of finite numbers. */
export function checkVector(
  name: string,
  value: unknown,
  length?: number,
): number[] {
  const numbers = Array.from((value ?? []) as ArrayLike<number>);
  if (
    numbers.length > 0 &&
    numbers.length === (length ?? numbers.length) &&
    numbers.every(Number.isFinite)
  )
    return numbers;
  throw new InputError(
    `${name} must be a list of ${length ?? "one or more"} finite numbers.`,
  );
}
