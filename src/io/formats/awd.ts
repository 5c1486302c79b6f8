/** Actiwatch AWD files: seven lines of header, then one epoch a line. */
import { InputError } from "../../data/errors.js";
import type { Columns } from "../columns.js";
import type { ReadOptions } from "../options.js";
import { epochTable, epochTimes } from "./device.js";

const HEADER_LINES = 7;

/** Seconds, by the code on the fourth line. */
const EPOCHS = new Map([
  ["1", 15],
  ["2", 30],
  ["4", 60],
  ["8", 120],
  ["20", 300],
  ["81", 2],
  ["C1", 5],
  ["C2", 10],
]);

export function readAwd(
  source: string,
  text: string,
  options: ReadOptions,
): Columns {
  const lines = text
    .replaceAll("\x1a", "")
    .trimEnd()
    .split("\n")
    .map((line) => line.trim());
  if (lines.length <= HEADER_LINES)
    throw new InputError(`${source} has no epochs. The file may be truncated.`);
  const seconds = EPOCHS.get(lines[3].toUpperCase());
  if (!seconds)
    throw new InputError(
      `${source}, line 4: "${lines[3].slice(0, 20)}" is none of the AWD epoch codes ${[...EPOCHS.keys()].join(", ")}.`,
    );
  const [start] = epochTimes(
    source,
    [{ cells: [], line: 2, end: 0 }],
    () => `${lines[1]} ${lines[2]}`,
    options.dateOrder,
  );
  const rows = lines.slice(HEADER_LINES).map((content, i) => {
    const line = HEADER_LINES + i + 1;
    const [, count, light = "", marker] =
      /^(\d+|NaN|NA)(?:\s*,\s*(-?[\d.,]+))?\s*(M)?$/i.exec(content) ?? [];
    if (count === undefined)
      throw new InputError(
        `${source}, line ${line}: "${content.slice(0, 40)}" is not an activity count.`,
      );
    return {
      line,
      cells: [count, light.replace(",", "."), marker ? "1" : "0"],
    };
  });
  const times = Float64Array.from(rows, (_, i) => start + 1000 * seconds * i);
  return epochTable(
    source,
    rows,
    times,
    [
      ["value", 0],
      ["light", 1],
      ["marker", 2],
    ],
    options,
  );
}
