/** The options of the projected normal, its designs and its prior. */
import {
  buildDesign,
  type DesignColumn,
  encodeRows,
} from "../../../data/design.js";
import { InputError } from "../../../data/errors.js";
import { checkChoice, checkNumber } from "../../../data/options.js";
import {
  numbersIn,
  placeOf,
  rowCount,
  type Table,
  type TableInput,
} from "../../../data/table.js";
import type { ProjectedPrior } from "../../../kernels/direction/gibbs.js";
import type {
  CovarianceKind,
  Layout,
  ProjectedRows,
} from "../../../kernels/direction/layout.js";
import { TWO_PI } from "../../../numerics/angles.js";
import {
  correlationOf,
  lowerFactor,
  matrixOf,
  type Rows,
} from "../../../numerics/row-matrices.js";
import { range } from "../../../numerics/summaries.js";
import type { RunOptions } from "../../../runtime/run.js";
import type { ChainOptions } from "../../mcmc/options.js";
import type { DirectionOptions } from "../directions.js";

export interface ProjectedOptions
  extends RunOptions, DirectionOptions, ChainOptions {
  /** The form of Sigma*; "identity" also has gamma = 0. Default "full". */
  covariance?: CovarianceKind;
  /** The terms of the mean. Default: an intercept. */
  formula?: string;
  /** The terms of gamma, through which the covariance varies. Default: an intercept. */
  gammaFormula?: string;
  /** Periods of columns: `{ day: 365 }` gives the formulas cos_day and sin_day. */
  periodic?: Record<string, number>;
  /** Of a mixture. Of several numbers the best is kept: by PLSL, or else by DIC. Default 1. */
  components?: number | number[];
  /** A column that is 1 for the rows to hold out for PLSL, and 0 for the rest. */
  holdout?: string;
  /** Covariates at which to give the predictive density. Default: the first row's. */
  at?: TableInput;
  /** The grid's points around the circle; a sphere has half as many from pole to pole. */
  grid?: number;
  /** Of the mean's coefficients. Default 1e5, or 100 around a mixture's common mean. */
  priorMeanVariance?: number;
  /** Of gamma's coefficients. Default 1e5, or 10 around a mixture's common mean. */
  priorGammaVariance?: number;
  /** Sigma* is IW(priorScale I, priorDf), or each variance IG(priorDf / 2, priorScale / 2). */
  priorScale?: number;
  priorDf?: number;
}

/** Plain data that turn covariates into the rows of both designs. */
export interface Terms {
  mean: DesignColumn[];
  gamma: DesignColumn[];
  periodic: Record<string, number>;
}

function withPeriodic(table: Table, periodic: Record<string, number>): Table {
  const [names, columns] = [[...table.names], [...table.columns]];
  for (const [name, period] of Object.entries(periodic)) {
    checkNumber("periodic", period, { above: 0 });
    const values = numbersIn(table, name, "periodic");
    for (const wave of ["cos", "sin"] as const) {
      names.push(`${wave}_${name}`);
      columns.push(
        Array.from(values, (x) => Math[wave]((TWO_PI * x) / period)),
      );
    }
  }
  return { ...table, names, columns };
}

export function covarianceKind(options: ProjectedOptions): CovarianceKind {
  return checkChoice("covariance", options.covariance, [
    "full",
    "diagonal",
    "identity",
  ]);
}

export function designsOf(
  table: Table,
  directions: Rows,
  options: ProjectedOptions,
): { terms: Terms; rows: ProjectedRows } {
  const { formula = "1", gammaFormula = "1", periodic = {} } = options;
  const isIdentity = covarianceKind(options) === "identity";
  if (isIdentity && options.gammaFormula)
    throw new InputError(
      "Option gammaFormula needs a full or diagonal covariance.",
    );
  const extended = withPeriodic(table, periodic);
  const mean = buildDesign(extended, formula);
  const gamma = isIdentity
    ? { columns: [], rows: directions.map(() => []) }
    : gammaFormula === formula
      ? mean
      : buildDesign(extended, gammaFormula);
  return {
    terms: { mean: mean.columns, gamma: gamma.columns, periodic },
    rows: { directions, meanRows: mean.rows, gammaRows: gamma.rows },
  };
}

export function encode(
  terms: Terms,
  table: Table,
): Omit<ProjectedRows, "directions"> {
  const extended = withPeriodic(table, terms.periodic);
  const ids = range(rowCount(table)).map((row) => String(row + 1));
  return {
    meanRows: encodeRows(terms.mean, extended, ids),
    gammaRows: encodeRows(terms.gamma, extended, ids),
  };
}

/** The paper's priors. An empty component draws from its prior, so a mixture's are narrower. */
export function priorOf(
  { dimension, components, covariance }: Layout,
  options: ProjectedOptions,
): ProjectedPrior {
  const isMixture = components > 1;
  const isWishart = covariance === "full" && dimension > 2;
  const vague = dimension === 2 ? 0.02 : 0.2;
  const [scale, df] = isWishart
    ? [1, dimension + 1]
    : isMixture
      ? [1, 3]
      : [vague, vague];
  const positive = (
    name: keyof ProjectedOptions,
    usual: number,
    above = 0,
  ): number =>
    checkNumber(name, options[name] ?? usual, { above, below: 1e20 });
  return {
    meanVariance: positive("priorMeanVariance", isMixture ? 100 : 1e5),
    gammaVariance: positive("priorGammaVariance", isMixture ? 10 : 1e5),
    scale: positive("priorScale", scale),
    df: positive("priorDf", df, isWishart ? dimension - 2 : 0),
  };
}

/** Whether a column is so nearly explained by the others that f32 cannot factor the precision. */
export function isNearlyCollinear(design: Rows): boolean {
  const size = design[0].length;
  const gram = matrixOf(size, size, () => 0);
  for (const row of design)
    for (let a = 0; a < size; a++)
      if (row[a] !== 0)
        for (let b = 0; b < size; b++) gram[a][b] += row[a] * row[b];
  return (
    lowerFactor(correlationOf(gram))?.some((row, j) => row[j] ** 2 < 1e-3) ??
    true
  );
}

export function heldOutRows(
  table: Table,
  column: string | undefined,
): boolean[] {
  if (!column) return range(rowCount(table)).map(() => false);
  const flags = [...numbersIn(table, column, "holdout")];
  const bad = flags.findIndex((x) => x !== 0 && x !== 1);
  if (bad >= 0)
    throw new InputError(`${placeOf(table, bad)}: ${column} must be 0 or 1.`);
  if (new Set(flags).size < 2)
    throw new InputError(
      `Column ${column} must have both 0 (fit) and 1 (hold out).`,
    );
  return flags.map(Boolean);
}
