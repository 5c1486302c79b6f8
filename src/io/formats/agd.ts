/** ActiGraph's .agd files: SQLite, with the epochs in the table "data". */
import { InputError } from "../../data/errors.js";
import { findColumn } from "../../data/table.js";
import { damaged, wholeOf } from "../bytes.js";
import type { Columns } from "../columns.js";
import { LIMITS } from "../options.js";
import type { Bytes } from "../source.js";
import { Database } from "./sqlite.js";

/** .NET counts ticks of 100 ns from the year 1, on the device's clock. */
const TICKS_A_MILLISECOND = 10_000;
const YEAR_ONE = Date.parse("0001-01-01T00:00:00Z");

function epochsIn(source: string, bytes: Uint8Array): Columns {
  const { names = [], rows = [] } = new Database(bytes).table("data") ?? {};
  const time = findColumn(names, "dataTimestamp");
  const activity = findColumn(names, "axis1");
  if (time < 0 || activity < 0)
    throw new InputError(
      `${source} is an SQLite database, but no ActiGraph .agd: it has no table "data" with dataTimestamp and axis1. Save the table as CSV.`,
    );
  const columns = names.map((): unknown[] => []);
  for (const row of rows) columns.forEach((cells, c) => cells.push(row[c]));
  const times = Float64Array.from(
    columns[time],
    (ticks) =>
      Math.round(Number(ticks ?? NaN) / TICKS_A_MILLISECOND) + YEAR_ONE,
  );
  const isChannel = (_: unknown, c: number): boolean => c !== time;
  return {
    source,
    names: ["time", "value", ...names.filter(isChannel)],
    data: [times, columns[activity], ...columns.filter(isChannel)],
    stamps: new Map([[0, "wall"]]),
    isDevice: true,
    isNamedByFile: true,
  };
}

export async function openAgd(file: Bytes): Promise<Columns> {
  const bytes = await wholeOf(file, LIMITS.textBytes);
  try {
    return epochsIn(file.name, bytes);
  } catch (error) {
    throw damaged(file.name, "an ActiGraph .agd", error);
  }
}
