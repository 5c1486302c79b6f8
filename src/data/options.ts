/** Checks of options, with one wording for the library and the command line. */
import { InputError } from "./errors.js";

export interface Range {
  min?: number;
  max?: number;
  /** Exclusive bounds. */
  above?: number;
  below?: number;
}

export function badOption(
  name: string,
  value: unknown,
  wanted: string,
): InputError {
  const shown = typeof value === "string" ? `"${value}"` : String(value);
  return new InputError(`Option ${name} must be ${wanted}, not ${shown}.`);
}

function describe({ min, max, above, below }: Range): string {
  const limits = [
    min !== undefined && `at least ${min}`,
    above !== undefined && `above ${above}`,
    max !== undefined && `at most ${max}`,
    below !== undefined && `below ${below}`,
  ].filter(Boolean);
  return limits.length > 0 ? ` (${limits.join(" and ")})` : "";
}

function within(value: number, range: Range): boolean {
  return (
    value >= (range.min ?? -Infinity) &&
    value <= (range.max ?? Infinity) &&
    value > (range.above ?? -Infinity) &&
    value < (range.below ?? Infinity)
  );
}

export function checkNumber(
  name: string,
  value: unknown,
  range: Range = {},
): number {
  if (typeof value === "number" && within(value, range)) return value;
  throw badOption(name, value, `a number${describe(range)}`);
}

export function checkInteger(
  name: string,
  value: unknown,
  range: Range = {},
): number {
  if (Number.isSafeInteger(value) && within(value as number, range)) {
    return value as number;
  }
  throw badOption(name, value, `a whole number${describe(range)}`);
}

/** The value if it is one of the choices; the first choice if it is absent. */
export function checkChoice<const Choice extends string>(
  name: string,
  value: unknown,
  choices: readonly Choice[],
): Choice {
  if (value === undefined) return choices[0];
  if (choices.includes(value as Choice)) return value as Choice;
  throw badOption(name, value, `one of ${choices.join(", ")}`);
}

/** The coverage of intervals. */
export function checkLevel(level: unknown): number {
  return checkNumber("level", level ?? 0.95, { above: 0, below: 1 });
}

/** "--mean-basis", from the option `meanBasis`. */
export function flagName(option: string): string {
  return `--${option.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`)}`;
}
