/** ActiGraph epoch exports (.csv and .dat), with or without column names. */
import { InputError } from "../../data/errors.js";
import { findColumn, isMissing, parseNumber } from "../../data/table.js";
import type { Columns } from "../columns.js";
import type { ReadOptions } from "../options.js";
import type { TextRow } from "../text/cells.js";
import { type DateOrder, looksLikeStamp, splitStamp } from "../time/stamps.js";
import { checkComplete, epochTable, epochTimes, exportRows } from "./device.js";
import { rawActiGraphCsv } from "./raw.js";

/** Without column names, each bit of the mode adds channels, in this order. */
const CHANNELS: [bit: number, names: string[]][] = [
  [4, ["axis2"]],
  [8, ["axis3"]],
  [1, ["steps"]],
  [2, ["heartRate"]],
  [16, ["lux"]],
];

/** In a .dat file this bit adds one last channel. */
const INCLINOMETER = 32;

/** A .dat file runs its epochs on, between spaces and with any number to a line. */
function epochRows(source: string, rows: TextRow[], width: number): TextRow[] {
  const [{ cells } = { cells: [] }] = rows;
  const runsOn =
    /^\d+(\s+\d+)+$/.test(cells.join()) ||
    (/\.dat(\.gz)?$/i.test(source) &&
      cells.length > width + 3 &&
      cells.every((cell) => /^\d+$/.test(cell)));
  if (!runsOn) return rows;
  const numbers = rows.flatMap((row) =>
    row.cells
      .join(" ")
      .split(/\s+/)
      .filter((cell) => cell !== "" && cell !== "\x1a")
      .map((cell) => ({ cell, row })),
  );
  return Array.from({ length: Math.ceil(numbers.length / width) }, (_, k) => ({
    ...numbers[k * width].row,
    cells: numbers.slice(k * width, (k + 1) * width).map(({ cell }) => cell),
  }));
}

export function readActiGraph(
  source: string,
  bytes: Uint8Array,
  options: ReadOptions,
): Columns {
  const all = exportRows(bytes);
  const end = all.findIndex(({ cells }) => /^-{10,}$/.test(cells[0]));
  if (end < 0)
    throw new InputError(
      `${source} ends within its ActiGraph header. The file may be truncated.`,
    );
  const banner = all.slice(0, end).map(({ cells }) => cells.join(" "));
  const field = (pattern: RegExp): string =>
    pattern.exec(banner.join("\n"))?.[1].trim() ?? "";
  const epoch = splitStamp(field(/(?:Epoch|Cycle) Period \S+ (.*)/)).time;
  if (!(epoch > 0)) throw rawActiGraphCsv(source);
  const order: DateOrder =
    ({ d: "dmy", y: "ymd" } as const)[field(/date format (\w)/) as "d" | "y"] ??
    "mdy";

  const mode = Number(field(/Mode\s*=\s*(\d+)/));
  const recorded = [
    "axis1",
    ...CHANNELS.flatMap(([bit, added]) => (mode & bit ? added : [])),
  ];
  const width = recorded.length + (mode & INCLINOMETER ? 1 : 0);
  const rows = epochRows(source, all.slice(end + 1), width);
  // A first count such as NaN is no name.
  const [first = "", ...others] = rows[0]?.cells ?? [];
  const hasNames =
    /^\p{L}/u.test(first) &&
    !isMissing(first) &&
    !(others.length > 0 && others.every((cell) => parseNumber(cell)! >= 0));
  const header = hasNames ? rows.shift()!.cells : undefined;
  // A row of units may follow the names.
  if (header && !rows[0]?.cells.some((cell) => /\d/.test(cell))) rows.shift();
  checkComplete(source, rows, rows[0]?.cells.length);
  const stampCells = rows[0].cells.slice(0, 2).filter(looksLikeStamp).length;
  const names = header?.slice(stampCells) ?? recorded;

  // Stamps in the rows outrank the banner. A Z on them still means the device's clock.
  let times: Float64Array;
  if (stampCells > 0)
    times = epochTimes(
      source,
      rows,
      (cells) => cells.slice(0, stampCells).join(" "),
      options.dateOrder,
      order,
    );
  else {
    const stamp = `${field(/Start Date (.*)/)} ${field(/Start Time (.*)/)}`;
    const [start] = epochTimes(
      source,
      [{ cells: [], line: 4, end: 0 }],
      () => stamp,
      options.dateOrder,
      order,
    );
    times = Float64Array.from(rows, (_, i) => start + i * epoch);
  }
  const channels = names.map((name, c): [string, number] => [
    name,
    stampCells + c,
  ]);
  const activity = stampCells + Math.max(0, findColumn(names, "axis1"));
  return epochTable(
    source,
    rows,
    times,
    [["value", activity], ...channels],
    options,
  );
}
