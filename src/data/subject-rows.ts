/** Rows of named columns, grouped by subject: the input of the general kernels. */
import { InputError, listSome } from "./errors.js";
import { signOfName } from "./join/id-signs.js";
import { warnOfSpellings } from "./spellings.js";
import { rowsBySubject, type SubjectOptions } from "./subject-ids.js";
import {
  type Cell,
  findColumn,
  isMissing,
  numbersIn,
  requireColumn,
  rowCount,
  type Table,
  type TableInput,
  textsIn,
  toTable,
} from "./table.js";

/** A subject's columns, such as `{ id, t, value }`. */
export type SubjectColumns = object;

/** One long table, with an id column if it has several subjects; or subjects one by one. */
export type RowsInput = TableInput | readonly SubjectColumns[];

export interface SubjectRows {
  id: string;
  /** Complete rows only, in the order of the names asked for. */
  numbers: Float64Array[];
  labels: string[][];
  dropped: number;
}

const isColumn = (field: unknown): field is ArrayLike<Cell> =>
  Array.isArray(field) || ArrayBuffer.isView(field);

export class RowSource {
  readonly names: string[];
  readonly table?: Table;
  private readonly subjects: Record<string, unknown>[] = [];

  /** `shared` holds columns that are the same for all subjects given one by one. */
  constructor(
    input: RowsInput,
    private readonly shared: Record<string, ArrayLike<number>> = {},
    private readonly subjectOptions: SubjectOptions = {},
  ) {
    if (Array.isArray(input) && Object.values(input[0] ?? {}).some(isColumn)) {
      this.subjects = input;
      const own = Object.keys(input[0]).filter((name) =>
        isColumn(input[0][name]),
      );
      this.names = [...new Set([...own, ...Object.keys(shared)])];
    } else {
      this.table = toTable(input as TableInput, "the data");
      this.names = this.table.names;
      if (rowCount(this.table) === 0)
        throw new InputError(`There are no rows in ${this.table.source}.`);
    }
  }

  /** The same subjects, in a table with more columns that were made from `named`. */
  widened(table: Table, named: string[]): RowSource {
    const options = this.subjectOptions;
    return new RowSource(table, undefined, {
      ...options,
      named: [...(options.named ?? []), ...named],
    });
  }

  /** The column of values: the one named, or else "value", "y" or the only one. */
  valueColumn(name?: string): string {
    const others = this.names.filter((other) => other.toLowerCase() !== "id");
    const rest =
      others.length > 1
        ? others.filter((other) => signOfName(other) !== "subject id")
        : others;
    const usual = ["value", "y"].find(
      (other) => findColumn(this.names, other) >= 0,
    );
    const wanted = name ?? usual ?? (rest.length === 1 ? rest[0] : "value");
    const source = this.table?.source ?? "Each subject";
    const column =
      this.names[requireColumn({ source, names: this.names }, wanted, "value")];
    const why = name
      ? "--value names it"
      : usual
        ? "the usual name"
        : "it is the only one";
    this.subjectOptions.listener?.choice({
      role: "value",
      columns: [column],
      why,
    });
    return column;
  }

  /**
   * A table's rows are sorted by `order`, if given, so that their order in the
   * file changes nothing. Rows with a missing cell are dropped.
   */
  split(numbers: string[], labels: string[], order?: string[]): SubjectRows[] {
    const { table } = this;
    if (!table)
      return this.subjects.map((subject, i) =>
        this.ownRows(subject, i, numbers, labels),
      );
    const all = {
      numbers: numbers.map((name) => numbersIn(table, name)),
      labels: labels.map((name) => textsIn(table, name)),
    };
    const keys = order && [
      ...order.map((name) => numbersIn(table, name)),
      ...all.numbers,
      ...all.labels,
    ];
    const { named = [], ...options } = this.subjectOptions;
    // A table in memory has not been through a reader.
    const levelled = [...named, ...labels].filter((name) => name !== undefined);
    warnOfSpellings(table, options.onWarning, levelled);
    const subjects = rowsBySubject(table, {
      ...options,
      named: [...named, ...numbers, ...labels],
    });
    return [...subjects].map(([id, rows]) => {
      const kept = rows.filter((row) => isComplete(all, row));
      if (keys) kept.sort((a, b) => compareRows(keys, a, b));
      return { id, ...pickFrom(all, kept), dropped: rows.length - kept.length };
    });
  }

  private readonly converted = new Map<unknown, Float64Array>();

  private ownRows(
    subject: Record<string, unknown>,
    position: number,
    numbers: string[],
    labels: string[],
  ): SubjectRows {
    const id = String(subject.id ?? position + 1);
    const cells = (name: string): ArrayLike<Cell> => {
      const column = subject[name] ?? this.shared[name];
      if (isColumn(column)) return column;
      throw new InputError(
        `Subject ${id} has no column "${name}", only ${listSome(Object.keys(subject))}.`,
      );
    };
    const asNumbers = (name: string): Float64Array => {
      const column = cells(name);
      const isReady =
        column instanceof Float64Array &&
        !column.includes(Infinity) &&
        !column.includes(-Infinity);
      if (isReady) return column;
      if (!this.converted.has(column)) {
        const alone = {
          source: `Subject ${id}`,
          names: [name],
          columns: [Array.from(column)],
        };
        this.converted.set(column, numbersIn(alone, name));
      }
      return this.converted.get(column)!;
    };
    const all = {
      numbers: numbers.map(asNumbers),
      labels: labels.map((name) =>
        Array.from(cells(name), (cell) => String(cell ?? "")),
      ),
    };
    const lengths = [...all.numbers, ...all.labels].map(({ length }) => length);
    if (new Set(lengths).size > 1) {
      throw new InputError(
        `Subject ${id}: the columns ${[...numbers, ...labels].join(", ")} have ${lengths.join(", ")} rows.`,
      );
    }
    const kept: number[] = [];
    for (let row = 0; row < lengths[0]; row++)
      if (isComplete(all, row)) kept.push(row);
    const dropped = lengths[0] - kept.length;
    return { id, ...(dropped > 0 ? pickFrom(all, kept) : all), dropped };
  }
}

type Columns = Pick<SubjectRows, "numbers" | "labels">;

function isComplete({ numbers, labels }: Columns, row: number): boolean {
  for (const column of numbers) if (Number.isNaN(column[row])) return false;
  for (const column of labels) if (isMissing(column[row])) return false;
  return true;
}

function compareRows(
  keys: ArrayLike<number | string>[],
  a: number,
  b: number,
): number {
  for (const key of keys)
    if (key[a] !== key[b]) return key[a] < key[b] ? -1 : 1;
  return 0;
}

export function pickFrom(
  { numbers, labels }: Columns,
  rows: number[],
): Columns {
  return {
    numbers: numbers.map((column) =>
      new Float64Array(rows.length).map((_, i) => column[rows[i]]),
    ),
    labels: labels.map((column) => rows.map((row) => column[row])),
  };
}
