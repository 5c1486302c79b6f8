/** A log density, recorded once for all data sets of one shape. */
import { InputError } from "../../data/errors.js";
import { range } from "../../numerics/summaries.js";
import { asTerm, type Operand, type Term } from "../term.js";
import { type Compiled, compileDensity } from "./compile.js";
import { type DataSet, type Datum, Graph, withGraph } from "./graph.js";
import type { ParameterType } from "./parameters.js";
import { type DensityRecipe, densityRecipe } from "./recipe.js";

export interface DensityModel<
  Parameter extends string = string,
  Name extends string = string,
> {
  parameters: Record<Parameter, ParameterType>;
  /** Every element of every term is added up. Jacobians are added for you. */
  logDensity(
    parameters: Record<Parameter, Term>,
    data: Record<Name, Term>,
  ): Operand | Operand[];
  /** Further quantities to record with each draw. */
  derived?(
    parameters: Record<Parameter, Term>,
    data: Record<Name, Term>,
  ): Record<string, Operand>;
}

export interface Density extends Compiled {
  recipe: DensityRecipe;
  /** The recorded quantities: "mu", "beta[1]", "frame[2,1]". */
  names: string[];
  circular: boolean[];
  /** For each parameter, the places of its free coordinates in a point. */
  coordinates: Record<string, number[]>;
  types: Record<string, ParameterType>;
  pack(data: DataSet): Float64Array;
}

function describe(name: string, value: DataSet[string]): Datum {
  if (typeof value === "number")
    return { name, size: 1, read: (data) => [data[name] as number] };
  if (typeof value !== "object" || !(value?.length > 0))
    throw new InputError(
      `Data ${name} must be a number, a list of numbers or a list of rows, and not empty.`,
    );
  if (typeof value[0] !== "object" || value[0] === null) {
    const read = (data: DataSet): number[] => data[name] as number[];
    return { name, size: value.length, read };
  }
  const columns = value[0].length;
  return {
    name,
    size: value.length * columns,
    columns,
    read: (data) =>
      (data[name] as number[][]).flatMap((row, i) => {
        if (row.length === columns) return Array.from(row);
        throw new InputError(
          `Data ${name}: row ${i + 1} has ${row.length} numbers, not ${columns}.`,
        );
      }),
  };
}

/** Equal for data sets that can share a traced density. */
export function shapeOf(data: DataSet): string {
  return JSON.stringify(Object.entries(data).map((each) => describe(...each)));
}

/** Counted from 1, the last index fastest. */
export function elementNames(name: string, shape: number[]): string[] {
  if (shape.length === 0) return [name];
  const indices = shape.reduce<number[][]>(
    (all, size) =>
      all.flatMap((some) => range(size).map((i) => [...some, i + 1])),
    [[]],
  );
  return indices.map((index) => `${name}[${index.join()}]`);
}

function strictly(kind: string, terms: Record<string, Term>): typeof terms {
  return new Proxy(terms, {
    get(known, name: string) {
      if (Object.hasOwn(known, name)) return known[name];
      const names = Object.keys(known).join(", ") || "none";
      throw new InputError(
        `The model has no ${kind} "${String(name)}". It has: ${names}.`,
      );
    },
  });
}

function checked(datum: Datum, data: DataSet): ArrayLike<number> {
  const values = datum.read(data);
  for (let i = 0; i < values.length; i++) {
    if (Number.isFinite(values[i])) continue;
    const row = Math.floor(i / (datum.columns ?? 1)) + 1;
    throw new InputError(
      `In the data, ${datum.name} is ${values[i]} in row ${row}. A density needs finite numbers.`,
    );
  }
  return values;
}

export function traceDensity(model: DensityModel, example: DataSet): Density {
  const types = Object.entries(model.parameters ?? {});
  if (types.length === 0 || types.some(([, type]) => !type?.constrain))
    throw new InputError(
      "A model needs parameters, such as { mu: parameter.real() }.",
    );
  const graph = new Graph();
  // The free coordinates come first, so they are the start of the tape.
  const free = types.map(([, type]) =>
    type.free.map((size) => graph.addValue({ kind: "free", size })),
  );
  const given = Object.entries(example).map((each) => describe(...each));
  const data = strictly(
    "data",
    Object.fromEntries(given.map((each) => [each.name, graph.addDatum(each)])),
  );
  const names: string[] = [];
  const circular: boolean[] = [];
  const compiled = withGraph(graph, () => {
    const terms: Operand[] = [];
    const reported: Term[] = [];
    const report = (name: string, x: Operand, type?: ParameterType): Term => {
      const size = graph.sizeOf(x);
      for (const each of elementNames(
        name,
        type?.shape ?? (size > 1 ? [size] : []),
      )) {
        names.push(each);
        circular.push(type?.circular ?? false);
      }
      reported.push(graph.store(x));
      return reported.at(-1)!;
    };
    const values = types.map(([name, type], p) => {
      const { value, logJacobian = [] } = type.constrain(...free[p]);
      terms.push(...logJacobian);
      return [name, report(name, value, type)];
    });
    const parameters = strictly("parameter", Object.fromEntries(values));
    terms.push(...[model.logDensity(parameters, data)].flat());
    for (const each of Object.entries(model.derived?.(parameters, data) ?? {}))
      report(...each);
    // Terms of one length share a loop.
    const byRows = new Map<number, Term>();
    for (const term of terms.map(asTerm)) {
      const rows = graph.sizeOf(term);
      byRows.set(rows, byRows.get(rows)?.add(term) ?? term);
    }
    const loops = [...byRows].map(([rows, term]) => ({
      rows,
      term: graph.hoist(term),
    }));
    return {
      ...compileDensity(graph, loops, reported),
      recipe: densityRecipe(graph, loops, reported),
    };
  });

  let slot = 0;
  const coordinates = Object.fromEntries(
    types.map(([name, type]) => [
      name,
      type.free.flatMap((size) => {
        const { at } = compiled.places.value[slot++];
        return range(size).map((i) => at + i);
      }),
    ]),
  );
  const pack = (set: DataSet): Float64Array => {
    for (const datum of given) checked(datum, set);
    const packed = new Float64Array(compiled.dataSize);
    for (const at of Object.values(coordinates).flat()) packed[at] = 1;
    for (const i of compiled.dataUsed)
      packed.set(checked(graph.data[i], set), compiled.places.data[i].at);
    return packed;
  };
  const { parameters } = model;
  return { ...compiled, names, circular, coordinates, types: parameters, pack };
}
