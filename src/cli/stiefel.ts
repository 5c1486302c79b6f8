/** What the `stiefel` commands share. */
import { joinCovariates } from "../data/covariates.js";
import { InputError } from "../data/errors.js";
import type { Observations } from "../data/observations.js";
import { findColumn, textsIn } from "../data/table.js";
import {
  choice,
  COLUMN_FLAGS,
  COVARIATE_FLAGS,
  LEVEL_FLAG,
  off,
  texts,
} from "./flags.js";
import { Input } from "./input.js";
import { NUTS_FLAGS, SAMPLER_FLAGS } from "./sampler.js";
import { readSavedFit } from "./saved-fit.js";

export const FRAME_FLAGS = {
  id: COLUMN_FLAGS.id,
  value: texts("COL", "the column of entries (value)"),
};
export const ROW_FLAGS = {
  id: COLUMN_FLAGS.id,
  columns: texts("COLS", "the variables (all columns of numbers)"),
  except: texts("COLS", "columns of numbers that are not variables"),
  center: off("take the data as already centred"),
};
export const LABEL_FLAG = { covariates: COVARIATE_FLAGS.covariates };
export const HAMILTONIAN_FLAGS = {
  ...SAMPLER_FLAGS,
  ...NUTS_FLAGS,
  ...LEVEL_FLAG,
};
export const MAP_FLAG = {
  map: choice(
    ["polar", "givens"],
    "the coordinates that NUTS moves in (polar)",
  ),
};

export function readRows(
  input: Input,
  { columns, except = [] }: { columns?: string[]; except?: string[] },
  label?: string,
): Promise<Observations> {
  return input.observations({
    columns,
    except: label ? [...except, label] : except,
    option: "columns",
  });
}

/** Each row's label, from the input's own column or else from --covariates. */
export async function labelsOf(
  input: Input,
  { table, ids }: Observations,
  column: string,
  flag: string,
): Promise<string[]> {
  const isOwn =
    findColumn(table.names, column) >= 0 || !input.options.covariates;
  return textsIn(
    isOwn ? table : joinCovariates(await input.covariates(), ids),
    column,
    flag,
  );
}

/** id,row,col,value. */
export function* frameRows(
  frames: number[][][],
  ids?: string[],
): Iterable<object> {
  for (const [k, frame] of frames.entries())
    for (const [i, row] of frame.entries())
      for (const [j, value] of row.entries())
        yield { id: ids?.[k] ?? k + 1, row: i + 1, col: j + 1, value };
}

/** { x1, x2, ... } */
export function numbered(
  stem: string,
  values: number[],
): Record<string, number> {
  return Object.fromEntries(
    values.map((value, j) => [`${stem}${j + 1}`, value]),
  );
}

/** Draws go to --save-draws, not into the JSON. */
export function withoutDraws<Fit extends { draws: unknown }>(
  fit: Fit,
): Omit<Fit, "draws"> {
  return { ...fit, draws: undefined };
}

/** A JSON object that has one of these fields. */
export async function readSaved(
  path: string,
  ...fields: string[]
): Promise<Record<string, unknown>> {
  const saved = (await readSavedFit(path)) as Record<string, unknown>;
  if (fields.some((field) => saved?.[field])) return saved;
  throw new InputError(
    `${path} has no field ${fields.join(" or ")}. Give a result that this command saved with --out FILE.json.`,
  );
}
