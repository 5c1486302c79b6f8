/** Rhythm fits as one flat table. */
import type { Cleaning } from "./clean/types.js";
import type { RhythmFits, SubjectRhythm } from "./types.js";

const PARAMETERS = [
  "minimum",
  "amplitude",
  "alpha",
  "beta",
  "acrophase",
  "mesor",
];

/** A model's fields in the order of the table, all null. */
export function blankEstimates({
  model,
  bootstrap,
  errors,
}: Pick<RhythmFits, "model" | "bootstrap" | "errors">): Partial<SubjectRhythm> {
  const isExtended = model === "extended";
  const withErrors = isExtended
    ? PARAMETERS
    : ["amplitude", "acrophase", "mesor"];
  const limits = [
    ...withErrors,
    ...(isExtended ? ["upMesor", "downMesor"] : []),
  ].flatMap((name) => ["Se", "Low", "High"].map((end) => name + end));
  const names = [
    ...PARAMETERS,
    ...(errors === "textbook" ? [] : limits),
    ...(bootstrap > 0
      ? ["rhythmChiSquare", "rhythmP", "failedReplicates"]
      : []),
    ...["rss", "rSquared", "lowest", "highest", "troughTime", "peakTime"],
    ...(isExtended ? ["upMesor", "downMesor", "activeHours", "pseudoF"] : []),
    ...["modelF", "textbookP"],
    ...withErrors.flatMap((name) =>
      ["Se", "Low", "High"].map((end) => `${name}Textbook${end}`),
    ),
  ];
  return Object.fromEntries(names.map((name) => [name, null]));
}

/** If any subject has several visits, every row says whose and which it is. */
export function nameVisits(rows: object[], { subjects }: Cleaning): void {
  if (subjects.every(({ id, subject }) => id === subject)) return;
  subjects.forEach(({ subject, visit }, i) =>
    Object.assign(rows[i], { subject, visit }),
  );
}

function flatten({
  harmonics = [],
  ...fields
}: Omit<SubjectRhythm, "flags">): Record<string, unknown> {
  const further = (harmonics.length > 1 ? harmonics : []).flatMap(
    ({ harmonic, ...own }) =>
      Object.entries(own).map(([key, value]) => [
        `harmonic${harmonic}${key[0].toUpperCase()}${key.slice(1)}`,
        value,
      ]),
  );
  return { ...fields, ...Object.fromEntries(further) };
}

/**
 * Every row has every column; a subject without estimates has empty cells. Without
 * a bootstrap the limits come last, so that the other columns keep their places.
 */
export function rhythmTable({
  subjects,
  bootstrap,
}: {
  subjects: Omit<SubjectRhythm, "flags">[];
  bootstrap: number;
}): Record<string, unknown>[] {
  const rows = subjects.map(flatten);
  const names = new Set<string>();
  for (const row of rows) for (const name in row) names.add(name);
  const rank = (name: string): number => {
    if (name === "subject" || name === "visit") return 2;
    return Number(bootstrap === 0 && /(?<!extbook)(Se|Low|High)$/.test(name));
  };
  const ordered = [...names].sort((a, b) => rank(a) - rank(b));
  return rows.map((row) =>
    Object.fromEntries(ordered.map((name) => [name, row[name] ?? null])),
  );
}
