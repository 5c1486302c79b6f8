/** The covariates of a regression on the sphere. */
import { InputError } from "../../../data/errors.js";
import { observationsIn } from "../../../data/observations.js";
import { placeOf, requireColumn, type Table } from "../../../data/table.js";
import {
  identity,
  type Rows,
  transpose,
} from "../../../numerics/row-matrices.js";
import { dot, range, sorted } from "../../../numerics/summaries.js";

function columnOf(table: Table, name: string, option: string): number[] {
  return observationsIn(table, { columns: [name], option }).rows.flat();
}

/** Maps any table as the fitted one is mapped. */
export function rescaler(
  fitted: Table,
  names: string[],
): (table: Table) => Table {
  const limits = names.map((name) => {
    const values = sorted(columnOf(fitted, name, "rescale"));
    if (values[0] === values.at(-1))
      throw new InputError(
        `Column ${name} is constant, so it cannot be rescaled.`,
      );
    return [values[0], values.at(-1)!];
  });
  return (table) => {
    const columns = [...table.columns];
    names.forEach((name, k) => {
      const [low, high] = limits[k];
      columns[requireColumn(table, name)] = columnOf(
        table,
        name,
        "rescale",
      ).map((x) => 1 + (x - low) / (high - low));
    });
    return { ...table, columns };
  };
}

/** Gram-Schmidt, twice over: raw powers are too nearly collinear to fit. `back` gives their coefficients. */
export function orthogonalise(design: Rows): { columns: Rows; back: Rows } {
  const n = design.length;
  const columns = transpose(design);
  const recipes = identity(columns.length);
  columns.forEach((_, j) => {
    for (let pass = 0; pass < 2 * j; pass++) {
      const k = pass % j;
      const share = dot(columns[k], columns[j]) / n;
      for (const list of [columns, recipes])
        list[j] = list[j].map((x, i) => x - share * list[k][i]);
    }
    const size = Math.sqrt(dot(columns[j], columns[j]) / n);
    for (const list of [columns, recipes])
      list[j] = list[j].map((x) => x / size);
  });
  return { columns, back: transpose(recipes) };
}

export function logCovariate(table: Table, name: string): number[] {
  const values = columnOf(table, name, "variance-by");
  const bad = values.findIndex((v) => v <= 0);
  if (bad >= 0)
    throw new InputError(
      `${placeOf(table, bad)}: ${name} must be positive to model the variance. Add --rescale ${name}.`,
    );
  if (values.every((v) => v === values[0]))
    throw new InputError(
      `Column ${name} is constant, so the variance cannot depend on it.`,
    );
  return values.map(Math.log);
}

/** One for each of the link's m coordinates. */
export function formulasOf(
  {
    formula = "1",
    formula2 = formula,
  }: { formula?: string; formula2?: string | string[] },
  m: number,
): string[] {
  const later = [formula2].flat();
  if (later.length !== 1 && later.length !== m - 1)
    throw new InputError(
      `Option formula2 has ${later.length} formulas, and the link has ${m - 1} coordinates after its first.`,
    );
  return [formula, ...range(m - 1).map((j) => later[j] ?? later[0])];
}
