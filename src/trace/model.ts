/** A mean function, recorded once together with its Jacobian. */
import { InputError } from "../data/errors.js";
import { gradient } from "./derivatives.js";
import { record, type Tape } from "./tape.js";
import { asTerm, input, type Operand, type Term } from "./term.js";

export interface ModelDefinition<
  Parameter extends string,
  Column extends string,
> {
  parameters: readonly Parameter[];
  /** The explanatory variables. */
  columns: readonly Column[];
  /** The mean of one row; on the scale of the link for other families. */
  mean(parameters: Record<Parameter, Term>, row: Record<Column, Term>): Operand;
}

export interface TracedModel {
  parameters: string[];
  columns: string[];
  /** The mean alone. */
  mean: Tape;
  /** The mean, then its derivative in each parameter. */
  withGradient: Tape;
}

/** The named inputs, with a clear error for any other name. */
export function namedInputs(
  set: string,
  names: readonly string[],
): Record<string, Term> {
  const terms = Object.fromEntries(
    names.map((name, i) => [name, input(set, i)]),
  );
  return new Proxy(terms, {
    get(known, name: string) {
      if (Object.hasOwn(known, name)) return known[name];
      throw new InputError(
        `The model has no ${set} "${String(name)}", only ${names.join(", ")}.`,
      );
    },
  });
}

export function traceModel<Parameter extends string, Column extends string>(
  definition: ModelDefinition<Parameter, Column>,
): TracedModel {
  const parameters = namedInputs("parameter", definition.parameters);
  const row = namedInputs("column", definition.columns);
  const mean = asTerm(definition.mean(parameters, row));
  return {
    parameters: [...definition.parameters],
    columns: [...definition.columns],
    mean: record([mean]),
    withGradient: record([mean, ...gradient(mean, Object.values(parameters))]),
  };
}
