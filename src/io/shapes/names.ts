/** A name for each specimen that no other has. */
import { InputError } from "../../data/errors.js";
import { type ReadOptions, warn } from "../options.js";
import type { SpecimenFile } from "./specimens.js";

function areUnique(names: (string | undefined)[]): names is string[] {
  return names.every(Boolean) && new Set(names).size === names.length;
}

/** From ID=, or else IMAGE=. */
function ownNames({ specimens }: SpecimenFile): string[] | undefined {
  return [
    specimens.map(({ id }) => id),
    specimens.map(({ image }) => image),
  ].find(areUnique);
}

export function nameSpecimens(
  files: SpecimenFile[],
  options: ReadOptions,
): string[] {
  const inFile = files.map((file) => {
    const { source, stem, specimens } = file;
    const own = ownNames(file);
    if (own) return own;
    if (specimens.some(({ id }) => id !== undefined))
      warn(
        options,
        `${source}: some ID= lines are missing or repeated, so specimens are numbered from 1.`,
      );
    return specimens.map(
      (_, s) => (specimens.length === 1 && stem) || String(s + 1),
    );
  });
  // tpsDig counts from ID=0 in every file.
  const byFile = files.flatMap(({ stem }, f) =>
    inFile[f].map((name) => (inFile[f].length > 1 ? `${stem}_${name}` : stem)),
  );
  const specimens = files.flatMap(({ specimens }) => specimens);
  const names = [
    inFile.flat(),
    specimens.map(({ image }) => image),
    byFile,
  ].find(areUnique);
  if (names) return names;
  const second = byFile.findIndex((name, s) => byFile.indexOf(name) < s);
  const first = byFile.indexOf(byFile[second]);
  throw new InputError(
    `Specimen ${byFile[second]} is in both ${specimens[first].place} and ${specimens[second].place}. Keep one, or rename it.`,
  );
}
