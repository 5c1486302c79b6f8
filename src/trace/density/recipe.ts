/** A density's graph as plain data, from which another machine writes the same WGSL. */
import { inOrder, type Tape } from "../tape.js";
import { Term } from "../term.js";
import { compileDensity } from "./compile.js";
import { Graph, type Primitive, type Value } from "./graph.js";

type PlainValue = {
  kind: Value["kind"];
  size: number;
  rows?: number;
  terms: number[];
  data: number[];
} & {
  primitive?: Omit<Primitive, "shader" | "inputs" | "data"> & {
    shader: string;
  };
};

/** Terms are indices into the tape's outputs. */
export interface DensityRecipe {
  tape: Tape;
  values: PlainValue[];
  dataSizes: number[];
  loops: { term: number; rows: number }[];
  reported: number[];
}

/** Equal terms stay apart: merging them would reorder the sums of adjoints. */
function verbatim(roots: Term[]): Tape {
  const places = new Map(inOrder(roots).map((term, place) => [term, place]));
  const placesOf = (terms: Term[]): number[] =>
    terms.map((term) => places.get(term)!);
  const steps = [...places.keys()].map(({ node }) =>
    node.kind === "operation"
      ? { ...node, operands: placesOf(node.operands) }
      : node,
  );
  return { steps, outputs: placesOf(roots) };
}

export function densityRecipe(
  graph: Graph,
  loops: { term: Term; rows: number }[],
  reported: Term[],
): DensityRecipe {
  const roots: Term[] = [];
  const index = (term: Term): number => roots.push(term) - 1;
  const values = graph.values.map((value): PlainValue => {
    const { kind, size } = value;
    if (kind === "free") return { kind, size, terms: [], data: [] };
    if (kind !== "primitive")
      return {
        kind,
        size,
        rows: value.rows,
        terms: [index(value.term)],
        data: [],
      };
    const { shader, inputs, data, ...rest } = value.primitive;
    return {
      kind,
      size,
      terms: value.inputs.map(index),
      data: value.data.map(index),
      primitive: { ...rest, shader: shader.name },
    };
  });
  const parts = {
    loops: loops.map(({ term, rows }) => ({ term: index(term), rows })),
    reported: reported.map(index),
  };
  return {
    values,
    ...parts,
    dataSizes: graph.data.map(({ size }) => size),
    tape: verbatim(roots),
  };
}

export function densityFromRecipe({
  tape,
  values,
  dataSizes,
  loops,
  reported,
}: DensityRecipe): string {
  const steps: Term[] = [];
  for (const step of tape.steps) {
    steps.push(
      new Term(
        step.kind === "operation"
          ? { ...step, operands: step.operands.map((i) => steps[i]) }
          : step,
      ),
    );
  }
  const term = (output: number): Term => steps[tape.outputs[output]];
  const graph = new Graph();
  for (const size of dataSizes)
    graph.addDatum({ name: "", size, read: () => [] });
  for (const { kind, size, rows, terms, data, primitive } of values) {
    const shader = { name: primitive?.shader, code: "", imports: () => [] };
    const inputs = terms.map(term);
    graph.addValue({
      kind,
      size,
      rows,
      term: inputs[0],
      inputs,
      data: data.map(term),
      primitive: { ...primitive, shader },
    } as Value);
  }
  return compileDensity(
    graph,
    loops.map(({ term: output, rows }) => ({ term: term(output), rows })),
    reported.map(term),
  ).code;
}
