/** Philips Actiware exports, in any of its languages. */
import { InputError } from "../../data/errors.js";
import type { Columns } from "../columns.js";
import type { ReadOptions } from "../options.js";
import { looksLikeStamp } from "../time/stamps.js";
import { checkComplete, epochTable, epochTimes, exportRows } from "./device.js";

const ACTIVITY = /^(activi|aktivit|attivit|atividad)/i;

export function readActiware(
  source: string,
  bytes: Uint8Array,
  options: ReadOptions,
): Columns {
  const all = exportRows(bytes);
  // The epochs are the last table. The list of markers before it has no activity.
  const at = all.findLastIndex(
    ({ cells }) => !/^\d+$/.test(cells[0]) && cells.length > 3,
  );
  const [header, rows] = [all[at]?.cells ?? [], all.slice(at + 1)];
  const activity = header.findIndex((name) => ACTIVITY.test(name));
  const date = rows[0]?.cells.findIndex(looksLikeStamp) ?? -1;
  if (activity < 0 || date < 0)
    throw new InputError(
      `${source} is an Actiware export without epoch-by-epoch activity. It may be truncated; if not, export it with the epochs.`,
    );
  checkComplete(
    source,
    rows,
    Math.max(activity + 1, Math.min(header.length, rows[0].cells.length)),
  );
  const times = epochTimes(
    source,
    rows,
    (cells) => `${cells[date]} ${cells[date + 1]}`,
    options.dateOrder,
  );
  const others = header
    .map((name, c): [string, number] => [name, c])
    .slice(date + 2);
  return epochTable(
    source,
    rows,
    times,
    [["value", activity], ...others],
    options,
    ["kZ", "NeuN"],
  );
}
