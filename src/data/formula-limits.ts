/** What a formula may ask for, so that a slip cannot hang a run. docs/files.md lists these. */
import { InputError } from "./errors.js";
import type { Table } from "./table.js";

const MOST_CHARACTERS = 20_000;
export const MOST_DEPTH = 100;
/** Checking that a design is identified takes time in the square of this. */
const MOST_TERMS = 1000;

export function tooDeep(option: string): InputError {
  return new InputError(
    `Option ${option} is nested too deeply: the limit is ${MOST_DEPTH} levels.`,
  );
}

/** Before any parsing. */
export function checkFormulaSize(option: string, formula: string): void {
  if (formula.length > MOST_CHARACTERS)
    throw new InputError(
      `Option ${option} is over ${MOST_CHARACTERS} characters long, which is the limit.`,
    );
  let depth = 0;
  for (const mark of formula) {
    depth += Number(mark === "(") - Number(mark === ")");
    if (depth > MOST_DEPTH) throw tooDeep(option);
  }
}

/** A term for each column, and an intercept, are always allowed. */
export function mostTerms(table: Table): number {
  return Math.max(MOST_TERMS, table.names.length + 1);
}

export function checkTermCount(count: number, most: number): void {
  if (count > most)
    throw new InputError(
      `Option formula has too many terms: the limit is ${most}, with each level of a factor counted. a*b*c stands for every product of the three; write a + b + c, or only the products that you need.`,
    );
}
