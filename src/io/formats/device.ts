/** What the readers of device exports share. */
import { InputError } from "../../data/errors.js";
import { type Columns, positionsOf } from "../columns.js";
import type { ReadOptions } from "../options.js";
import { splitRows, type TextRow } from "../text/cells.js";
import { notationOf } from "../text/numbers.js";
import { OrderEvidence } from "../time/date-order.js";
import { type DateOrder, dateReader, splitStamp } from "../time/stamps.js";

/** An export's rows without trailing empty cells, under whichever separator it has. */
export function exportRows(bytes: Uint8Array): TextRow[] {
  const end = bytes.subarray(-2000);
  const count = (mark: number): number =>
    end.filter((byte) => byte === mark).length;
  const separator = [9, 59].find((mark) => 3 * count(mark) > count(44)) ?? 44;
  return Array.from(splitRows(bytes, separator), (row) => ({
    ...row,
    cells: row.cells.slice(0, row.cells.findLastIndex(Boolean) + 1),
  }));
}

/** Wall-clock times. Epochs follow each other, which shows the order of their dates. */
export function epochTimes(
  source: string,
  rows: TextRow[],
  stampOf: (cells: string[]) => string,
  given?: DateOrder,
  usual: DateOrder = "dmy",
): Float64Array {
  const stamps = rows.map(({ cells }) => splitStamp(stampOf(cells)));
  const evidence = new OrderEvidence();
  for (const stamp of stamps) evidence.add(stamp);
  const midnightOf = dateReader(
    given ?? evidence.proven ?? evidence.likely ?? usual,
  );
  return Float64Array.from(stamps, ({ date, time }, i) => {
    const wall = midnightOf(date) + time;
    if (!Number.isNaN(wall)) return wall;
    throw new InputError(
      `${source}, line ${rows[i].line}: "${stampOf(rows[i].cells).slice(0, 40)}" is no date and time. Check it, and --date-order.`,
    );
  });
}

export function checkComplete(
  source: string,
  rows: TextRow[],
  width: number,
): void {
  if (rows.length === 0)
    throw new InputError(`${source} has no epochs. The file may be truncated.`);
  const short = rows.find(({ cells }) => cells.length < width);
  if (short)
    throw new InputError(
      `${source}, line ${short.line}: the row has ${short.cells.length} of ${width} cells. The file may be truncated.`,
    );
}

/** A table of time, value (the activity count) and the device's own channels. */
export function epochTable(
  source: string,
  rows: Omit<TextRow, "end">[],
  times: Float64Array,
  channels: [name: string, column: number][],
  options: ReadOptions,
  missing: string[] = [],
): Columns {
  const notation = notationOf(
    options,
    rows.slice(0, 200).flatMap(({ cells }) => cells),
  );
  return {
    source,
    names: ["time", ...channels.map(([name]) => name)],
    unit: "line",
    isDevice: true,
    stamps: new Map([[0, "wall"]]),
    notation: { ...notation, na: [...notation.na, ...missing] },
    ...positionsOf(rows.map(({ line }) => line)),
    async *data(wanted) {
      yield wanted.map((c) =>
        c === 0 ? times : rows.map(({ cells }) => cells[channels[c - 1][1]]),
      );
    },
  };
}
