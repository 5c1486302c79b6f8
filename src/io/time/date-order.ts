/** Whether the day or the month comes first. */
import { InputError } from "../../data/errors.js";
import { isMissing } from "../../data/table.js";
import { type ReadOptions, warn } from "../options.js";
import { type Batch, cellsOf, type Rows } from "../rows.js";
import {
  type DateOrder,
  DAY,
  looksLikeDate,
  parseDate,
  splitStamp,
  splitTimeOfDay,
  type Stamp,
} from "./stamps.js";

/** Gathers what a column of stamps tells about the order of day and month. */
export class OrderEvidence {
  /** Set once a date can be read in only one way. */
  proven?: DateOrder;
  /** A date that could be read in two ways. */
  example?: string;
  dates = 0;
  private last?: Stamp;
  private readonly midnights = new Set<DateOrder>();

  add(stamp: Stamp): void {
    const { last } = this;
    this.last = stamp;
    if (stamp.date === last?.date || isMissing(stamp.date)) return;
    this.dates++;
    const [dmy, mdy] = [
      parseDate(stamp.date, "dmy"),
      parseDate(stamp.date, "mdy"),
    ];
    if (Number.isNaN(dmy) !== Number.isNaN(mdy))
      this.proven ??= Number.isNaN(dmy) ? "mdy" : "dmy";
    else if (Number.isNaN(dmy)) return;
    // Years first and named months need no order; dots put the day first.
    else if (!/^\d\d?[-/ ]\d/.test(stamp.date)) this.proven ??= "dmy";
    else if (dmy !== mdy) this.example ??= stamp.date;
    for (const [order, midnight] of [
      ["dmy", dmy],
      ["mdy", mdy],
    ] as const) {
      const step = last
        ? midnight + stamp.time - parseDate(last.date, order) - last.time
        : NaN;
      if (Math.abs(step) <= DAY / 2) this.midnights.add(order);
    }
  }

  /** The one order in which the rows run on through midnight. */
  get likely(): DateOrder | undefined {
    return this.midnights.size === 1 ? [...this.midnights][0] : undefined;
  }
}

function stampsIn({ texts }: Batch, count: number): (row: number) => Stamp {
  const [first, second] = texts.slice(-count).map(cellsOf);
  if (!second) return (row) => splitStamp(first[row]);
  return (row) => {
    const { date, time, offset } = splitTimeOfDay(second[row]);
    return {
      date: first[row].replace(/[T ]00:00(:00)?$/, ""),
      time: (date && !looksLikeDate(date)) || !second[row] ? NaN : time,
      offset,
    };
  };
}

export async function findOrder(
  rows: Rows,
  texts: number[],
  options: ReadOptions,
): Promise<DateOrder> {
  const glance = new OrderEvidence();
  for (const cells of rows.sample ?? [])
    glance.add(splitStamp(cells[texts[0]] ?? ""));
  if (glance.proven) return glance.proven;
  const evidence = new OrderEvidence();
  for await (const batch of rows.scan({ texts, numbers: [] })) {
    const stampAt = stampsIn(batch, texts.length);
    for (let row = 0; row < batch.count; row++) {
      evidence.add(stampAt(row));
      if (evidence.proven) return evidence.proven;
    }
  }
  const { likely, example, dates } = evidence;
  if (!example) return "dmy";
  const doubt = `${rows.source}: in dates such as ${example}, the day or the month could come first.`;
  const wayOut = "Settle it with --date-order dmy or --date-order mdy.";
  if (!likely && dates > 1) throw new InputError(`${doubt} ${wayOut}`);
  const reason = likely
    ? `They were read as ${likely}, in which the rows run on through midnight.`
    : "All rows have that date, so the hours are the same.";
  warn(options, `${doubt} ${reason} ${wayOut}`);
  return likely ?? "dmy";
}
