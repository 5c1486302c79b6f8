/** The per-subject measures on which effects are estimated, and their units. */
import type { Cleaning } from "../clean/types.js";
import type { Settings } from "../settings.js";

export interface Outcome {
  measure: string;
  unit: string;
  isClockTime: boolean;
}

export const plain = (unit: string, ...measures: string[]): Outcome[] =>
  measures.map((measure) => ({ measure, unit, isClockTime: false }));

export const clock = (...measures: string[]): Outcome[] =>
  measures.map((measure) => ({ measure, unit: "hours", isClockTime: true }));

/** "counts per 60 s", "mg", or "value" where nothing is known. */
function unitOfValues({ unit, epochSeconds }: Cleaning): string {
  if (unit === null || unit === "other") return "value";
  const addsUp = unit === "counts" || unit === "mims";
  const name = unit === "mims" ? "MIMS" : unit;
  return addsUp
    ? `${name} per ${epochSeconds ? `${epochSeconds} s` : "epoch"}`
    : name;
}

/** Whether all usable recordings are in one unit, as far as is known. g has become mg. */
function sharesUnit({ subjects }: Cleaning): boolean {
  const units = subjects.flatMap(
    ({ status, unit }) => (status === "ok" && unit !== "other" && unit) || [],
  );
  return new Set(units.map((unit) => (unit === "g" ? "mg" : unit))).size <= 1;
}

/** Levels in different units cannot be compared, and are left out. */
export function outcomesOf(
  { model, harmonics, transform }: Settings,
  cleaning: Cleaning,
  threshold?: number,
): Outcome[] {
  const values = unitOfValues(cleaning);
  const fitted = transform === "log1p" ? `log(1 + ${values})` : values;
  const none = "dimensionless";
  const shape =
    model === "extended"
      ? [
          ...plain(none, "alpha", "beta"),
          ...clock("upMesor", "downMesor"),
          ...plain("hours", "activeHours"),
          ...plain(none, "pseudoF"),
        ]
      : // With one harmonic, the peak and the trough move with the acrophase.
        harmonics === 1
        ? []
        : clock("peakTime", "troughTime");
  const all = [
    ...plain(fitted, "mesor", "amplitude"),
    ...clock("acrophase"),
    ...plain(fitted, "minimum", "lowest", "highest"),
    ...shape,
    ...plain(none, "rSquared", "is", "iv", "ra"),
    ...plain(threshold === undefined ? values : "share of epochs", "m10", "l5"),
    ...clock("m10Start", "l5Start"),
  ];
  return sharesUnit(cleaning)
    ? all
    : all.filter(({ unit }) => unit !== fitted && unit !== values);
}
