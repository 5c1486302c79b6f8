/** The subject of each row of a table. */
import { counted, listSome } from "./errors.js";
import {
  type Choice,
  chooseSubjects,
  idTallies,
  isMissingId,
  isPooled,
  type SubjectChoice,
} from "./subject-choice.js";
import {
  findColumn,
  groupRows,
  requireColumn,
  rowCount,
  type Table,
} from "./table.js";

export interface SubjectOptions {
  /** The column of subjects, or "none". */
  id?: string;
  /** Columns that options or formulas use, and that so hold no subjects. */
  named?: (string | undefined)[];
  onWarning?: (message: string) => void;
  listener?: {
    choice(choice: Choice): void;
    subjects(ids: Iterable<string>): void;
  };
}

const textsAt = (table: Table, column: number): string[] =>
  table.columns[column].map((cell) => String(cell ?? ""));

function choiceAmong(
  table: Table,
  rows: number[],
  { named = [] }: SubjectOptions,
): SubjectChoice {
  const tallies = idTallies(table.names).filter(({ name }) => name !== "id");
  for (const tally of tallies)
    for (const row of rows)
      tally.add(String(table.columns[tally.column][row] ?? ""));
  return chooseSubjects(
    tallies,
    named.filter((name) => name !== undefined),
  );
}

function tell(
  table: Table,
  { column, why, warning }: SubjectChoice,
  { onWarning, listener }: SubjectOptions,
): void {
  if (warning) onWarning?.(warning);
  const name = table.names[column] === "id" ? table.idHeader : undefined;
  const columns = column < 0 ? [] : [name ?? table.names[column]];
  listener?.choice({ role: "id", columns, why });
}

/** A file of a folder is one subject, unless a column of its own holds several. */
function idsInFolder(table: Table, options: SubjectOptions): string[] {
  const ids = textsAt(table, findColumn(table.names, "id"));
  tell(table, { column: -1, why: "each file is a subject" }, options);
  if (options.id !== undefined) return ids;
  for (const rows of groupRows(ids).values()) {
    const choice = choiceAmong(table, rows, options);
    if (!choice.isSplit) continue;
    tell(table, choice, options);
    for (const row of rows) {
      const id = String(table.columns[choice.column][row] ?? "");
      ids[row] = isMissingId(id) ? "" : id;
    }
  }
  return ids;
}

function choiceFor(table: Table, options: SubjectOptions): SubjectChoice {
  const { id } = options;
  const usual = table.idsAreRowNames ? -1 : findColumn(table.names, "id");
  if (isPooled(table.names, id) && !table.idHeader)
    return { column: -1, why: "--id is none" };
  if (id !== undefined && id !== "id") {
    const column = table.idHeader ? usual : requireColumn(table, id, "id");
    return { column, why: "--id names it" };
  }
  if (usual >= 0) return { column: usual, why: "it is called id" };
  return choiceAmong(table, [...Array(rowCount(table)).keys()], options);
}

function idsInFile(table: Table, options: SubjectOptions): string[] {
  const choice = choiceFor(table, options);
  tell(table, choice, options);
  const ids = choice.column < 0 ? [] : textsAt(table, choice.column);
  const another = ids.find((id) => !isMissingId(id));
  if (another === undefined) return Array<string>(rowCount(table)).fill("1");
  // Ids come in runs, and a test of each row would take as long as reading it.
  let [last, lastId] = ["", ""];
  return ids.map((id) => {
    if (id !== last) [last, lastId] = [id, isMissingId(id, another) ? "" : id];
    return lastId;
  });
}

/** "1" in every row of a table that is one subject, and "" where the id is missing. */
export function subjectIds(table: Table, options: SubjectOptions): string[] {
  const ids = (table.idsAreFileNames ? idsInFolder : idsInFile)(table, options);
  options.listener?.subjects(ids);
  return ids;
}

/** For readers that take the subjects from a column "id". */
export function withSubjectIds(table: Table, options: SubjectOptions): Table {
  const ids = subjectIds(table, options);
  const isOther = (_: unknown, c: number): boolean =>
    c !== findColumn(table.names, "id");
  return {
    ...table,
    names: ["id", ...table.names.filter(isOther)],
    columns: [ids, ...table.columns.filter(isOther)],
  };
}

/** The rows of each subject. Those without one are left out, with a warning. */
export function rowsBySubject(
  table: Table,
  options: SubjectOptions,
): Map<string, number[]> {
  const subjects = groupRows(subjectIds(table, options));
  const unnamed = subjects.get("");
  subjects.delete("");
  if (unnamed) {
    const { source, lines } = table;
    const places = unnamed.map((row) => String(lines?.[row] ?? row + 1));
    options.onWarning?.(
      `${withoutSubject(unnamed.length, source)} See ${lines ? "line" : "row"} ${listSome(places, 3)}.`,
    );
  }
  if (subjects.size > 1 && subjects.size === rowCount(table))
    options.onWarning?.(
      "Each subject has just one row. To take all rows together, give --id none.",
    );
  return subjects;
}

export function withoutSubject(rows: number, source: string): string {
  return `Left out ${counted(rows, "row")} of ${source} with a missing subject id.`;
}
