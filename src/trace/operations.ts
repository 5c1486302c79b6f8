/** Each operation of a formula: its value in f64, its WGSL and its derivatives. */
import type { Operand, Term } from "./term.js";

export interface Operation {
  evaluate(a: number, b: number): number;
  /** On vec4f operands: four rows at a time. */
  wgsl(a: string, b: string): string;
  /** The derivative in each operand; `value` is the operation's own result. */
  partials(value: Term, a: Term, b: Term): Operand[];
}

const fromLibrary =
  (module: string, name: string) =>
  (...operands: string[]): string =>
    `package::lib::${module}::${name}4(${operands.join(", ")})`;

const complement = (x: Term): Term => x.neg().add(1);

export const OPERATIONS = {
  add: {
    evaluate: (a, b) => a + b,
    wgsl: (a, b) => `${a} + ${b}`,
    partials: () => [1, 1],
  },
  sub: {
    evaluate: (a, b) => a - b,
    wgsl: (a, b) => `${a} - ${b}`,
    partials: () => [1, -1],
  },
  mul: {
    evaluate: (a, b) => a * b,
    wgsl: (a, b) => `${a} * ${b}`,
    partials: (_, a, b) => [b, a],
  },
  div: {
    evaluate: (a, b) => a / b,
    wgsl: (a, b) => `${a} / ${b}`,
    partials: (value, _, b) => [b.pow(-1), value.mul(b.pow(-1)).neg()],
  },
  neg: { evaluate: (a) => -a, wgsl: (a) => `-${a}`, partials: () => [-1] },
  pow: {
    evaluate: (a, b) => a ** b,
    wgsl: fromLibrary("elementary", "pow"),
    // At a = 0 the value is 0, and so is its derivative in b.
    partials: (value, a, b) => [
      b.mul(a.pow(b.sub(1))),
      value.mul(a.max(1e-37).log()),
    ],
  },
  sqrt: {
    evaluate: Math.sqrt,
    wgsl: (a) => `sqrt(${a})`,
    partials: (value) => [value.pow(-1).mul(0.5)],
  },
  abs: {
    evaluate: Math.abs,
    wgsl: (a) => `abs(${a})`,
    partials: (_, a) => [a.step().mul(2).sub(1)],
  },
  step: {
    evaluate: (a) => (a >= 0 ? 1 : 0),
    wgsl: (a) => `select(vec4f(), vec4f(1.0), ${a} >= vec4f())`,
    partials: () => [0],
  },
  max: {
    evaluate: Math.max,
    wgsl: (a, b) => `max(${a}, ${b})`,
    partials: (_, a, b) => [a.sub(b).step(), complement(a.sub(b).step())],
  },
  exp: {
    evaluate: Math.exp,
    wgsl: fromLibrary("elementary", "exp"),
    partials: (value) => [value],
  },
  expm1: {
    evaluate: Math.expm1,
    wgsl: fromLibrary("elementary", "expm1"),
    partials: (_, a) => [a.exp()],
  },
  log: {
    evaluate: Math.log,
    wgsl: fromLibrary("elementary", "log"),
    partials: (_, a) => [a.pow(-1)],
  },
  log1p: {
    evaluate: Math.log1p,
    wgsl: fromLibrary("elementary", "log1p"),
    partials: (_, a) => [a.add(1).pow(-1)],
  },
  expit: {
    evaluate: (a) => 1 / (1 + Math.exp(-a)),
    wgsl: fromLibrary("elementary", "expit"),
    partials: (value) => [value.mul(complement(value))],
  },
  softplus: {
    evaluate: (a) => Math.max(a, 0) + Math.log1p(Math.exp(-Math.abs(a))),
    wgsl: fromLibrary("elementary", "softplus"),
    partials: (_, a) => [a.expit()],
  },
  tanh: {
    evaluate: Math.tanh,
    wgsl: fromLibrary("elementary", "tanh"),
    partials: (value) => [complement(value.pow(2))],
  },
  sin: {
    evaluate: Math.sin,
    wgsl: fromLibrary("trigonometry", "sin"),
    partials: (_, a) => [a.cos()],
  },
  cos: {
    evaluate: Math.cos,
    wgsl: fromLibrary("trigonometry", "cos"),
    partials: (_, a) => [a.sin().neg()],
  },
  atan2: {
    evaluate: Math.atan2,
    wgsl: fromLibrary("trigonometry", "atan2"),
    partials(_, y, x) {
      const radiusSquared = x.pow(2).add(y.pow(2));
      return [x.div(radiusSquared), y.div(radiusSquared).neg()];
    },
  },
} satisfies Record<string, Operation>;

export type OperationName = keyof typeof OPERATIONS;

export function operationOf(name: OperationName): Operation {
  return OPERATIONS[name];
}
