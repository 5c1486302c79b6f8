/** Cells of the columns that a file types as dates or times. They hold milliseconds. */
import type { StampKind } from "../rows.js";
import { zoneNamed } from "./clock.js";
import { clockText } from "./durations.js";
import { HOUR } from "./units.js";

export interface StampType {
  kind: StampKind;
  zone?: string;
}

export const isDate = (kind?: StampKind): boolean =>
  kind === "instant" || kind === "wall";

/** The offset from UTC at an instant; NaN where the type has none. */
export function offsetsOf({
  kind,
  zone,
}: StampType): (instant: number) => number {
  return zone ? zoneNamed(zone) : () => (kind === "instant" ? 0 : NaN);
}

/** Some three thousand years. A time further from 1970 is a placeholder, or in another unit. */
export const FARTHEST = 1e14;

/** ISO 8601 on the column's own clock, HH:MM:SS, or a duration's hours. */
export function stampText(milliseconds: number, type: StampType): string {
  if (type.kind === "time") return clockText(milliseconds);
  if (type.kind === "duration") return String(milliseconds / HOUR);
  const offset =
    Math.abs(milliseconds) < FARTHEST ? offsetsOf(type)(milliseconds) || 0 : 0;
  const zone =
    type.zone && offset !== 0
      ? (offset > 0 ? "+" : "") + clockText(offset).slice(0, -3)
      : "Z";
  const text = new Date(milliseconds + offset).toJSON() ?? "";
  return text.replace(/(\.000)?Z/, type.kind === "instant" ? zone : "");
}
