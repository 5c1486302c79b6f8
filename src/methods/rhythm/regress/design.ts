/** The covariates as the model uses them, and the groups for contrasts. */
import { joinCovariates } from "../../../data/covariates.js";
import { buildDesign, type Design } from "../../../data/design.js";
import {
  findColumn,
  pickRows,
  type Table,
  type TableInput,
  toTable,
} from "../../../data/table.js";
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

/** Only the subjects that are fitted need a row, unless rows are matched by position. */
export function covariatesOf(
  input: TableInput,
  fitted: string[],
  all: string[],
): Table {
  const table = toTable(input, "the covariates");
  if (findColumn(table.names, "id") >= 0) return joinCovariates(table, fitted);
  const places = new Map(all.map((id, row) => [id, row]));
  return pickRows(
    joinCovariates(table, all),
    fitted.map((id) => places.get(id)!),
  );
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
