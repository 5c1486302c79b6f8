/** What the `simulate` commands share. */
import type { Curve } from "../data/curves.js";
import { toCsv } from "../io/format.js";
import { Run, type RunOptions } from "../runtime/run.js";
import type { Output } from "./command.js";

/** Curves as a long table: id,t,value or id,[t,]x,y[,z]. */
export function* longTable(curves: Iterable<Curve>): Iterable<object> {
  for (const { id, t, value, dimension } of curves) {
    const names =
      dimension === 1 ? ["value"] : ["x", "y", "z"].slice(0, dimension);
    for (let i = 0; i * dimension < value.length; i++) {
      const row: Record<string, unknown> =
        t.length > 0 ? { id, t: t[i] } : { id };
      for (let d = 0; d < dimension; d++)
        row[names[d] ?? `x${d + 1}`] = value[i * dimension + d];
      yield row;
    }
  }
}

/**
 * `table` makes the rows afresh each time it is called, so they never pile up.
 * `sideTables` are CSV files that flags asked for, such as the true values.
 */
export function simulationOutput(
  options: RunOptions,
  table: () => Iterable<object>,
  sideTables: [path: string | undefined, rows: () => Iterable<object>][] = [],
): Output {
  const rows = { [Symbol.iterator]: () => table()[Symbol.iterator]() };
  const result = Object.defineProperty(new Run(options).finish({}), "rows", {
    enumerable: true,
    get: () => [...rows],
  });
  return {
    result,
    table: rows,
    files: sideTables.flatMap(([path, side]) =>
      path ? [[path, toCsv(side())]] : [],
    ),
  };
}
