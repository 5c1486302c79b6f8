/** A flag that gives a square matrix, row after row. */
import { badFlag, type Flag, toNumber } from "./flags.js";

export function squareMatrix(help: string): Flag<number[][]> {
  return {
    placeholder: "X,...",
    help,
    parse(given, _, flag) {
      const entries = given.split(",").map((part) => toNumber(part, flag));
      const size = Math.sqrt(entries.length);
      if (!Number.isInteger(size))
        throw badFlag(flag, given, "a square matrix, row after row");
      return Array.from({ length: size }, (_, i) =>
        entries.slice(i * size, (i + 1) * size),
      );
    },
  };
}
