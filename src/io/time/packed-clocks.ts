/** Clocks that are written as numbers: 1330, 133000 or 13.30. */
import { InputError } from "../../data/errors.js";
import { type ReadOptions, warn } from "../options.js";
import type { Rows } from "../rows.js";
import { cellsByDay, isGiven } from "./glance.js";
import { DAY, HOUR, MINUTE, SECOND } from "./units.js";

/** What turns each into HHMMSS, and how it looks with its leading zero. */
const FORMS = {
  "hh.mm": { scale: 10_000, padded: /^\d\d[.,]\d\d$/ },
  hhmm: { scale: 100, padded: /^\d{4}$/ },
  hhmmss: { scale: 1, padded: /^\d{6}$/ },
};
export type PackedClock = keyof typeof FORMS;

export const isPackedClock = (unit?: string): unit is PackedClock =>
  unit !== undefined && unit in FORMS;

/** Milliseconds since midnight, or NaN if the number is no such clock. */
function unpack(x: number, form: PackedClock): number {
  const digits = Math.round(1000 * x * FORMS[form].scale) / 1000;
  const [minutes, seconds] = [Math.floor(digits / 100) % 100, digits % 100];
  const time =
    Math.floor(digits / 10_000) * HOUR + minutes * MINUTE + seconds * SECOND;
  const hasSoundSeconds = form === "hhmmss" ? seconds < 60 : seconds === 0;
  return x >= 0 && minutes < 60 && hasSoundSeconds && time <= DAY ? time : NaN;
}

/** Gives milliseconds since midnight, and refuses what is no clock. */
export function clockReader(
  rows: Rows,
  column: number,
  form: PackedClock,
): (x: number) => number {
  return (x) => {
    const time = unpack(x, form);
    if (!Number.isNaN(time) || Number.isNaN(x)) return time;
    throw new InputError(
      `${rows.source}: ${x} in column ${rows.names[column]} is no clock written ${form.toUpperCase()}. Check it, and --time-unit.`,
    );
  };
}

const numberIn = (cell: string): number => Number(cell.replace(",", "."));

function formsOf(cells: string[]): PackedClock[] {
  const forms = Object.keys(FORMS) as PackedClock[];
  return forms.filter((form) =>
    cells.every((cell) => unpack(numberIn(cell), form) >= 0),
  );
}

/**
 * Any other number passes for a clock three times in five. So eight that pass, off the
 * full hour, are no chance, if four hours have one near half past: samples that are
 * taken a little late pass too. Nor is a leading zero chance.
 */
function evidenceFor(
  form: PackedClock,
  cells: string[],
): { isPadded: boolean; isShown: boolean; isPossible: boolean } {
  const times = [...new Set(cells.map((cell) => unpack(numberIn(cell), form)))];
  // 8.25 and 8.5 are the usual decimal hours.
  const plain = form === "hh.mm" ? [0, 25 * MINUTE, 50 * MINUTE] : [0];
  const late = times.filter((time) => time >= HOUR);
  const telling = late.filter((time) => !plain.includes(time % HOUR));
  const halves = telling.filter(
    (time) => Math.abs((time % HOUR) / MINUTE - 35) <= 10,
  );
  const hours = new Set(halves.map((time) => Math.floor(time / HOUR)));
  // 8.3, 9.3 and 10.3 are as even in decimal hours.
  const isUneven =
    form !== "hh.mm" || new Set(times.map((time) => time % HOUR)).size > 1;
  const isPossible = (form === "hh.mm" ? telling : late).length > 0;
  const isPadded =
    isPossible &&
    cells.every((cell) => FORMS[form].padded.test(cell)) &&
    cells.some((cell) => cell[0] === "0");
  const isShown = telling.length >= 8 && hours.size >= 4 && isUneven;
  return { isPadded, isShown, isPossible };
}

/** Whether one day's numbers lie too far apart for hours, and pass its 1440 minutes. */
function areNoHoursOrMinutes(cells: string[]): boolean {
  const numbers = cells.map(numberIn);
  const [least, most] = [Math.min(...numbers), Math.max(...numbers)];
  return most > 1440 && most <= 2400 && most - least >= 800;
}

/**
 * How a column of numbers is written, if it shows itself to be a clock. `day` is the
 * column of its dates or days, or -1, and `isJoined` whether they are known to go together.
 */
export async function findPackedClock(
  rows: Rows,
  [day, column]: number[],
  isJoined: boolean,
  options: ReadOptions,
): Promise<PackedClock | undefined> {
  const wantsClock = isJoined || options.isRhythm;
  if (day < 0 && (!wantsClock || !rows.sample)) return undefined;
  const early = (rows.sample ?? []).map((cells) => cells[column] ?? "");
  if (formsOf(early.filter((cell) => isGiven(rows, cell))).length === 0)
    return undefined;
  const days = await cellsByDay(rows, day, column, options);
  const cells = [...new Set(days.flat())];
  const name = rows.names[column];
  const forms = formsOf(cells);
  for (const form of forms) {
    const { isPadded, isShown } = evidenceFor(form, cells);
    const isRound =
      form === "hhmm" && day >= 0 && days.some(areNoHoursOrMinutes);
    const isLikely = wantsClock
      ? isShown || isRound
      : isShown && options.isRhythm !== false;
    if (!isPadded && !isLikely) continue;
    warn(
      options,
      `The times in column ${name} were read as clocks written ${form.toUpperCase()}. Settle it with --time-unit ${form}, or name another unit.`,
    );
    return form;
  }
  // Hours that count on through the dates differ little within one.
  const isDoubtful = (form: PackedClock): boolean =>
    evidenceFor(form, cells).isPossible &&
    (form === "hh.mm"
      ? cells.every((cell) => /[.,]\d\d$/.test(cell))
      : days.some((day) => numberIn(day.at(-1)!) - numberIn(day[0]) > 24));
  const doubted = forms.find(
    (form) =>
      evidenceFor(form, cells).isShown ||
      (wantsClock && day >= 0 && isDoubtful(form)),
  );
  if (doubted)
    warn(
      options,
      `The times in column ${name} could be clocks written ${doubted.toUpperCase()}, but were not read so. Settle it with --time-unit ${doubted}, or name another unit.`,
    );
  return undefined;
}
