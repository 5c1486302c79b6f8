/** The clocks of NHANES' minute files: PAXMIN (2011-14) and PAXRAW (2003-06). */
import { isRising } from "../../data/curves.js";
import { InputError } from "../../data/errors.js";
import { range } from "../../numerics/summaries.js";
import type { ReadOptions } from "../options.js";
import type { Rows } from "../rows.js";
import type { TimeColumn } from "../time/column.js";
import { firstColumn, hasColumns } from "./names.js";
import { readStarts, START_WANTED, startSeconds } from "./paxhd.js";

const SAMPLES_A_SECOND = 80;
const SAMPLES_A_MINUTE = 60 * SAMPLES_A_SECOND;

function numbered(rows: Rows, columns: number[], reading: string): TimeColumn {
  return {
    texts: [],
    numbers: columns,
    column: columns[0],
    about: {
      columns: columns.map((c) => rows.names[c]),
      reading,
      clock: "the monitor's",
    },
    isDated: false,
    read: ({ numbers }) => numbers.slice(-columns.length),
  };
}

/**
 * hours = (start + sample / 80) / 3600, on a grid of 60 s. Minutes are counted from
 * row to row, so that ones of a sample too few do not drift. A first minute that
 * is cut short does not set the grid.
 */
function hoursOnGrid(samples: Float64Array, start: number): Float64Array {
  const order = range(samples.length);
  if (!isRising(samples)) order.sort((i, j) => samples[i] - samples[j]);
  const [first, second] = [samples[order[0]], samples[order[1]]];
  const isCutShort =
    second > first && second - first <= SAMPLES_A_MINUTE - SAMPLES_A_SECOND;
  const anchor = isCutShort ? second - SAMPLES_A_MINUTE : first;
  let seconds = Math.round(start + anchor / SAMPLES_A_SECOND);
  let previous = first;
  const t = new Float64Array(samples.length);
  for (const row of order) {
    const minutes = (samples[row] - previous) / SAMPLES_A_MINUTE;
    if (minutes > 0) seconds += 60 * Math.max(1, Math.round(minutes));
    previous = samples[row];
    t[row] = seconds / 3600;
  }
  return t;
}

/** PAXSSNMP counts samples from PAXFTIME, which is in PAXHD or was joined from it. */
export async function paxminTimes(
  rows: Rows,
  options: ReadOptions,
): Promise<TimeColumn> {
  const time = numbered(
    rows,
    [firstColumn(rows, "PAXSSNMP")],
    "NHANES' samples at 80 Hz, counted from PAXFTIME",
  );
  const column = options.paxhd ? -1 : firstColumn(rows, "PAXFTIME");
  if (column >= 0)
    return {
      ...time,
      codes: [{ column, decode: startSeconds, wanted: START_WANTED }],
      place([samples, starts], id) {
        const start = starts.find((seconds) => seconds >= 0);
        if (start !== undefined) return { t: hoursOnGrid(samples, start) };
        throw new InputError(`${rows.source}: subject ${id} has no PAXFTIME.`);
      },
    };
  const startOf = await readStarts(rows, options);
  return {
    ...time,
    place([samples], id) {
      const { seconds, weekday } = startOf(id);
      return { t: hoursOnGrid(samples, seconds), weekday };
    },
  };
}

/**
 * PAXN counts minutes from 1. The monitors started at midnight; where the file has
 * PAXHOUR and PAXMINUT, they give the time of day and PAXN only the day.
 */
export function paxrawTimes(rows: Rows): TimeColumn {
  const names = hasColumns(rows, "PAXHOUR", "PAXMINUT")
    ? ["PAXN", "PAXHOUR", "PAXMINUT"]
    : ["PAXN"];
  return {
    ...numbered(
      rows,
      names.map((name) => firstColumn(rows, name)),
      "NHANES' minutes, counted from 1",
    ),
    place([counts, hours, minutes]) {
      const clockAt = (i: number): number =>
        names.length > 1 ? 60 * hours[i] + minutes[i] : NaN;
      const known = counts.findIndex((_, i) => clockAt(i) >= 0);
      const lead = clockAt(known) - (counts[known] - 1) || 0;
      const start = ((lead % 1440) + 1440) % 1440;
      const t = counts.map((count, i) => {
        const [elapsed, clock] = [start + count - 1, clockAt(i)];
        const days = Math.round((elapsed - clock) / 1440);
        return (clock >= 0 ? clock + 1440 * days : elapsed) / 60;
      });
      return { t };
    },
  };
}
