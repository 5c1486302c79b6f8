/** A graph as a list of steps, each common subexpression only once. */
import { type OperationName, operationOf } from "./operations.js";
import type { Node, Term } from "./term.js";

export type Step =
  | Exclude<Node, { kind: "operation" }>
  | { kind: "operation"; name: OperationName; operands: number[] };

export interface Tape {
  steps: Step[];
  /** The step that gives each output. */
  outputs: number[];
}

/** Every term under the roots, operands before their users. */
export function inOrder(roots: Term[]): Term[] {
  const ordered = new Set<Term>();
  const stack = roots.toReversed();
  while (stack.length > 0) {
    const term = stack.at(-1)!;
    const operands = term.node.kind === "operation" ? term.node.operands : [];
    const unseen = operands.filter((operand) => !ordered.has(operand));
    if (unseen.length > 0) stack.push(...unseen.reverse());
    else ordered.add(stack.pop()!);
  }
  return [...ordered];
}

export function record(outputs: Term[]): Tape {
  const steps: Step[] = [];
  const byText = new Map<string, number>();
  const byTerm = new Map<Term, number>();
  for (const term of inOrder(outputs)) {
    const { node } = term;
    const step: Step =
      node.kind === "operation"
        ? { ...node, operands: node.operands.map((o) => byTerm.get(o)!) }
        : node;
    const text = JSON.stringify(step);
    if (!byText.has(text)) byText.set(text, steps.push(step) - 1);
    byTerm.set(term, byText.get(text)!);
  }
  return { steps, outputs: outputs.map((term) => byTerm.get(term)!) };
}

/** For each step, whether it depends on an input of this set. */
export function dependsOn({ steps }: Tape, set: string): boolean[] {
  const depends: boolean[] = [];
  for (const step of steps) {
    depends.push(
      step.kind === "operation"
        ? step.operands.some((operand) => depends[operand])
        : step.kind === "input" && step.set === set,
    );
  }
  return depends;
}

/** The outputs on the host in f64. An input is one number, or one for each row. */
export function evaluate(
  tape: Tape,
  inputs: Record<string, ArrayLike<number | ArrayLike<number>>>,
  rows = 1,
): Float64Array[] {
  const values: ArrayLike<number>[] = [];
  for (const step of tape.steps) {
    if (step.kind !== "operation") {
      const given =
        step.kind === "constant" ? step.value : inputs[step.set][step.index];
      values.push(typeof given === "number" ? Float64Array.of(given) : given);
      continue;
    }
    const { evaluate: operate } = operationOf(step.name);
    const [a, b] = step.operands.map((operand) => values[operand]);
    const result = new Float64Array(Math.max(a.length, b?.length ?? 0));
    // A single number stands for every row.
    const [strideA, strideB] = [a, b].map((x) => (x?.length > 1 ? 1 : 0));
    for (let row = 0; row < result.length; row++) {
      result[row] = b
        ? operate(a[row * strideA], b[row * strideB])
        : (operate as (a: number) => number)(a[row]);
    }
    values.push(result);
  }
  return tape.outputs.map((output) =>
    values[output].length === rows
      ? new Float64Array(values[output])
      : new Float64Array(rows).fill(values[output][0]),
  );
}
