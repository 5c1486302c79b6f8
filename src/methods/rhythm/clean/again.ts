/** The rows that an earlier fit used. */
import type { Curve } from "../../../data/curves.js";
import type { RhythmFits, SubjectRhythm } from "../types.js";
import { cleanSettingsFrom } from "./settings.js";
import { cleanSubject } from "./subject.js";
import type { CleanCurve } from "./types.js";

/** Cleans a subject as the fits did, and gives each of its visits that they have. */
export function recleaner(
  fits: RhythmFits,
): (curve: Curve) => { subject: SubjectRhythm; curve: CleanCurve }[] {
  const byId = new Map(fits.subjects.map((subject) => [subject.id, subject]));
  // Results of format 1 were not cleaned.
  const options = fits.cleaning?.settings ?? {
    clean: "none",
    nonWear: fits.nonWear,
    visitGap: 0,
  };
  const settings = {
    ...cleanSettingsFrom({ period: fits.period, timeUnit: "hours" }),
    ...options,
  };
  return (whole) =>
    cleanSubject(whole, settings).flatMap((curve, visit) => {
      const subject = byId.get(curve.id);
      if (!subject) return [];
      const epoch = subject.epochSeconds ?? undefined;
      const isChanged = subject.flags.includes("epoch-changed");
      return {
        subject,
        curve: isChanged
          ? cleanSubject(whole, { ...settings, epoch, isEpochAsked: true })[
              visit
            ]
          : curve,
      };
    });
}
