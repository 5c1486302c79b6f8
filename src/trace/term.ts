/** Symbolic values. Calling a formula on them records it as a graph. */
import { InputError } from "../data/errors.js";
import { type OperationName, operationOf } from "./operations.js";

export type Operand = Term | number;

export type Node =
  | { kind: "constant"; value: number }
  /** The `index`th member of a set of inputs, such as "parameter" or "column". */
  | { kind: "input"; set: string; index: number }
  | { kind: "operation"; name: OperationName; operands: Term[] };

/** A real number in a formula. Write `a.mul(t).add(b)` for a t + b. */
export class Term {
  constructor(readonly node: Node) {}

  add(other: Operand): Term {
    return apply("add", this, other);
  }
  sub(other: Operand): Term {
    return apply("sub", this, other);
  }
  mul(other: Operand): Term {
    return apply("mul", this, other);
  }
  div(other: Operand): Term {
    return apply("div", this, other);
  }
  neg(): Term {
    return apply("neg", this);
  }
  /** A negative base needs an exponent that is a whole number. */
  pow(exponent: Operand): Term {
    return apply("pow", this, exponent);
  }
  sqrt(): Term {
    return apply("sqrt", this);
  }
  abs(): Term {
    return apply("abs", this);
  }
  /** 1 from zero upward, and 0 below. */
  step(): Term {
    return apply("step", this);
  }
  max(other: Operand): Term {
    return apply("max", this, other);
  }
  min(other: Operand): Term {
    return this.neg().max(asTerm(other).neg()).neg();
  }
  exp(): Term {
    return apply("exp", this);
  }
  expm1(): Term {
    return apply("expm1", this);
  }
  log(): Term {
    return apply("log", this);
  }
  log1p(): Term {
    return apply("log1p", this);
  }
  /** 1 / (1 + exp(-x)). */
  expit(): Term {
    return apply("expit", this);
  }
  /** log(1 + exp(x)). */
  softplus(): Term {
    return apply("softplus", this);
  }
  tanh(): Term {
    return apply("tanh", this);
  }
  sin(): Term {
    return apply("sin", this);
  }
  cos(): Term {
    return apply("cos", this);
  }
  /** The angle of the point (x, this). */
  atan2(x: Operand): Term {
    return apply("atan2", this, x);
  }

  /** JavaScript's own operators cannot be recorded. */
  [Symbol.toPrimitive](): never {
    throw new InputError(
      "A model's values are symbolic: write a.add(b), a.mul(b) and a.exp() " +
        "in place of a + b, a * b and Math.exp(a).",
    );
  }
}

/** A number as a term, to start a chain: `constant(1).sub(p)`. */
export function constant(value: number): Term {
  if (!Number.isFinite(value)) {
    throw new InputError(
      `A model needs terms or finite numbers, not ${value}.`,
    );
  }
  return new Term({ kind: "constant", value });
}

export function input(set: string, index: number): Term {
  return new Term({ kind: "input", set, index });
}

export function asTerm(operand: Operand): Term {
  return operand instanceof Term ? operand : constant(operand);
}

export function constantIn({ node }: Term): number | undefined {
  return node.kind === "constant" ? node.value : undefined;
}

function negated({ node }: Term): Term | undefined {
  return node.kind === "operation" && node.name === "neg"
    ? node.operands[0]
    : undefined;
}

export function apply(name: OperationName, ...given: Operand[]): Term {
  const operands = given.map(asTerm);
  const known = operands.map(constantIn);
  if (known.every((value) => value !== undefined)) {
    return constant(operationOf(name).evaluate(...(known as [number, number])));
  }
  return (
    simplify(name, operands[0], operands[1]) ??
    new Term({ kind: "operation", name, operands })
  );
}

/** Identities that keep derivatives short. */
function simplify(name: OperationName, a: Term, b?: Term): Term | undefined {
  if (!b) return name === "neg" ? negated(a) : undefined;
  const [left, right] = [constantIn(a), constantIn(b)];
  if ((name === "add" || name === "mul") && left !== undefined)
    return apply(name, b, a);
  if ((name === "add" || name === "sub") && right === 0) return a;
  if (name === "sub" && left === 0) return b.neg();
  if (name === "add" && negated(b)) return a.sub(negated(b)!);
  if (name === "add" && negated(a)) return b.sub(negated(a)!);
  if (name === "mul" && right === 0) return b;
  if ((name === "mul" || name === "div") && right === 1) return a;
  if (name === "mul" && right === -1) return a.neg();
  if (name === "pow" && Number.isInteger(right)) return wholePower(a, right!);
  return undefined;
}

function wholePower(base: Term, exponent: number): Term {
  if (exponent === 0) return constant(1);
  if (exponent < 0) return constant(1).div(wholePower(base, -exponent));
  const half = wholePower(base, Math.floor(exponent / 2));
  return exponent % 2 === 0 ? half.mul(half) : half.mul(half).mul(base);
}
