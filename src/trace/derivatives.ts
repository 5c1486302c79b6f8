import { operationOf } from "./operations.js";
import { inOrder } from "./tape.js";
import { constant, type Term } from "./term.js";

/** The derivatives of `output` in each of `inputs`, by reverse accumulation. */
export function gradient(output: Term, inputs: Term[]): Term[] {
  const zero = constant(0);
  const adjoints = new Map([[output, constant(1)]]);
  for (const term of inOrder([output]).reverse()) {
    const { node } = term;
    const adjoint = adjoints.get(term);
    if (node.kind !== "operation" || !adjoint) continue;
    const [a, b] = node.operands;
    const partials = operationOf(node.name).partials(term, a, b);
    node.operands.forEach((operand, i) => {
      if (operand.node.kind === "constant") return;
      const soFar = adjoints.get(operand) ?? zero;
      adjoints.set(operand, soFar.add(adjoint.mul(partials[i])));
    });
  }
  return inputs.map((term) => adjoints.get(term) ?? zero);
}
