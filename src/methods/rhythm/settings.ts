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
import {
  type CleanOptions,
  type CleanSettings,
  cleanSettingsFrom,
} from "./clean/settings.js";
import { TRANSFORMS } from "./recording.js";
import type { RhythmFits, RhythmOptions } from "./types.js";

export type Settings = Required<
  Omit<RhythmOptions, keyof RunOptions | keyof CleanOptions | "errors">
> &
  Pick<RhythmFits, "errors"> & { cleaning: CleanSettings };

export function settingsFrom(
  options: RhythmOptions,
  visits?: CleanSettings["visits"],
): Settings {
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
  const bootstrap = checkInteger("bootstrap", options.bootstrap ?? 0, {
    min: 0,
    max: 1e6,
  });
  const errors = checkChoice("errors", options.errors, ["days", "textbook"]);
  return {
    model,
    harmonics,
    period: checkNumber("period", options.period ?? 24, { above: 0 }),
    transform: checkChoice("transform", options.transform, TRANSFORMS),
    signed: options.signed ?? false,
    level: checkLevel(options.level),
    bootstrap,
    errors: bootstrap > 0 ? "bootstrap" : errors,
    blockHours: checkNumber("blockHours", options.blockHours ?? BLOCK_HOURS, {
      above: 0,
    }),
    cleaning: cleanSettingsFrom(options, visits),
  };
}
