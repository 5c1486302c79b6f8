/** Finds a file's column of subjects without holding the file. */
import { blocksFor } from "../data/subject-blocks.js";
import {
  chooseSubjects,
  type IdTally,
  idTallies,
  isPersonName,
  type SubjectChoice,
} from "../data/subject-choice.js";
import { findColumn } from "../data/table.js";
import { cellsOf, type Rows } from "./rows.js";

/** Enough to see each of a million subjects twice, if the file is sorted by time. */
const MOST_ROWS = 2 ** 21 + 2 ** 18;

interface Counter {
  column: number;
  add(cell: string, rows: number): void;
}

async function feed(
  rows: Rows,
  counters: Counter[],
  isSettled: () => boolean,
): Promise<void> {
  if (counters.length === 0) return;
  const texts = counters.map(({ column }) => column);
  let seen = 0;
  for await (const batch of rows.scan({ texts, numbers: [] })) {
    batch.texts.forEach(({ cells, ends }, c) =>
      cells.forEach((cell, k) =>
        counters[c].add(cell, ends[k] - (ends[k - 1] ?? 0)),
      ),
    );
    seen += batch.count;
    if (seen > MOST_ROWS || isSettled()) break;
  }
}

/** Stops once its only column is seen to hold several subjects, as is usual early on. */
export async function tallyIds(rows: Rows): Promise<IdTally[]> {
  const tallies = idTallies(rows.names);
  await feed(rows, tallies, () => tallies.length === 1 && tallies[0].splits);
  return tallies;
}

/** Whether some subject has two times. If none has, its rows are replicates. */
async function isFollowed(
  rows: Rows,
  id: number,
  times: number[],
): Promise<boolean> {
  const firstTimes = new Map<string, string>();
  for await (const batch of rows.scan({ texts: [id, ...times], numbers: [] })) {
    const [ids, ...cells] = batch.texts.map(cellsOf);
    for (const [row, subject] of ids.entries()) {
      const time = cells.map((column) => column[row]).join();
      if ((firstTimes.get(subject) ?? time) !== time) return true;
      firstTimes.set(subject, time);
    }
  }
  return false;
}

async function inBlocks(
  rows: Rows,
  named: string[],
): Promise<SubjectChoice | undefined> {
  const all = blocksFor(rows.names, named);
  await feed(rows, all, () => all.every(({ isBroken }) => isBroken));
  return all.find(({ count }) => count > 1)?.choice;
}

export interface Surroundings {
  /** The columns that serve something else, and those of the times. */
  named: string[];
  times: number[];
  /** Whether a device or a known tool wrote the file, and so chose its further columns. */
  isKnown: boolean;
}

/** A file of a folder is one subject, unless a column of its own holds several. */
export async function findSubjects(
  rows: Rows,
  { named, times, isKnown }: Surroundings,
): Promise<SubjectChoice> {
  const tallies = await tallyIds(rows);
  const choice = chooseSubjects(tallies, named);
  const { column, isSplit } = choice;
  const hasReplicates =
    isSplit && times.length > 0 && !(await isFollowed(rows, column, times));
  if (rows.subject && (!isSplit || hasReplicates))
    return { column: -1, why: "each file is a subject" };
  if (hasReplicates)
    return { column: -1, why: `each ${rows.names[column]} has just one time` };
  if (column >= 0) return choice;
  if (isKnown) return { ...choice, warning: undefined };
  return (tallies.length === 0 && (await inBlocks(rows, named))) || choice;
}

/** A column "id" that only numbers the rows makes way for one such as Subject. */
export async function besideRowIds(
  rows: Rows,
  named: string[],
): Promise<SubjectChoice | undefined> {
  const tallies = idTallies(rows.names).filter(({ name }) =>
    isPersonName(name),
  );
  const own = tallies.find(
    ({ column }) => column === findColumn(rows.names, "id"),
  );
  if (!own || tallies.length < 2) return undefined;
  await feed(rows, tallies, () => own.singles < own.rows);
  if (own.singles < own.rows) return undefined;
  const choice = chooseSubjects(
    tallies.filter((tally) => tally !== own),
    named,
  );
  return choice.isSplit ? choice : undefined;
}
