/** Predictions, effect displays, and one effect in the units of another. */
import {
  type DesignColumn,
  encodeRows,
  INTERCEPT,
} from "../../../data/design.js";
import { InputError } from "../../../data/errors.js";
import { checkSavedFit } from "../../../data/format-version.js";
import {
  type Cell,
  groupRows,
  numbersIn,
  rowCount,
  type Table,
  type TableInput,
  textsIn,
  toTable,
} from "../../../data/table.js";
import {
  finiteOrNull,
  indexOfLeast,
  mean,
  quantile,
  range,
} from "../../../numerics/summaries.js";
import { asRows, checkTimes } from "../spline-options.js";
import { combine, curveOf, type Model } from "./models.js";
import type { Curves, ElasticRegression, Projection } from "./types.js";

/** Covariates at which to predict, and their row of the design. */
export interface Query {
  covariates: Record<string, Cell>;
  row: number[];
  /** The covariate that an effect display varies. */
  varies?: string;
}

export function queriesIn(columns: DesignColumn[], input: TableInput): Query[] {
  const table = toTable(input, "the covariates to predict at");
  const ids =
    Array.isArray(input) && rowCount(table) === 0
      ? input.map(String)
      : undefined;
  return encodeRows(columns, table, ids).map((row, i) => ({
    row,
    covariates: Object.fromEntries(
      table.names.map((name, c) => [name, table.columns[c][i]]),
    ),
  }));
}

/** Each covariate at its levels, or at its 5%, 50% and 95% points, with the others typical. */
export function effectQueries(columns: DesignColumn[], table: Table): Query[] {
  const variables = new Map(
    columns.flatMap(({ factors }) =>
      factors.map(({ column, levels }) => [column, levels] as const),
    ),
  );
  const typical: Record<string, Cell> = {};
  const shown = [...variables].map(([name, levels]): [string, Cell[]] => {
    if (levels) {
      const groups = groupRows(textsIn(table, name));
      typical[name] =
        levels[indexOfLeast(levels.map((level) => -groups.get(level)!.length))];
      return [name, levels];
    }
    const values = numbersIn(table, name);
    typical[name] = mean(values);
    return [
      name,
      [...new Set([0.05, 0.5, 0.95].map((share) => quantile(values, share)))],
    ];
  });
  return shown.flatMap(([name, values]) =>
    queriesIn(
      columns,
      values.map((value) => ({ ...typical, [name]: value })),
    ).map((query) => ({ ...query, varies: name })),
  );
}

/** <beta_a, beta_b> / <beta_b, beta_b> in L2, summed over the parts (section 6.2). */
export function projectEffects(
  { basis }: Model,
  columns: DesignColumn[],
  parts: number[][][][],
): Projection[] {
  const gram = basis.gram();
  const inner = (a: number, b: number): number => {
    let total = 0;
    for (const coefficients of parts) {
      gram.forEach((weight, at) => {
        if (weight === 0) return;
        const [left, right] = [
          coefficients[a][Math.floor(at / basis.size)],
          coefficients[b][at % basis.size],
        ];
        left.forEach((x, c) => (total += weight * x * right[c]));
      });
    }
    return total;
  };
  const effects = range(columns.length).filter(
    (j) => columns[j].name !== INTERCEPT,
  );
  const squares = columns.map((_, j) => inner(j, j));
  return effects.flatMap((a) =>
    effects
      .filter((b) => b !== a)
      .map((b) => {
        const cosine = Math.max(
          -1,
          Math.min(1, inner(a, b) / Math.sqrt(squares[a] * squares[b])),
        );
        return {
          effect: columns[a].name,
          onto: columns[b].name,
          projection: finiteOrNull(inner(a, b) / squares[b]),
          angle: finiteOrNull((Math.acos(cosine) * 180) / Math.PI),
        };
      }),
  );
}

/** Centred curves for new covariates: [row][part][time][coordinate]. */
export function predictElastic(
  fit: ElasticRegression,
  covariates: TableInput,
  times: ArrayLike<number> = fit.t,
): Curves[] {
  checkSavedFit(fit, "regressElastic", ["method", "columns"]);
  if (fit.method === "frechet")
    throw new InputError(
      "Frechet regression needs the curves for each prediction. Give option predict to regressElastic.",
    );
  const at = checkTimes(times);
  return queriesIn(fit.columns, covariates).map(({ row }) =>
    fit.parts.map(({ coefficients }) =>
      asRows(
        curveOf(
          fit,
          combine(
            row,
            coefficients!.map((rows) => rows.flat()),
          ),
          at,
        ),
        fit.dimension,
      ),
    ),
  );
}
