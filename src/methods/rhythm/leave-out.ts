/** A folded recording without each of its days in turn, for the jackknife. */
import { sum } from "../../numerics/summaries.js";
import { eachPiece } from "./epochs.js";
import type { Folded } from "./fold.js";
import type { Recording } from "./recording.js";

/** The bins' counts and standardised means, as in a `Folded`, of the days that remain. */
export interface Remainder {
  count: Float64Array;
  mean: Float64Array;
}

export interface LeftOut {
  remainders: Remainder[];
  /** (sum of n_d)^2 / (sum of n_d^2): as many equal days would weigh as these do. */
  effectiveDays: number;
}

/** Two days' difference is one degree of freedom, for which t is 12.7. */
const LEAST_DAYS = 3;
/** A day counts towards those three with this share of the fullest day's rows: 16 of 24 hours. */
const VALID_SHARE = 2 / 3;
/** Beyond this, neighbouring days are left out together; t is then within 5% of its limit. */
const MOST_GROUPS = 31;

/** Rows `row` onwards lie in bins `bin` onwards, all on one day. */
interface Piece {
  row: number;
  bin: number;
  length: number;
}

/** A day is the whole number of periods nearest to 24 hours, counted from the first row. */
function piecesByDay({ t, grid }: Recording, day: Folded): Piece[][] {
  const cyclesPerDay = Math.max(1, Math.round(24 / day.period));
  const days = new Map<number, Piece[]>();
  const add = (
    row: number,
    bin: number,
    length: number,
    cycle: number,
  ): void => {
    const index = Math.floor(cycle / cyclesPerDay);
    if (!days.has(index)) days.set(index, []);
    days.get(index)!.push({ row, bin, length });
  };
  if (day.isBinned) eachPiece(grid!, day.count.length, add);
  else
    t.forEach((hours, row) =>
      add(row, row, 1, Math.floor((hours - t[0]) / day.period + 1e-4)),
    );
  return [...days.values()];
}

const rowsIn = (pieces: Piece[]): number =>
  sum(pieces.map(({ length }) => length));

function inGroups(days: Piece[][]): Piece[][] {
  const count = Math.min(days.length, MOST_GROUPS);
  const groups = Array.from({ length: count }, (): Piece[][] => []);
  days.forEach((pieces, d) =>
    groups[Math.floor((d * count) / days.length)].push(pieces),
  );
  return groups.map((group) => group.flat());
}

/** Without a value x, a mean of k values moves by (mean - x) / (k - 1). */
function removeRows(
  { count, mean }: Remainder,
  y: Float64Array,
  { centre, scale }: Folded,
  { row, bin, length }: Piece,
): void {
  for (let i = row, b = bin, end = bin + length; b < end; i++, b++) {
    const rest = --count[b];
    mean[b] =
      rest > 0 ? mean[b] + (mean[b] - (y[i] - centre) / scale) / rest : 0;
  }
}

/** Undefined with under three days. */
export function leaveDaysOut(
  recording: Recording,
  day: Folded,
): LeftOut | undefined {
  const days = piecesByDay(recording, day);
  const sizes = days.map(rowsIn);
  const fullest = sizes.reduce((a, b) => Math.max(a, b));
  if (sizes.filter((rows) => rows >= VALID_SHARE * fullest).length < LEAST_DAYS)
    return undefined;
  const groups = inGroups(days);
  const bins = day.count.length;
  const room = new Float64Array(2 * bins * groups.length);
  const remainders = groups.map((pieces, g) => {
    const [count, mean] = [2 * g, 2 * g + 1].map((k) =>
      room.subarray(k * bins, (k + 1) * bins),
    );
    count.set(day.count);
    mean.set(day.mean);
    for (const piece of pieces)
      removeRows({ count, mean }, recording.y, day, piece);
    return { count, mean };
  });
  return {
    remainders,
    effectiveDays:
      day.n ** 2 / sum(groups.map((pieces) => rowsIn(pieces) ** 2)),
  };
}
