/** Philips Actiware exports, in any of its languages. */
import { InputError } from "../../data/errors.js";
import type { Columns } from "../columns.js";
import type { ReadOptions } from "../options.js";
import { looksLikeStamp } from "../time/stamps.js";
import { checkComplete, epochTable, epochTimes, exportRows } from "./device.js";

const ACTIVITY = /^(activi|aktivit|attivit|atividad)/i;
const LINE_OR_SECONDS =
  /^(line|lí?nea|linha|ligne|lijn|zeile|riga|se[ck]|segundos)/i;
const isTimeOfDay = (cell: string): boolean => /^\d\d?:\d\d/.test(cell);

export function readActiware(
  source: string,
  bytes: Uint8Array,
  options: ReadOptions,
): Columns {
  const all = exportRows(bytes);
  // The epochs are the last table. The list of markers before it has no activity.
  const at = all.findLastIndex(
    ({ cells }) => cells.length > 2 && !cells.some((cell) => /^\d/.test(cell)),
  );
  const [header, rows] = [all[at]?.cells ?? [], all.slice(at + 1)];
  const activity = header.findIndex((name) => ACTIVITY.test(name));
  const first = rows[0]?.cells ?? [];
  const time = first.findIndex(isTimeOfDay);
  const date = first.findIndex((cell, c) => c !== time && looksLikeStamp(cell));
  if (Math.min(activity, date, time) < 0)
    throw new InputError(
      `${source} is an Actiware export without epoch-by-epoch activity. It may be truncated; if not, export it with the epochs.`,
    );
  checkComplete(
    source,
    rows,
    Math.max(activity + 1, Math.min(header.length, first.length)),
  );
  const times = epochTimes(
    source,
    rows,
    (cells) => `${cells[date]} ${cells[time]}`,
    options.dateOrder,
  );
  const others = header
    .map((name, c): [string, number] => [name, c])
    .filter(
      ([name, c]) => c !== date && c !== time && !LINE_OR_SECONDS.test(name),
    );
  return epochTable(
    source,
    rows,
    times,
    [["value", activity], ...others],
    options,
    ["kZ", "NeuN"],
  );
}
