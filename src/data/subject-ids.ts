/** The subject of each row of a table. */
import { counted, InputError, listSome } from "./errors.js";
import { type Blocks, blocksFor } from "./subject-blocks.js";
import {
  type Choice,
  chooseSubjects,
  idTallies,
  isMissingId,
  isPooled,
  type SubjectChoice,
} from "./subject-choice.js";
import {
  type Cell,
  findColumn,
  groupRows,
  parseNumber,
  placeOf,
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
  const tallies = idTallies(table.names).filter(
    ({ column }) => column !== findColumn(table.names, "id"),
  );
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

/** Two blocks are more often a treatment and its control. */
const LEAST_BLOCKS = 3;

/** A column in each of whose blocks another that is in use starts again. */
function inBlocks(
  table: Table,
  { named = [] }: SubjectOptions,
): SubjectChoice | undefined {
  const used = named.filter((name) => name !== undefined);
  const columns = used.flatMap((name) => {
    const cells = table.columns[findColumn(table.names, name)];
    return cells ? [cells] : [];
  });
  const restarts = (blocks: Blocks, cells: Cell[]): boolean =>
    blocks.restart(cells.map((cell) => parseNumber(cell) ?? NaN));
  return blocksFor(table.names, used).find((blocks) => {
    for (const cell of table.columns[blocks.column])
      blocks.add(String(cell ?? ""));
    return (
      blocks.count >= LEAST_BLOCKS &&
      columns.some((cells) => restarts(blocks, cells))
    );
  })?.choice;
}

function neverRepeats(cells: Cell[]): boolean {
  const seen = new Set<Cell>();
  return cells.every((cell) => seen.size < seen.add(cell).size);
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
  const own = { column: usual, why: "it is called id" };
  if (usual >= 0 && (id || !neverRepeats(table.columns[usual]))) return own;
  const choice = choiceAmong(table, [...table.columns[0].keys()], options);
  // A column "id" that only numbers the rows makes way for one such as Subject.
  if (usual >= 0) return choice.isSplit ? choice : own;
  if (choice.column >= 0 || choice.warning) return choice;
  return inBlocks(table, options) ?? choice;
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
    if (
      subjects.size + unnamed.length === rowCount(table) &&
      unnamed.length >= subjects.size
    )
      throw new InputError(
        `${placeOf(table, unnamed[0])}: the subject is missing. If each id stands only in its subject's first row, fill it down.`,
      );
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

export function withoutSubject(
  rows: number,
  source: string,
  marks: string[] = [],
): string {
  const shown = marks.length > 0 ? ` (${listSome(marks)})` : "";
  return `Left out ${counted(rows, "row")} of ${source} with a missing subject id${shown}.`;
}
