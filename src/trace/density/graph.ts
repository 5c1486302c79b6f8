/**
 * A density under construction. Its terms are scalars or whole vectors, and
 * arithmetic on them is elementwise. Anything else is a stage of the graph.
 */
import { InputError } from "../../data/errors.js";
import { evaluate, inOrder, record } from "../tape.js";
import { apply, asTerm, input, type Operand, type Term } from "../term.js";

export type DataValue =
  number | ArrayLike<number> | readonly ArrayLike<number>[];
export type DataSet = Record<string, DataValue>;

/** Numbers that the host works out for each data set, in f64. */
export interface Datum {
  name: string;
  size: number;
  /** For a matrix, which is stored row after row. */
  columns?: number;
  read(data: DataSet): ArrayLike<number>;
}

/** An imported `.wesl` file. */
export interface Source {
  name: string;
  code: string;
  imports: () => Source[];
}

/**
 * A function with a hand-written adjoint. Its shader has `NAMEForward` and
 * `NAMEReverse`, each taking (lane, ...inputs, ...data, out, ...integers).
 * Inputs and `out` are offsets in `work`, and data are offsets in `data`.
 */
export interface Primitive {
  shader: Source;
  name: string;
  inputs: Operand[];
  data?: Term[];
  integers?: number[];
  size: number;
  /** Further room after the output, which lasts until the reverse pass. */
  scratch?: number;
  /** Rough operations, forward and reverse. */
  cost: number;
}

export type Stage =
  | { kind: "free" }
  | { kind: "map" | "sum"; term: Term; rows: number }
  | { kind: "primitive"; primitive: Primitive; inputs: Term[]; data: Term[] };

export type Value = Stage & { size: number };

export function operandsOf(value: Value): Term[] {
  if (value.kind === "free") return [];
  return value.kind === "primitive" ? value.inputs : [value.term];
}

/** The members of a set, "value" or "data", on which the terms depend. */
export function inputsOf(terms: Term[], set: string): number[] {
  const indices = inOrder(terms).flatMap(({ node }) =>
    node.kind === "input" && node.set === set ? [node.index] : [],
  );
  return [...new Set(indices)];
}

export class Graph {
  readonly values: Value[] = [];
  readonly data: Datum[] = [];
  private readonly stored = new Map<Term, Term>();
  private readonly hoisted = new Map<Term, Term>();

  addValue(value: Value): Term {
    return input("value", this.values.push(value) - 1);
  }

  addDatum(datum: Datum): Term {
    return input("data", this.data.push(datum) - 1);
  }

  sizeOf(operand: Operand): number {
    const terms = [asTerm(operand)];
    const sizes = new Set([
      ...inputsOf(terms, "value").map((i) => this.values[i].size),
      ...inputsOf(terms, "data").map((i) => this.data[i].size),
    ]);
    sizes.delete(1);
    if (sizes.size <= 1) return [...sizes][0] ?? 1;
    throw new InputError(
      `The model combines vectors of lengths ${[...sizes].join(" and ")}. Use vector.take to index one by the other's rows.`,
    );
  }

  /** The term as a datum. It must not depend on a parameter. */
  datumOf(term: Term, role: string): Datum {
    if (inputsOf([term], "value").length > 0)
      throw new InputError(`${role} must be data, not a parameter.`);
    if (term.node.kind === "input") return this.data[term.node.index];
    const [tape, size] = [record([term]), this.sizeOf(term)];
    const used = inputsOf([term], "data");
    return {
      name: `a function of ${used.map((i) => this.data[i].name).join(", ")}`,
      size,
      read: (set) => {
        const data: ArrayLike<number>[] = [];
        for (const i of used) data[i] = this.data[i].read(set);
        return evaluate(tape, { data }, size)[0];
      },
    };
  }

  /** Moves all that depends on the data alone to the host. */
  hoist(root: Term): Term {
    const varying = new Map<Term, Term>();
    const fixed = (term: Term): Term => {
      if (term.node.kind !== "operation") return term;
      if (!this.hoisted.has(term))
        this.hoisted.set(term, this.addDatum(this.datumOf(term, "It")));
      return this.hoisted.get(term)!;
    };
    for (const term of inOrder([root])) {
      const { node } = term;
      if (node.kind === "input" && node.set === "value")
        varying.set(term, term);
      if (node.kind !== "operation") continue;
      if (!node.operands.some((operand) => varying.has(operand))) continue;
      const operands = node.operands.map((o) => varying.get(o) ?? fixed(o));
      varying.set(term, apply(node.name, ...operands));
    }
    return varying.get(root) ?? fixed(root);
  }

  /** The term computed once and held in memory. */
  store(operand: Operand): Term {
    const term = asTerm(operand);
    if (term.node.kind === "input" && term.node.set === "value") return term;
    if (!this.stored.has(term)) {
      const size = this.sizeOf(term);
      const stage = { term: this.hoist(term), rows: size, size };
      this.stored.set(term, this.addValue({ kind: "map", ...stage }));
    }
    return this.stored.get(term)!;
  }
}

let current: Graph | undefined;

export function withGraph<Value>(graph: Graph, trace: () => Value): Value {
  const outer = current;
  current = graph;
  try {
    return trace();
  } finally {
    current = outer;
  }
}

export function currentGraph(): Graph {
  if (current) return current;
  throw new InputError(
    "Vector functions work only inside a model's functions.",
  );
}

export function applyPrimitive(primitive: Primitive): Term {
  const graph = currentGraph();
  return graph.addValue({
    kind: "primitive",
    primitive,
    inputs: primitive.inputs.map((operand) => graph.store(operand)),
    data: primitive.data ?? [],
    size: primitive.size,
  });
}
