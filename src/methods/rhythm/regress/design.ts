/** The covariates as the model uses them, and the groups for contrasts. */
import {
  joinCovariates,
  type JoinOptions,
  keyCovariates,
} from "../../../data/covariates.js";
import { buildDesign, type Design } from "../../../data/design.js";
import { InputError, listSome } from "../../../data/errors.js";
import type { Table, TableInput } from "../../../data/table.js";
import {
  mean,
  median,
  standardDeviation,
} from "../../../numerics/summaries.js";
import type { DesignOptions, RhythmRegression } from "./types.js";

export interface ScaledDesign {
  covariates: RhythmRegression["covariates"];
  rows: number[][];
}

export interface Split {
  covariate: string;
  split: number;
  /** Applied to the subjects' values, they give a difference of group means. */
  weights: number[];
}

/** All ids find the column to join on, but only the subjects that are fitted need a row. */
export function covariatesOf(
  input: TableInput,
  fitted: string[],
  all: string[],
  options?: JoinOptions,
): Table {
  return joinCovariates(keyCovariates(input, all, options), fitted);
}

/** A column with two values becomes 0/1, and one with more has mean 0 and sd 1. */
export function scaled(
  { names, rows }: Design,
  { standardize = true }: DesignOptions,
): ScaledDesign {
  const covariates = names.map((name, j) => {
    const column = rows.map((row) => row[j]);
    const values = [...new Set(column)].sort((a, b) => a - b);
    if (!standardize || values.length === 1)
      return { name, centre: 0, scale: 1 };
    return values.length === 2
      ? { name, centre: values[0], scale: values[1] - values[0] }
      : { name, centre: mean(column), scale: standardDeviation(column) };
  });
  return {
    covariates,
    rows: rows.map((row) =>
      row.map((x, j) => (x - covariates[j].centre) / covariates[j].scale),
    ),
  };
}

/**
 * The Laplace scale of a forced effect, for one sd of its column: a ratio of e^5 = 148.
 * It draws an estimate towards 0 by its variance / 5, which is nothing beside its sd.
 */
const FORCED_SCALE = 5;

/**
 * For each column, its prior's scale if it is forced in, or else 0. The intercept comes
 * with any other, since a forced effect would stand in for an intercept that was dropped.
 */
export function forcedScales(
  { columns }: Design,
  { rows }: ScaledDesign,
  force: string | readonly string[] = [],
): number[] {
  const plain = (name: string): string =>
    name.replace(/[\s`]/g, "").toLowerCase();
  const wanted = [force].flat().flatMap((given) => {
    const found = columns.filter(({ name, term, factors }) =>
      [name, term, factors.map(({ column }) => column).join(":")]
        .map(plain)
        .includes(plain(`${given}`)),
    );
    if (found.length > 0) return found;
    throw new InputError(
      `Option force names "${given}", which is no term or column of the formula. It has ${listSome(columns.map(({ name }) => name))}.`,
    );
  });
  return columns.map((column, j) => {
    const sd = standardDeviation(rows.map((row) => row[j]));
    if (sd === 0) return wanted.length > 0 ? FORCED_SCALE : 0;
    return wanted.includes(column) ? FORCED_SCALE / sd : 0;
  });
}

/** By a binary column, or at a column's median (section 4.3.1). */
export function splitsOf({ names, rows }: Design): Split[] {
  return names.flatMap((covariate, j) => {
    const column = rows.map((row) => row[j]);
    const values = [...new Set(column)].sort((a, b) => a - b);
    if (values.length === 1) return [];
    const split = Math.min(median(column), values.at(-2)!);
    const above = column.filter((x) => x > split).length;
    const weights = column.map((x) =>
      x > split ? 1 / above : -1 / (column.length - above),
    );
    return [{ covariate, split, weights }];
  });
}

export function chosenSplits(
  table: Table,
  terms: readonly string[],
  ids: string[],
): Split[] {
  return terms.flatMap((term) => splitsOf(buildDesign(table, term, ids)));
}
