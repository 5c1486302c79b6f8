/** Actical list exports, whose column names run over several lines. */
import { InputError } from "../../data/errors.js";
import { findColumn } from "../../data/table.js";
import type { Columns } from "../columns.js";
import type { ReadOptions } from "../options.js";
import { looksLikeStamp } from "../time/stamps.js";
import { checkComplete, epochTable, epochTimes, exportRows } from "./device.js";

export function readActical(
  source: string,
  bytes: Uint8Array,
  options: ReadOptions,
): Columns {
  const all = exportRows(bytes);
  const at = all.findLastIndex(({ cells }) =>
    cells.some((cell) => /^Epoch\s?#$/i.test(cell)),
  );
  const below = all.slice(at + 1);
  const start = below.findIndex(({ cells }) => cells.some(looksLikeStamp));
  const second = start === 0 ? [] : (below[0]?.cells ?? []);
  const names = (all[at]?.cells ?? []).map((name, c) =>
    `${name} ${second[c] ?? ""}`.trim(),
  );
  const [date, time] = ["Date", "Time"].map((name) => findColumn(names, name));
  const activity = names.findIndex((name) =>
    /^Activity(\sCounts)?$/i.test(name),
  );
  if (Math.min(date, time, activity, start) < 0)
    throw new InputError(
      `${source} is an Actical export without epoch-by-epoch activity. It may be truncated; if not, export it as a list of epochs.`,
    );
  const end = below.findIndex(({ cells }) => cells[0].startsWith("-----"));
  const rows = below.slice(start, end > start ? end : undefined);
  checkComplete(source, rows, Math.max(date, time, activity) + 1);
  const times = epochTimes(
    source,
    rows,
    (cells) => `${cells[date]} ${cells[time]}`,
    options.dateOrder,
  );
  const channels = names
    .map((name, c): [string, number] => [name, c])
    .filter(([name]) => !/^(Epoch|Day|Elapsed|Date|Time)/i.test(name));
  return {
    ...epochTable(
      source,
      rows,
      times,
      [["value", activity], ...channels],
      options,
    ),
    isNamedByFile: true,
  };
}
