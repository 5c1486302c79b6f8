/** Design matrices from covariates and a formula. */
import { dot, range } from "../numerics/summaries.js";
import { InputError, listSome } from "./errors.js";
import { checkTermCount, mostTerms } from "./formula-limits.js";
import { parseFormula, termKey, type Variable } from "./formula.js";
import { labelledLevels, levelsIn } from "./levels.js";
import {
  isMissing,
  numbersIn,
  parseNumber,
  placeOf,
  requireColumn,
  rowCount,
  textsIn,
} from "./table.js";
import type { Table } from "./table.js";

export const INTERCEPT = "intercept";

/** A variable, or the indicator of one of its levels. */
type Factor = Variable & { level?: string; levels?: string[] };

/** Plain data, so that a fit can carry it and encode new subjects. */
export interface DesignColumn {
  name: string;
  /** The formula's term; a categorical term has several columns. */
  term: string;
  factors: Factor[];
}

export interface Design {
  columns: DesignColumn[];
  names: string[];
  rows: number[][];
}

/** Text is categorical, with its lowest code, or else its first level in sorted order, as the baseline. */
function factorsOf(
  variable: Variable,
  table: Table,
  keepBaseline: boolean,
): Factor[] {
  const column = requireColumn(table, variable.column);
  const cells = table.columns[column];
  const texts = cells.filter((cell) => parseNumber(cell) === undefined).length;
  const numbers = cells.filter((cell) => Number.isFinite(parseNumber(cell)));
  // A few words among numbers are slips, which numbersIn will point at.
  const isNumeric =
    variable.transform ||
    variable.power ||
    (texts < numbers.length && !labelledLevels(table, column)) ||
    cells.every(isMissing);
  if (variable.transform !== "factor" && isNumeric) return [variable];
  const levels = levelsIn(table, variable.column);
  return levels
    .slice(keepBaseline || levels.length === 1 ? 0 : 1)
    .map((level) => ({
      ...variable,
      level,
      levels,
      label: `${variable.column}[${level}]`,
    }));
}

function valuesOf(
  factor: Factor,
  table: Table,
  ids?: readonly string[],
): ArrayLike<number> {
  const fail = (row: number, problem: string): never => {
    const subject = ids ? ` (subject ${ids[row]})` : "";
    throw new InputError(`${placeOf(table, row)}${subject}: ${problem}`);
  };
  const missing = table.columns[requireColumn(table, factor.column)].findIndex(
    (cell) =>
      factor.levels ? isMissing(cell) : Number.isNaN(parseNumber(cell)),
  );
  if (missing >= 0) {
    fail(
      missing,
      `${factor.column} is missing. Fill it in, drop the subject, or leave the column out with --formula.`,
    );
  }
  if (factor.levels) {
    return textsIn(table, factor.column).map((text, row) =>
      factor.levels!.includes(text)
        ? Number(text === factor.level)
        : fail(row, `${factor.column} has the new level "${text}".`),
    );
  }
  return numbersIn(table, factor.column).map((x, row) => {
    const value =
      factor.transform === "log"
        ? Math.log(x)
        : factor.transform === "sqrt"
          ? Math.sqrt(x)
          : x ** (factor.power ?? 1);
    return Number.isFinite(value)
      ? value
      : fail(row, `${factor.label} is undefined for ${x}.`);
  });
}

/** The rows of a design for any table, such as new subjects to predict. */
export function encodeRows(
  columns: DesignColumn[],
  table: Table,
  ids?: readonly string[],
): number[][] {
  const values = columns.map(({ factors }) =>
    factors.map((f) => valuesOf(f, table, ids)),
  );
  return range(ids?.length ?? rowCount(table)).map((row) =>
    values.map((factors) =>
      factors.reduce((product, factor) => product * factor[row], 1),
    ),
  );
}

/** Gram-Schmidt, to name the first column that adds nothing. */
function checkIdentified({ names, rows }: Design): void {
  if (rows.length < names.length) {
    throw new InputError(
      `The design has ${names.length} columns (${listSome(names)}) for ${rows.length} rows. Choose fewer terms with --formula.`,
    );
  }
  const basis: number[][] = [];
  names.forEach((name, j) => {
    const column = rows.map((row) => row[j]);
    let rest = column;
    for (const q of basis) {
      const share = dot(q, rest);
      rest = rest.map((x, i) => x - share * q[i]);
    }
    const length = Math.sqrt(dot(rest, rest));
    if (!(length > 1e-10 * Math.sqrt(dot(column, column)))) {
      const cause = column.every((x) => x === column[0])
        ? "is constant"
        : `is collinear with ${listSome(names.slice(0, j))}`;
      throw new InputError(
        `Covariate ${name} ${cause}, so its effect is not identified. Leave it out with --formula.`,
      );
    }
    basis.push(rest.map((x) => x / length));
  });
}

/** `table` has one row a subject, as from joinCovariates; `ids` are for messages. */
export function buildDesign(
  table: Table,
  formula?: string,
  ids?: readonly string[],
  mostColumns = mostTerms(table),
): Design {
  const { intercept, terms } = parseFormula(formula, table);
  const columns: DesignColumn[] = intercept
    ? [{ name: INTERCEPT, term: INTERCEPT, factors: [] }]
    : [];
  const keys = new Set(terms.map(termKey));
  let spansConstant = intercept;
  for (const variables of terms) {
    let products: Factor[][] = [[]];
    for (const variable of variables) {
      // As in R: every level is kept unless the term without it is in the model.
      const margin = variables.filter((other) => other !== variable);
      const keepBaseline =
        margin.length === 0 ? !spansConstant : !keys.has(termKey(margin));
      const factors = factorsOf(variable, table, keepBaseline);
      spansConstant ||= margin.length === 0 && factors[0]?.levels !== undefined;
      checkTermCount(
        columns.length + products.length * factors.length,
        mostColumns,
      );
      products = products.flatMap((product) =>
        factors.map((f) => [...product, f]),
      );
    }
    const nameOf = (parts: Variable[]): string =>
      parts.map(({ label }) => label).join(":");
    columns.push(
      ...products.map((factors) => ({
        name: nameOf(factors),
        term: nameOf(variables),
        factors,
      })),
    );
  }
  if (columns.length === 0)
    throw new InputError("Option formula leaves no term.");
  const design = {
    columns,
    names: columns.map(({ name }) => name),
    rows: encodeRows(columns, table, ids),
  };
  checkIdentified(design);
  return design;
}
