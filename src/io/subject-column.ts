/** Finds a file's column of subjects without holding the file. */
import {
  chooseSubjects,
  type IdTally,
  idTallies,
  type SubjectChoice,
} from "../data/subject-choice.js";
import type { Rows } from "./rows.js";

/** Enough to see each of a million subjects twice, if the file is sorted by time. */
const MOST_ROWS = 2 ** 21 + 2 ** 18;

/** Stops once its only column is seen to hold several subjects, as is usual early on. */
export async function tallyIds(rows: Rows): Promise<IdTally[]> {
  const tallies = idTallies(rows.names);
  if (tallies.length === 0) return tallies;
  const texts = tallies.map(({ column }) => column);
  let seen = 0;
  for await (const batch of rows.scan({ texts, numbers: [] })) {
    batch.texts.forEach(({ cells, ends }, c) =>
      cells.forEach((cell, k) =>
        tallies[c].add(cell, ends[k] - (ends[k - 1] ?? 0)),
      ),
    );
    seen += batch.count;
    if (seen > MOST_ROWS || (tallies.length === 1 && tallies[0].splits)) break;
  }
  return tallies;
}

/** A file of a folder is one subject, unless a column of its own holds several. */
export async function findSubjects(
  rows: Rows,
  named: string[],
): Promise<SubjectChoice> {
  const choice = chooseSubjects(await tallyIds(rows), named);
  return rows.subject && !choice.isSplit
    ? { column: -1, why: "each file is a subject" }
    : choice;
}
