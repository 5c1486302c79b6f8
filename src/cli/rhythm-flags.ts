/** The flags that the rhythm commands share. */
import { choice, COLUMN_FLAGS, number } from "./flags.js";
import { MEMORY_FLAG } from "./long-run-flags.js";

export const TRANSFORM_FLAG = {
  transform: choice(
    ["log1p", "none"],
    "fit log(1 + value), or the value (log1p)",
  ),
};

export const RECORDING_FLAGS = {
  nonWear: number("MINUTES", "mask runs of zeros at least this long (none)"),
  ...MEMORY_FLAG,
  ...COLUMN_FLAGS,
};

export const SIMULATE_COHORT =
  "warpstat simulate rhythm --subjects 20 --days 3 --out cohort.csv";
