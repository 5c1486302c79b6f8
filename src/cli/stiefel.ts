/** What the `stiefel` commands share. */
import { InputError, listSome } from "../data/errors.js";
import type { Observations } from "../data/observations.js";
import { findColumn, requireColumn, textsIn } from "../data/table.js";
import type { StateSpaceModel } from "../methods/stiefel/state-space/model.js";
import {
  choice,
  COLUMN_FLAGS,
  COVARIATE_FLAGS,
  LEVEL_FLAG,
  off,
  on,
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
  unbiased: on("centring uses up a row, so count one fewer"),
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

/** Whole numbers that never fall, as days, years and row numbers do. */
function isIndex(rows: number[][], j: number): boolean {
  return (
    rows.length >= 10 &&
    rows[0][j] < rows.at(-1)![j] &&
    rows.every(
      (row, i) => Number.isInteger(row[j]) && !(row[j] < rows[i - 1]?.[j]),
    )
  );
}

/** `label` names a column that is no variable. So does `ignored`, in its exact spelling only. */
export async function readRows(
  input: Input,
  { columns, except = [] }: { columns?: string[]; except?: string[] },
  label?: string,
  ignored?: string,
): Promise<Observations> {
  const data = await input.observations({
    columns,
    except: label ? [...except, label] : except,
    option: "columns",
  });
  for (const name of except) requireColumn(data.table, name, "except");
  if (columns) return data;
  const at = data.names.findIndex((name) => name === ignored);
  if (at >= 0) for (const row of [data.names, ...data.rows]) row.splice(at, 1);
  const indices = data.names.filter((_, j) => isIndex(data.rows, j));
  if (indices.length > 0)
    input.warnings.add(
      `Taken as variables, but they look like labels or times: ${listSome(indices)}. Leave them out with --except.`,
    );
  return data;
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
  return textsIn(isOwn ? table : await input.covariatesOf(ids), column, flag);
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

/** Takes the paper's names for a state-space model, and those of a result. */
export async function readStateSpace(path: string): Promise<StateSpaceModel> {
  const given = await readSaved(path, "fixed", "alpha", "beta");
  return {
    model: given.model ?? (given.alpha ? 2 : 1),
    independent: given.independent,
    fixed: given.fixed ?? given.alpha ?? given.beta,
    start: given.start ?? given.U0,
    b: given.b ?? given.B,
    omega: given.omega ?? given.Omega,
    concentration: given.concentration ?? given.D,
  } as StateSpaceModel;
}

/** A JSON object that has a matrix, or more, in one of these fields. */
export async function readSaved(
  path: string,
  ...fields: string[]
): Promise<Record<string, unknown>> {
  const saved = (await readSavedFit(path)) as Record<string, unknown>;
  if (fields.some((field) => saved?.[field] instanceof Object)) return saved;
  throw new InputError(
    `${path} has no field ${fields.join(" or ")}. Give a result that this command saved with --out FILE.json.`,
  );
}

/** A number, a list or a matrix, as named numbers. */
export function namedEntries(
  name: string,
  x: unknown,
  place: number[] = [],
): { name: string; value: number }[] {
  if (Array.isArray(x))
    return x.flatMap((each, i) => namedEntries(name, each, [...place, i + 1]));
  if (typeof x !== "number") return [];
  return [{ name: place.length ? `${name}[${place.join()}]` : name, value: x }];
}

/** The one matrix of a file in row,col,value. */
export async function readMatrix(
  input: Input,
  path: string | undefined,
  { symmetric = false } = {},
): Promise<number[][] | undefined> {
  if (path === undefined) return undefined;
  const { requireEveryCell } = await import("../data/matrices.js");
  const found = await input.matrices({ symmetric }, path);
  if (found.ids.length > 1)
    throw new InputError(
      `${path} has ${found.ids.length} matrices, and must have one.`,
    );
  requireEveryCell({ ...found, ids: [`${found.ids[0]} of ${path}`] });
  return found.values[0];
}
