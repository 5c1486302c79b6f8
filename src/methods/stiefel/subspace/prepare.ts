/** Grouped rows, with their sums of squares. */
import { InputError } from "../../../data/errors.js";
import { groupRows } from "../../../data/table.js";
import { combination, type Rows } from "../../../numerics/row-matrices.js";
import { mean, median, sum } from "../../../numerics/summaries.js";
import type { Run } from "../../../runtime/run.js";
import { type Centring, countsOf } from "../centring.js";
import { checkMatrix, checkPositives } from "../geometry.js";
import type { Block } from "./em.js";

export interface Preparation extends Centring {
  /** A label for each row. Default: one group. */
  groups?: string[];
  /** Also subtract each row's mean. */
  centerRows?: boolean;
  /** For residuals: each group's, in order of appearance. Default: its rows. */
  df?: number[];
  /** The baseline with one covariance for all groups. The paper's takes all variables as `dimension`. */
  pool?: boolean;
}

export interface Group extends Block {
  id: string;
  means: number[];
  /** The median mean square of a column: a first guess at the noise. */
  spread: number;
}

/** Each row less the column means, and perhaps then less its own mean. */
export function residualsOf(
  rows: Rows,
  means: number[],
  centerRows = false,
): Float64Array[] {
  // Typed, since the collector would copy so many plain numbers twice over.
  return rows.map((row) => {
    const rest = new Float64Array(row);
    for (let j = 0; j < rest.length; j++) rest[j] -= means[j];
    const centre = centerRows ? mean(rest) : 0;
    for (let j = 0; j < rest.length; j++) rest[j] -= centre;
    return rest;
  });
}

export function prepare(
  run: Run,
  input: Rows,
  options: Preparation,
): { rows: Float64Array[]; groups: Group[] } {
  checkMatrix("The data", input);
  const labels = options.groups?.map(String) ?? input.map(() => "all");
  if (labels.length !== input.length)
    throw new InputError(
      `Option groups has ${labels.length} labels for ${input.length} rows.`,
    );
  const members = [...groupRows(labels)];
  const counts = checkPositives(
    "df",
    options.df ??
      countsOf(
        run,
        members.map(([, own]) => own.length),
        input[0].length,
        options,
      ),
    members.length,
  );
  const zeros = input[0].map(() => 0);
  let parts = members.map(([id, own], k) => {
    const given = own.map((i) => input[i]);
    const means =
      options.center === false
        ? zeros
        : combination(
            given,
            given.map(() => 1 / given.length),
          );
    return {
      id,
      means,
      n: counts[k],
      own: residualsOf(given, means, options.centerRows),
    };
  });
  if (options.pool)
    parts = [
      {
        id: "all",
        means: zeros,
        n: counts.reduce((a, b) => a + b),
        own: parts.flatMap(({ own }) => own),
      },
    ];
  let end = 0;
  const groups = parts.map(({ id, means, n, own }) => {
    const squares = new Float64Array(zeros.length);
    for (const row of own)
      for (let j = 0; j < row.length; j++) squares[j] += row[j] * row[j];
    const total = sum(squares);
    if (!(total > 0))
      throw new InputError(
        `Group ${id} has no variation in its ${own.length} rows. A group needs at least 2 that differ.`,
      );
    return {
      id,
      means,
      n,
      total,
      spread: (median(squares) || mean(squares)) / n,
      first: end,
      end: (end += own.length),
    };
  });
  return { rows: parts.flatMap(({ own }) => own), groups };
}
