/** The values at which light, moderate and vigorous activity start. */
import { badOption } from "../../../data/options.js";
import type { Unit } from "../../../data/recording-notes.js";

/** A file does not say where the device was worn, or by whom, so each default says what it was made for. */
export const PUBLISHED: Partial<
  Record<Unit, { cutPoints: number[]; madeFor: string }>
> = {
  counts: {
    cutPoints: [100, 2020, 5999],
    madeFor: "adults with an ActiGraph on the hip (Troiano and others, 2008)",
  },
  mg: {
    cutPoints: [40, 100, 400],
    madeFor:
      "ENMO at an adult's wrist (rounded from Hildebrand and others, 2014 and 2017)",
  },
  mims: {
    cutPoints: [15.047, 19.614],
    madeFor:
      "an adult's wrist (Montoye and others, 2020, in MIMS by Karas and others, 2022)",
  },
};

export function checkCutPoints(
  given: number[] | undefined,
): number[] | undefined {
  if (given === undefined) return undefined;
  const isRising =
    Array.isArray(given) &&
    given.every((cut, k) => Number.isFinite(cut) && cut > (given[k - 1] ?? 0));
  if (isRising && (given.length === 2 || given.length === 3)) return given;
  throw badOption("cutPoints", given, "two or three rising positive numbers");
}
