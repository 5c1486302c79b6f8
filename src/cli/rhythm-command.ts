/** A rhythm command: it takes the flags of the cleaning step, and can write its table. */
import { InputError } from "../data/errors.js";
import { UNITS } from "../data/recording-notes.js";
import { type TableRows, toCsv } from "../io/format.js";
import {
  DAY_KINDS,
  RULES,
  SPIKE_COUNTS,
  WEEKDAYS,
} from "../methods/rhythm/clean/settings.js";
import type { Cleaning } from "../methods/rhythm/clean/types.js";
import type { Command, Output } from "./command.js";
import { choice, type Flags, number, text, type Values } from "./flags.js";
import type { Input } from "./input.js";
import { WEAR_FLAGS } from "./reading-flags.js";
import { checkCsvPath } from "./sampler.js";

const CLEANING_FLAGS = {
  clean: choice(RULES, "how unworn time is found; none takes all rows (auto)"),
  ...WEAR_FLAGS,
  nonWear: number(
    "MINUTES",
    "mask runs of zeros this long instead; or the period of choi (90), troiano (60)",
  ),
  spikeMinutes: number("N", "choi, troiano: movement that ends no period (2)"),
  spikeWindow: number("MINUTES", "choi: the zeros either side of it (30)"),
  spikeCeiling: number("COUNTS", "troiano: more always ends a period (100)"),
  spikes: choice(
    SPIKE_COUNTS,
    "troiano: limit each spike, or all (consecutive)",
  ),
  validHours: number("H", "drop clock days with less data (0)"),
  minDays: number("N", "leave out subjects with fewer valid days (0)"),
  days: choice(DAY_KINDS, "the days to keep (all)"),
  startDay: {
    ...choice(
      WEEKDAYS,
      "the day of t = 0, such as monday, where there are no dates",
    ),
    placeholder: "DAY",
  },
  epoch: number(
    "SECONDS",
    "bring all recordings to this epoch (their common one)",
  ),
  unit: choice(UNITS, "of the values (as the file or the values tell)"),
  visitGap: number(
    "DAYS",
    "a longer gap starts another visit; 0 pools them (14)",
  ),
  saveCleaning: text("FILE.csv", "also write what was dropped, and why"),
};

/** Checks the paths of `--save-...` flags before any work, and later pairs them with their tables. */
export function savedTables<Key extends string>(
  paths: Record<Key, string | undefined>,
  input: Input,
): (tables: Record<Key, TableRows>) => NonNullable<Output["files"]> {
  const keys = Object.keys(paths) as Key[];
  for (const key of keys)
    checkCsvPath(
      `--save-${key.slice("save".length).toLowerCase()}`,
      paths[key],
      input,
    );
  return (tables) =>
    keys
      .filter((key) => paths[key])
      .map((key) => [paths[key]!, toCsv(tables[key])]);
}

export function defineRhythmCommand<Given extends Flags>(
  command: Omit<Command<Given & typeof CLEANING_FLAGS>, "flags"> & {
    flags: Given;
  },
): Command<Given & typeof CLEANING_FLAGS> {
  return {
    ...command,
    flags: { ...command.flags, ...CLEANING_FLAGS },
    headings: { "Cleaning options:": Object.keys(CLEANING_FLAGS) },
    async run(call) {
      const { saveCleaning, clean, wear, notWorn } = call.options as Values<
        typeof CLEANING_FLAGS
      >;
      if (clean === "none" && (wear ?? notWorn))
        throw new InputError(
          "--clean none ignores a wear column. To trust that column alone, give --clean marks.",
        );
      const filesOf = savedTables({ saveCleaning }, call.input);
      const output = await command.run(call);
      const { subjects } = (output.result as { cleaning: Cleaning }).cleaning;
      return {
        ...output,
        files: [
          ...(output.files ?? []),
          ...filesOf({ saveCleaning: subjects }),
        ],
      };
    },
  };
}
