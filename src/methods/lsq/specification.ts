/** Turns the options of `fitLeastSquares` into a traced model. */
import { buildDesign, INTERCEPT } from "../../data/design.js";
import { InputError, listSome } from "../../data/errors.js";
import { checkChoice, checkInteger, checkNumber } from "../../data/options.js";
import type { RowSource } from "../../data/subject-rows.js";
import {
  FAMILIES,
  type Family,
  type Method,
} from "../../kernels/lsq/layout.js";
import { ColumnScope } from "../../trace/columns.js";
import { gradient } from "../../trace/derivatives.js";
import { parseFormula } from "../../trace/formula.js";
import { namedInputs } from "../../trace/model.js";
import { dependsOn, record, type Tape } from "../../trace/tape.js";
import { asTerm, constant, constantIn } from "../../trace/term.js";
import { type Penalty, toPenalty } from "./penalty.js";
import type { LeastSquaresOptions } from "./types.js";

export interface Specification {
  source: RowSource;
  method: Method & { family: Family };
  /** The response, from its own columns. */
  response: { tape: Tape; columns: string[] };
  starts: number[][];
  /** The parameter that may start at the link of the mean response, or -1. */
  intercept: number;
  lower: number[];
  upper: number[];
  penalty?: Penalty;
  /** Whether QR solves it in one step. */
  isLinear: boolean;
}

const MOST_PARAMETERS = 100;
/** Further digits than these are lost to rounding. */
const TOLERANCE = { f32: 1e-9, f64: 1e-19 };

/** Linear terms become a model on the design's columns. */
function fromTerms(
  source: RowSource,
  options: LeastSquaresOptions,
): [RowSource, LeastSquaresOptions] {
  const { table } = source;
  if (!table)
    throw new InputError(
      "Option formula needs one long table. For design matrices use fitLinearModels.",
    );
  const design = buildDesign(
    table,
    options.formula,
    undefined,
    MOST_PARAMETERS,
  );
  const { names, rows } = design;
  const variables = design.columns.flatMap(({ factors }) => factors);
  const columns = names.map((name) => `term ${name}`);
  const wider = {
    ...table,
    names: [...table.names, ...columns],
    columns: [
      ...table.columns,
      ...names.map((_, j) => rows.map((row) => row[j])),
    ],
  };
  const model: LeastSquaresOptions["model"] = (parameters, row) =>
    names.reduce(
      (sum, name, j) => sum.add(parameters[name].mul(row[columns[j]])),
      constant(0),
    );
  const start = Object.fromEntries(names.map((name) => [name, 0]));
  const value = source.valueColumn(options.value);
  return [
    source.widened(
      wider,
      variables.map(({ column }) => column),
    ),
    {
      ...options,
      model,
      value,
      start: { ...start, ...options.start } as typeof start,
    },
  ];
}

function inOrder(
  option: string,
  given: Record<string, number> = {},
  names: string[],
  fallback?: number,
): number[] {
  const unknown = Object.keys(given).find((name) => !names.includes(name));
  if (unknown)
    throw new InputError(
      `Option ${option} names "${unknown}", but the parameters are ${listSome(names)}.`,
    );
  return names.map((name) =>
    (given[name] ?? fallback) === fallback && fallback
      ? fallback
      : checkNumber(`${option}.${name}`, given[name]),
  );
}

export function specify(
  givenSource: RowSource,
  given: LeastSquaresOptions,
): Specification {
  if ((given.model === undefined) === (given.formula === undefined)) {
    throw new InputError(
      'Give either option model, such as "a*exp(-b*t)", or option formula, such as "age + sex".',
    );
  }
  const [source, options] =
    given.formula === undefined
      ? [givenSource, given]
      : fromTerms(givenSource, given);
  const starts = [options.start ?? {}].flat();
  const names = Object.keys(starts[0] ?? {});
  if (names.length > MOST_PARAMETERS)
    throw new InputError(
      `A model can have ${MOST_PARAMETERS} parameters, not ${names.length}.`,
    );

  const parameters = namedInputs("parameter", names);
  const [scope, responseScope] = [
    new ColumnScope(source.names),
    new ColumnScope(source.names),
  ];
  const sides =
    typeof options.model === "string" ? options.model.split("~") : [];
  if (sides.length > 2)
    throw new InputError("Option model can have only one ~.");
  const columnHint = `The columns are ${listSome(source.names, 12)}.`;
  const response =
    sides.length === 2 && sides[0].trim()
      ? parseFormula(sides[0], {
          option: "model",
          lookUp: (name) => responseScope.find(name),
          hint: columnHint,
        })
      : responseScope.require(source.valueColumn(options.value));
  const mean =
    typeof options.model === "function"
      ? asTerm(options.model(parameters, scope.row))
      : parseFormula(sides.at(-1)!, {
          option: "model",
          lookUp: (name) =>
            names.includes(name) ? parameters[name] : scope.find(name),
          hint: `${columnHint} If it is a parameter, give it a start, as in --start a=1,b=2.`,
        });
  if (names.length === 0)
    throw new InputError(
      "Option start must name the parameters, as in --start a=1,b=2.",
    );
  const slopes = gradient(mean, Object.values(parameters));
  const unused = names.find((_, j) => constantIn(slopes[j]) === 0);
  if (unused)
    throw new InputError(
      `The model does not depend on its parameter ${unused}. Take it out of option start.`,
    );

  const family = checkChoice("family", options.family, FAMILIES);
  const lower = inOrder("lower", options.lower, names, -Infinity);
  const upper = inOrder("upper", options.upper, names, Infinity);
  const crossed = names.find((_, j) => lower[j] > upper[j]);
  if (crossed)
    throw new InputError(
      `The lower bound of ${crossed} is above its upper bound.`,
    );
  const model = {
    parameters: names,
    columns: scope.used,
    mean: record([mean]),
    withGradient: record([mean, ...slopes]),
  };
  const maxIterations = checkInteger(
    "maxIterations",
    options.maxIterations ?? 2000,
    { min: 1, max: 1e6 },
  );
  return {
    source,
    method: {
      model,
      family,
      maxIterations,
      tolerance: TOLERANCE,
      scaleMemory: 1,
    },
    response: { tape: record([response]), columns: responseScope.used },
    starts: starts.map((start) => inOrder("start", start, names)),
    intercept:
      given.formula !== undefined && !given.start
        ? names.indexOf(INTERCEPT)
        : -1,
    lower,
    upper,
    penalty: toPenalty(options.penalty, names.length),
    isLinear:
      family === "gaussian" &&
      ![...lower, ...upper].some(Number.isFinite) &&
      !dependsOn(record(slopes), "parameter").includes(true),
  };
}
