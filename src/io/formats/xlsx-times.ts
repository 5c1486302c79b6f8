/** A spreadsheet keeps dates and times as days, and only a cell's format tells them from numbers. */
import type { StampKind } from "../rows.js";
import { clockText } from "../time/durations.js";
import { stampText } from "../time/typed.js";
import { DAY } from "../time/units.js";
import { attribute, elements, firstElement } from "./xlsx-xml.js";

/** "whole" shows a number without its fraction. */
export type Shown = "date" | "time" | "duration" | "whole";

/** A number with the format that it is shown in. */
export class Days {
  constructor(
    readonly count: number,
    readonly shown: Shown,
  ) {}
}

/** The formats that a workbook need not spell out (ECMA-376, 18.8.30), also the East Asian and Thai ones. */
const BUILT_IN: [from: number, to: number, Shown][] = [
  [1, 1, "whole"],
  [14, 17, "date"],
  [18, 21, "time"],
  [22, 22, "date"],
  [27, 31, "date"],
  [32, 35, "time"],
  [36, 36, "date"],
  [45, 47, "duration"],
  [50, 58, "date"],
  [71, 74, "date"],
  [75, 76, "time"],
  [77, 77, "date"],
  [78, 80, "duration"],
  [81, 81, "date"],
];

function shownBy(code: string): Shown | undefined {
  if (code === "0") return "whole";
  const unquoted = code.replace(/"[^"]*"|[\\_*]./g, "");
  if (/\[(h+|m+|s+)\]/i.test(unquoted)) return "duration";
  const marks = unquoted
    .replace(/\[[^\]]*\]|General|AM\/PM|A\/P/gi, "")
    .replace(/(?<=s)[.,]0+/gi, "");
  // With a place for digits, letters are a unit such as mm.
  if (/[0#?]/.test(marks)) return undefined;
  if (/[yd]/i.test(marks)) return "date";
  if (/[hs]/i.test(marks)) return /h/i.test(marks) ? "time" : "duration";
  return /m/i.test(marks) ? "date" : undefined;
}

/** For each style of styles.xml. */
export function stylesIn(xml: string): (Shown | undefined)[] {
  const within = (name: string): string =>
    firstElement(xml, name)?.content ?? "";
  const codes = new Map(
    Array.from(elements(within("numFmts"), "numFmt"), (format) => [
      Number(attribute(format, "numFmtId")),
      attribute(format, "formatCode") ?? "",
    ]),
  );
  return Array.from(elements(within("cellXfs"), "xf"), (style) => {
    const id = Number(attribute(style, "numFmtId"));
    return codes.has(id)
      ? shownBy(codes.get(id)!)
      : BUILT_IN.find(([from, to]) => id >= from && id <= to)?.[2];
  });
}

/** Day 0. The usual system counts a 29 February 1900, so this holds from March on. */
export const dayZero = (is1904: boolean): number =>
  is1904 ? Date.UTC(1904, 0, 1) : Date.UTC(1899, 11, 30);

/** Fractions of a day fall a little off the second. */
const millisecondsOf = ({ count }: Days): number =>
  Math.round((count * DAY) / 10) * 10;

/** Dates in the calendar's first year are lengths of time, and times past 27 years are dates. */
const [LEAST_DATE, LONGEST_TIME] = [366, 10_000];

export const isTime = (cell: unknown): cell is Days =>
  cell instanceof Days && cell.shown !== "whole";

function kindOf(times: Days[]): StampKind {
  const isDate = ({ count, shown }: Days): boolean =>
    shown !== "duration" &&
    count >= (shown === "date" ? LEAST_DATE : LONGEST_TIME);
  if (times.some(isDate)) return "wall";
  return times.every(
    ({ count, shown }) => shown !== "duration" && count >= 0 && count <= 1,
  )
    ? "time"
    : "duration";
}

/** A cell on its own, as in a header or among text. */
export function plainCell(cell: unknown, zero: number): unknown {
  if (!isTime(cell)) return cell instanceof Days ? cell.count : cell;
  const time = millisecondsOf(cell);
  return kindOf([cell]) === "wall"
    ? stampText(zero + time, { kind: "wall" })
    : clockText(time);
}

/** A column of times, but for marks of missing ones, becomes milliseconds. */
export function columnOf(
  cells: unknown[],
  zero: number,
): { cells: unknown[]; kind?: StampKind } {
  const times = cells.filter(isTime);
  const isTyped =
    times.length > 0 &&
    cells.every(
      (cell) => isTime(cell) || !/\d/.test(String(plainCell(cell, zero))),
    );
  if (!isTyped) return { cells: cells.map((cell) => plainCell(cell, zero)) };
  const kind = kindOf(times);
  const start = kind === "wall" ? zero : 0;
  return {
    kind,
    cells: cells.map((cell) =>
      isTime(cell) ? start + millisecondsOf(cell) : cell,
    ),
  };
}

/** pandas writes durations as days in a format that shows no fraction. */
export function looksLikeDurations(cells: unknown[]): boolean {
  const counts = cells.flatMap((cell) =>
    cell instanceof Days && cell.shown === "whole" ? [cell.count] : [],
  );
  const isOffBy = (x: number): number => Math.abs(x - Math.round(x));
  return (
    counts.some((count) => isOffBy(count) > 1e-6) &&
    counts.every((count) => isOffBy(count * 86_400) < 1e-3)
  );
}
