/** ActiGraph epoch exports from ActiLife, with or without column names. */
import { InputError } from "../../data/errors.js";
import { findColumn } from "../../data/table.js";
import type { Columns } from "../columns.js";
import type { ReadOptions } from "../options.js";
import { type DateOrder, looksLikeStamp, splitStamp } from "../time/stamps.js";
import { checkComplete, epochTable, epochTimes, exportRows } from "./device.js";

/** Without column names, each bit of the mode adds channels, in this order. */
const CHANNELS: [bit: number, names: string[]][] = [
  [4, ["axis2"]],
  [8, ["axis3"]],
  [1, ["steps"]],
  [2, ["heartRate"]],
  [16, ["lux"]],
];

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
  const epoch = splitStamp(field(/Epoch Period \S+ (.*)/)).time;
  if (!(epoch > 0))
    throw new InputError(
      `${source} has no epoch period: it may hold raw accelerations. Export epochs from ActiLife.`,
    );
  const order: DateOrder =
    ({ d: "dmy", y: "ymd" } as const)[field(/date format (\w)/) as "d" | "y"] ??
    "mdy";

  const rows = all.slice(end + 1);
  const hasNames = /^\p{L}/u.test(rows[0]?.cells[0] ?? "");
  const header = hasNames ? rows.shift()!.cells : undefined;
  // A row of units may follow the names.
  if (header && !rows[0]?.cells.some((cell) => /\d/.test(cell))) rows.shift();
  checkComplete(source, rows, rows[0]?.cells.length);
  const stampCells = rows[0].cells.slice(0, 2).filter(looksLikeStamp).length;
  const mode = Number(field(/Mode = (\d+)/));
  const names = header?.slice(stampCells) ?? [
    "axis1",
    ...CHANNELS.flatMap(([bit, added]) => (mode & bit ? added : [])),
  ];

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
