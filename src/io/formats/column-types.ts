/** What Arrow and Parquet share: the types of their columns, as this library reads them. */
import { unreadable } from "../cell-text.js";
import type { Columns } from "../columns.js";
import type { StampKind } from "../rows.js";
import { isZone } from "../time/clock.js";
import { DAY } from "../time/units.js";

export interface ColumnType {
  kind?: StampKind;
  zone?: string;
  /** From a cell that is not missing to a number, text, or milliseconds if there is a `kind`. */
  convert?: (cell: never) => unknown;
}

export const PER_SECOND = { s: 1, ms: 1e3, us: 1e6, ns: 1e9 };
export type TimeUnit = keyof typeof PER_SECOND;

export function counted(kind: StampKind, unit: TimeUnit): ColumnType {
  return {
    kind,
    convert: (count: number | bigint) =>
      unit === "s"
        ? 1000 * Number(count)
        : Number(count) / (PER_SECOND[unit] / 1000),
  };
}

export function unreadableType(name: string): ColumnType {
  const show = (cell: unknown): unknown =>
    typeof cell === "object"
      ? JSON.stringify(cell, (_, x) => (typeof x === "bigint" ? String(x) : x))
      : cell;
  return { convert: (cell: unknown) => unreadable(name, show(cell)) };
}

/** Months differ in length, so an interval with any is no duration. */
export function intervalOf(
  months: number,
  days: number,
  milliseconds: number,
): number | string {
  return months === 0
    ? days * DAY + milliseconds
    : unreadable("interval of months", [months, days, milliseconds].join(" "));
}

/** Correctly rounded, however many digits there are. */
export const decimalOf = (unscaled: bigint, scale: number): number =>
  Number(`${unscaled}e${-scale}`);

/** As pandas and Arrow name it; undefined if there is no such zone. */
export function zoneOf(name?: string | null): string | undefined {
  const zone = name?.replace(/^dateutil\/(.*zoneinfo\/)?/, "");
  return zone && isZone(zone) ? zone : undefined;
}

/** Extension types whose stored numbers are codes for something else. */
export function isCoded(extension = ""): boolean {
  return /^pandas\.(period|interval)|^geoarrow\./.test(extension);
}

export function converted(
  cells: ArrayLike<unknown>,
  { convert }: ColumnType,
): ArrayLike<unknown> {
  if (!convert) return cells;
  return Array.from(cells, (cell) =>
    cell === null || cell === undefined ? null : convert(cell as never),
  );
}

export function stampsOf(
  types: ColumnType[],
): Pick<Columns, "stamps" | "zones"> {
  return {
    stamps: new Map(types.flatMap(({ kind }, c) => (kind ? [[c, kind]] : []))),
    zones: new Map(types.flatMap(({ zone }, c) => (zone ? [[c, zone]] : []))),
  };
}
