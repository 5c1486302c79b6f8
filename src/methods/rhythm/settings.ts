/** The options of `fitRhythms`, checked and completed. */
import { InputError } from "../../data/errors.js";
import {
  checkChoice,
  checkInteger,
  checkLevel,
  checkNumber,
} from "../../data/options.js";
import type { RunOptions } from "../../runtime/run.js";
import { BLOCK_HOURS } from "./block-covariance.js";
import { TRANSFORMS } from "./recording.js";
import type { RhythmOptions } from "./types.js";
import { checkNonWear } from "./wear.js";

export type Settings = Required<Omit<RhythmOptions, keyof RunOptions>>;

export function settingsFrom(options: RhythmOptions): Settings {
  const given = options.harmonics ?? 1;
  const harmonics =
    given === "auto"
      ? given
      : checkInteger("harmonics", given, { min: 1, max: 24 });
  const implied = options.harmonics === undefined ? "extended" : "cosinor";
  const model = checkChoice("model", options.model ?? implied, [
    "extended",
    "cosinor",
  ]);
  if (model === "extended" && harmonics !== 1) {
    throw new InputError(
      "Option harmonics needs model cosinor: the extended cosinor has none.",
    );
  }
  return {
    model,
    harmonics,
    period: checkNumber("period", options.period ?? 24, { above: 0 }),
    transform: checkChoice("transform", options.transform, TRANSFORMS),
    signed: options.signed ?? false,
    level: checkLevel(options.level),
    bootstrap: checkInteger("bootstrap", options.bootstrap ?? 0, {
      min: 0,
      max: 1e6,
    }),
    blockHours: checkNumber("blockHours", options.blockHours ?? BLOCK_HOURS, {
      above: 0,
    }),
    nonWear: checkNonWear(options.nonWear),
  };
}
