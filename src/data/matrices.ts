/** A matrix, or a frame of column vectors, for each subject. */
import { InputError } from "./errors.js";
import {
  findColumn,
  groupRows,
  labelsInOrder,
  numbersIn,
  placeOf,
  type Table,
  textsIn,
} from "./table.js";

export interface Matrices {
  ids: string[];
  rowLabels: string[];
  columnLabels: string[];
  /** For each subject an array of rows. NaN marks a cell that was not given. */
  values: number[][][];
}

export type MatricesInput = Matrices | readonly number[][][];

const MOST_CELLS = 2 ** 27;

export function toMatrices(input: MatricesInput): Matrices {
  const values: number[][][] = Array.isArray(input)
    ? input
    : (input as Matrices)?.values;
  if (!values?.[0]?.[0]?.length)
    throw new InputError(
      "Matrices must be an array with an array of rows for each subject.",
    );
  const count = (items: unknown[]): string[] =>
    Array.from(items, (_, i) => String(i + 1));
  const [first] = values;
  const matrices = Array.isArray(input)
    ? {
        ids: count(values),
        rowLabels: count(first),
        columnLabels: count(first[0]),
        values,
      }
    : (input as Matrices);
  const isRow = (row: number[]): boolean =>
    row?.length === first[0].length &&
    row.every((x) => typeof x === "number" && Math.abs(x) !== Infinity);
  const odd = values.findIndex(
    (rows) => rows?.length !== first.length || !rows.every(isRow),
  );
  if (odd >= 0)
    throw new InputError(
      `Subject ${matrices.ids[odd]} is not a ${first.length} by ${first[0].length} matrix of numbers.`,
    );
  return matrices;
}

/** For methods that need every cell. */
export function requireEveryCell({
  ids,
  rowLabels,
  columnLabels,
  values,
}: Matrices): void {
  values.forEach((rows, s) =>
    rows.forEach((row, i) => {
      const j = row.findIndex(Number.isNaN);
      if (j >= 0)
        throw new InputError(
          `Subject ${ids[s]} has no value in row ${rowLabels[i]}, column ${columnLabels[j]}.`,
        );
    }),
  );
}

export interface MatrixOptions {
  value?: string | string[];
  /** Rows and columns share their labels, and one triangle fills in the other. */
  symmetric?: boolean;
}

/** From id,row,col,value. */
export function matricesIn(
  table: Table,
  { value = "value", symmetric }: MatrixOptions = {},
): Matrices {
  const has = (name: string): boolean => findColumn(table.names, name) >= 0;
  const [rows, columns] = [
    textsIn(table, "row"),
    textsIn(table, !has("col") && has("column") ? "column" : "col"),
  ];
  const numbers = numbersIn(table, [value].flat()[0], "value");
  const ids = has("id") ? textsIn(table, "id") : rows.map(() => "1");
  const gap = ids.findIndex((id, n) => !id || !rows[n] || !columns[n]);
  if (gap >= 0)
    throw new InputError(
      `${placeOf(table, gap)}: the subject, row or column is missing.`,
    );
  const rowAt = labelsInOrder(symmetric ? rows.concat(columns) : rows);
  const columnAt = symmetric ? rowAt : labelsInOrder(columns);
  const subjects = groupRows(ids);
  if (subjects.size * rowAt.size * columnAt.size > MOST_CELLS)
    throw new InputError(
      `${table.source}: ${subjects.size} matrices of ${rowAt.size} by ${columnAt.size} are over the limit of 134 million cells.`,
    );

  const values = Array.from(subjects, ([id, cells]) => {
    const matrix = Array.from(rowAt, (): number[] => []);
    for (const n of cells) {
      const [i, j] = [rowAt.get(rows[n])!, columnAt.get(columns[n])!];
      if (j in matrix[i])
        throw new InputError(
          `${placeOf(table, n)}: subject ${id} has row ${rows[n]}, column ${columns[n]} twice.`,
        );
      matrix[i][j] = numbers[n];
    }
    return matrix.map((row, i) =>
      Array.from(
        columnAt.values(),
        (j) => row[j] ?? (symmetric ? matrix[j][i] : undefined) ?? NaN,
      ),
    );
  });
  return {
    ids: [...subjects.keys()],
    rowLabels: [...rowAt.keys()],
    columnLabels: [...columnAt.keys()],
    values,
  };
}
