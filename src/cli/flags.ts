/** Kinds of flag. Defaults and ranges belong to the library, which checks them. */
import { InputError } from "../data/errors.js";
import { parseNumber } from "../data/table.js";

export interface Flag<Value> {
  /** Absent for a switch. */
  placeholder?: string;
  help: string;
  /** Set if it names files, which the command reads or writes. */
  role?: "input" | "output";
  /** What an output's name must end in. */
  ending?: string;
  /** For a folder of outputs, the names of the files that go into it. */
  holds?: readonly string[];
  parse(text: string, previous: Value | undefined, flag: string): Value;
}

export type Flags = Record<string, Flag<unknown>>;

/** A key `meanBasis` is the flag `--mean-basis`. A flag not given is absent. */
export type Values<Given extends Flags> = {
  [Name in keyof Given]?: ReturnType<Given[Name]["parse"]>;
};

export function badFlag(
  flag: string,
  text: string,
  wanted: string,
): InputError {
  return new InputError(`${flag} takes ${wanted}, not "${text}".`);
}

export function toNumber(text: string, flag: string): number {
  const value = parseNumber(text);
  if (value === undefined || Number.isNaN(value))
    throw badFlag(flag, text, "a number");
  return value;
}

export function text(placeholder: string, help: string): Flag<string> {
  return { placeholder, help, parse: (given) => given };
}

export function number(placeholder: string, help: string): Flag<number> {
  return {
    placeholder,
    help,
    parse: (given, _, flag) => toNumber(given, flag),
  };
}

export function choice<const Choice extends string>(
  choices: readonly Choice[],
  help: string,
): Flag<Choice> {
  return {
    placeholder: choices.join("|"),
    help,
    parse(given, _, flag) {
      if (choices.includes(given as Choice)) return given as Choice;
      throw badFlag(flag, given, `one of ${choices.join(", ")}`);
    },
  };
}

/** A number, or a word such as "auto". */
export function numberOr<const Word extends string>(
  word: Word,
  placeholder: string,
  help: string,
): Flag<number | Word> {
  return {
    placeholder: `${placeholder}|${word}`,
    help,
    parse: (given, _, flag) => (given === word ? word : toNumber(given, flag)),
  };
}

/** `--name` gives true. */
export function on(help: string): Flag<boolean> {
  return { help, parse: () => true };
}

/** `--no-name` gives false. */
export function off(help: string): Flag<boolean> {
  return { help, parse: () => false };
}

/** Separated by commas, or given several times. */
export function texts(placeholder: string, help: string): Flag<string[]> {
  return {
    placeholder,
    help,
    parse: (given, previous = []) => [
      ...previous,
      ...given.split(",").map((part) => part.trim()),
    ],
  };
}

export function inputFile(help: string): Flag<string> {
  return { ...text("FILE", help), role: "input" };
}

export function inputFiles(help: string): Flag<string[]> {
  return { ...texts("FILES", help), role: "input" };
}

export function outputFile(placeholder: string, help: string): Flag<string> {
  return { ...text(placeholder, help), role: "output" };
}

export function outputTable(help: string): Flag<string> {
  return { ...outputFile("FILE.csv", help), ending: ".csv" };
}

export function outputFolder(
  holds: readonly string[],
  help: string,
): Flag<string> {
  return { ...outputFile("DIR", help), holds };
}

export function numbers(placeholder: string, help: string): Flag<number[]> {
  return {
    placeholder,
    help,
    parse: (given, _, flag) =>
      given.split(",").map((part) => toNumber(part, flag)),
  };
}

export function interval(help: string): Flag<[number, number]> {
  return {
    placeholder: "FROM..TO",
    help,
    parse(given, _, flag) {
      const ends = given.split("..");
      if (ends.length !== 2) throw badFlag(flag, given, "FROM..TO");
      return [toNumber(ends[0], flag), toNumber(ends[1], flag)];
    },
  };
}

/** `a=1,b=2`. */
export function namedNumbers(help: string): Flag<Record<string, number>> {
  return {
    placeholder: "NAME=X,...",
    help,
    parse(given, previous, flag) {
      const pairs = given.split(",").map((part) => {
        const [name, value, extra] = part.split("=");
        if (!value || extra !== undefined)
          throw badFlag(flag, given, "pairs such as a=1,b=2");
        return [name.trim(), toNumber(value, flag)];
      });
      return { ...previous, ...Object.fromEntries(pairs) };
    },
  };
}

/** For commands that read a long table. */
export const COLUMN_FLAGS = {
  id: text(
    "COL",
    "the column of subject ids, or none (id, or one named like it)",
  ),
  time: text("COL", "the column of times (t)"),
  value: texts(
    "COLS",
    "the column of values (value), or of coordinates (x,y,z)",
  ),
};

export const COVARIATE_FLAGS = {
  covariates: inputFile(
    "covariates, joined on id (default: the input's further columns)",
  ),
  formula: text(
    "TERMS",
    'such as "age + sex"; "0 +" drops the intercept (all columns)',
  ),
};

/** Every command with --covariates gets it. */
export const COVARIATE_ID_FLAG = {
  covariateId: text(
    "COL",
    "the covariates' column of ids (the one that holds the subjects' ids)",
  ),
};

export const LEVEL_FLAG = {
  level: number("P", "the coverage of intervals (0.95)"),
};
