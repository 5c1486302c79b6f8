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
import {
  choice,
  type Flags,
  number,
  outputTable,
  type Values,
} from "./flags.js";
import { WEAR_FLAGS } from "./reading-flags.js";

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
  saveCleaning: outputTable("also write what was dropped, and why"),
};

/** The `files` for those of the `--save-...` flags that were given. */
export function savedTables<Key extends string>(
  paths: Partial<Record<NoInfer<Key>, string>>,
  tables: Record<Key, TableRows>,
): NonNullable<Output["files"]> {
  return (Object.keys(tables) as Key[])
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
      const output = await command.run(call);
      const { subjects } = (output.result as { cleaning: Cleaning }).cleaning;
      return {
        ...output,
        files: [
          ...(output.files ?? []),
          ...savedTables({ saveCleaning }, { saveCleaning: subjects }),
        ],
      };
    },
  };
}
