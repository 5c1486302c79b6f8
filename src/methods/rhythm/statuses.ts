/** Statuses, flags and errors in words. */
import { counted, listSome } from "../../data/errors.js";
import type { Run } from "../../runtime/run.js";
import type { RhythmStatus } from "./recording.js";

export const STATUS_REASONS: Record<Exclude<RhythmStatus, "ok">, string> = {
  empty: "no values",
  "too-short": "less than one period of data, or too few distinct times",
  flat: "constant values",
  "negative-values":
    "negative values (name a missing code with --na; for a signed quantity use transform none)",
  failed: "no finite fit",
  "long-epochs":
    "epochs over a minute, for which no score or cut point was made",
  "no-scores":
    "no way to score sleep (Sadeh and Cole-Kripke need counts, so give option unit counts if they are; algorithm device needs scores in the file)",
  "no-cut-points":
    "a unit that has no published cut points (give option unit, or cutPoints)",
  "not-worn": "no time in which the device was worn",
  "too-few-days": "too few valid days",
  "implausible-times":
    "times that do not look like hours (if they are minutes, seconds or days, say so with --time-unit; --time-unit hours or option clean none takes them as they stand)",
};

export function warnOfUnusable(
  run: Run,
  subjects: { id: string; status: RhythmStatus }[],
): void {
  for (const [status, reason] of Object.entries(STATUS_REASONS)) {
    const ids = subjects
      .filter((subject) => subject.status === status)
      .map(({ id }) => id);
    if (ids.length > 0) {
      run.warn(
        `No estimates for ${counted(ids.length, "subject")} with ${reason}: ${listSome(ids)}.`,
      );
    }
  }
}

/** One warning for all the subjects that have a flag. `says` gets "3 subjects (a, b, c)". */
export function warnOfFlag(
  run: Run,
  subjects: { id: string; flags: string[] }[],
  flag: string,
  says: (who: string) => string,
): void {
  const ids = subjects
    .filter(({ flags }) => flags.includes(flag))
    .map(({ id }) => id);
  if (ids.length > 0)
    run.warn(says(`${counted(ids.length, "subject")} (${listSome(ids)})`));
}

export const ERRORS_IN_WORDS = {
  days: "a jackknife over days",
  bootstrap: "a block bootstrap",
};
