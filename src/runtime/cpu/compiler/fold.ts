/** Operations on numbers that are known at compile time. */
import { isReal, type Kind } from "./types.js";

type Fold = (a: number, b: number, kind: Kind) => number;

const fractional = (kind: Kind): boolean => isReal(kind) || kind === "decimal";

export const FOLDS: Record<string, Fold | undefined> = {
  "+": (a, b) => a + b,
  "-": (a, b) => a - b,
  "*": (a, b, kind) =>
    kind === "u32" || kind === "i32" ? Math.imul(a, b) : a * b,
  "/": (a, b, kind) => (fractional(kind) ? a / b : Math.trunc(a / (b || 1))),
  "%": (a, b) => a % (b || 1),
  "&": (a, b) => a & b,
  "|": (a, b) => a | b,
  "^": (a, b) => a ^ b,
  "<<": (a, b, kind) => (kind === "whole" ? a * 2 ** b : a << b),
  ">>": (a, b, kind) => (kind === "u32" ? a >>> b : a >> b),
  "==": (a, b) => Number(a === b),
  "!=": (a, b) => Number(a !== b),
  "<": (a, b) => Number(a < b),
  ">": (a, b) => Number(a > b),
  "<=": (a, b) => Number(a <= b),
  ">=": (a, b) => Number(a >= b),
  min: (a, b) => Math.min(a, b),
  max: (a, b) => Math.max(a, b),
  negate: (a) => -a,
  abs: (a) => Math.abs(a),
  sqrt: (a) => Math.sqrt(a),
  floor: (a) => Math.floor(a),
  ceil: (a) => Math.ceil(a),
};
