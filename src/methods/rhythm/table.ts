/** Rhythm fits as one flat table. */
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
}: Pick<RhythmFits, "model" | "bootstrap">): Partial<SubjectRhythm> {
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
    ...(bootstrap > 0
      ? [...limits, "rhythmChiSquare", "rhythmP", "failedReplicates"]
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

function flatten({
  harmonics = [],
  ...fields
}: SubjectRhythm): Record<string, unknown> {
  const further = (harmonics.length > 1 ? harmonics : []).flatMap(
    ({ harmonic, ...own }) =>
      Object.entries(own).map(([key, value]) => [
        `harmonic${harmonic}${key[0].toUpperCase()}${key.slice(1)}`,
        value,
      ]),
  );
  return { ...fields, ...Object.fromEntries(further) };
}

/** Every row has every column; a subject without estimates has empty cells. */
export function rhythmTable({
  subjects,
}: RhythmFits): Record<string, unknown>[] {
  const rows = subjects.map(flatten);
  const names = new Set<string>();
  for (const row of rows) for (const name in row) names.add(name);
  return rows.map((row) =>
    Object.fromEntries([...names].map((name) => [name, row[name] ?? null])),
  );
}
