/** UK Biobank's time series (field 90004): its first column's name holds its clock. */
import { InputError } from "../../data/errors.js";
import { type ReadOptions, warn } from "../options.js";
import type { Rows } from "../rows.js";
import { hoursSinceMidnight, zoneNamed } from "../time/clock.js";
import type { TimeColumn } from "../time/column.js";
import { DAY, readStamp } from "../time/stamps.js";

const HEADER =
  /^acceleration\s\(mg\)\s+-\s+(.+?)\s+-\s+(.+?)\s+-\s+sampleRate\s*=\s*([\d.]+)\s*sec/i;

/** The column of accelerations, or -1 in any other table. */
export function biobankColumn({ names }: Rows): number {
  return names.findIndex((name) => HEADER.test(name));
}

/** Wall clocks of the first and the last row, and the epoch, in milliseconds. */
function clockOf(rows: Rows): { start: number; end: number; step: number } {
  const name = rows.names[biobankColumn(rows)];
  const [, first, last, seconds] = HEADER.exec(name)!;
  const [start, end] = [first, last].map((text) => {
    const stamp = readStamp(text, "dmy");
    return stamp ? stamp.midnight + stamp.time : NaN;
  });
  const step = 1000 * Number(seconds);
  if (end >= start && step > 0) return { start, end, step };
  throw new InputError(
    `${rows.source}: the header "${name}" gives no valid start, end and epoch.`,
  );
}

export function biobankTimes(rows: Rows, options: ReadOptions): TimeColumn {
  const { start, end, step } = clockOf(rows);
  const zone = zoneNamed(options.timeZone ?? "Europe/London");
  const before = zone(start - zone(start - DAY));
  const change = zone(end - before) - before;
  const stated = Math.round((end - start) / step) + 1;

  /**
   * A file that fills its header's span was already laid out on the wall clock,
   * unless that span is whole days: a week over a clock change is an hour off those.
   */
  const countsOn = (count: number): boolean =>
    change !== 0 && (count !== stated || (stated * step) % DAY === 0);

  return {
    texts: [],
    numbers: [],
    column: biobankColumn(rows),
    about: {
      columns: [],
      reading: "rows counted from the start and epoch in UK Biobank's header",
      clock: options.timeZone ?? "Europe/London",
    },
    isDated: true,
    read: ({ count }) => [new Float64Array(count)],
    place([wall]) {
      const count = wall.length;
      if (count !== stated && count !== stated - change / step)
        warn(
          options,
          `${rows.source} has ${count} epochs, but its header says ${stated}. ${count < stated ? "It may be cut short. " : ""}Times count on from the header's start.`,
        );
      const offsets = new Float64Array(count).fill(before);
      if (countsOn(count))
        for (let i = 0; i < count; i++)
          offsets[i] = zone(start - before + i * step);
      for (let i = 0; i < count; i++)
        wall[i] = start + i * step + offsets[i] - before;
      return hoursSinceMidnight(wall, offsets, { clock: options.clock });
    },
  };
}
