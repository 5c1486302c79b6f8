/** Arithmetic, comparison, selection and conversion. */
import type { FunctionBuilder } from "./builder.js";
import { FOLDS } from "./fold.js";
import { eachLane, splat } from "./lanes.js";
import * as opcodes from "./opcodes.js";
import { asNumeric, isLiteral, isReal, type Kind, numeric } from "./types.js";
import { codeOf, computed, concrete, constant, pin } from "./values.js";
import type { Value } from "./values.js";
import { SELECT, shuffle } from "./wasm.js";

const COMPARISONS = new Set(["==", "!=", "<", ">", "<=", ">="]);

export const kindOf = (value: Value): Kind => asNumeric(value.type).kind;
export const sizeOf = (value: Value): number => asNumeric(value.type).size;
export const literal = (x: number): Value => constant(numeric("whole"), [x]);

/** Brings operands to one kind and one size. */
function unify(fn: FunctionBuilder, operands: Value[]): Value[] {
  const kinds = operands.map(kindOf);
  const kind =
    kinds.find((k) => !isLiteral(k)) ??
    (kinds.includes("decimal") ? "decimal" : "whole");
  if (kinds.some((k) => k !== kind && !isLiteral(k))) {
    throw new Error(`operands of types ${kinds.join(" and ")}`);
  }
  const size = Math.max(...operands.map(sizeOf));
  return operands.map((x) => splat(fn, concrete(fn, x, numeric(kind)), size));
}

/** An operator, or a built-in function that works lane by lane. */
export function apply(
  fn: FunctionBuilder,
  name: string,
  ...given: Value[]
): Value {
  if (name === "<<" || name === ">>")
    return shift(fn, name, given[0], given[1]);
  const operands = unify(fn, given);
  const [a, b] = operands;
  const { kind, size } = asNumeric(a.type);
  const type = numeric(COMPARISONS.has(name) ? "bool" : kind, size);
  const fold = FOLDS[name];
  if (fold && a.constant && (!b || b.constant)) {
    const others = b?.constant ?? [];
    return constant(
      type,
      a.constant.map((x, i) => fold(x, others[i], kind)),
    );
  }
  if (isLiteral(kind)) {
    return apply(fn, name, ...operands.map((x) => concrete(fn, x)));
  }
  if (name === "*" && b.constant?.every((x) => x === 1)) return a;
  const lookUp = size > 1 ? opcodes.vectorOpcode : opcodes.scalarOpcode;
  const opcode = lookUp(name, kind);
  if (opcode === undefined) return withoutInstruction(fn, name, operands);
  if ((name === "/" || name === "%") && !isReal(kind) && !b.constant?.[0]) {
    // WGSL divides by 1 in place of 0, where WASM would trap.
    const divisor = pin(fn, b);
    const isZero = apply(fn, "==", divisor, literal(0));
    operands[1] = select(fn, divisor, literal(1), isZero);
  }
  const codes = operands.map((operand) => codeOf(fn, operand));
  const slots = codes[0].map((_, i) => [codes.map((code) => code[i]), opcode]);
  if (type.kind === "bool" && slots.length === 2) {
    return computed(type, shuffle(slots[0], slots[1], [0, 2, 4, 6]));
  }
  return computed(type, ...slots);
}

function withoutInstruction(
  fn: FunctionBuilder,
  name: string,
  given: Value[],
): Value {
  if (sizeOf(given[0]) > 1) {
    return eachLane(fn, given, (...scalars) => apply(fn, name, ...scalars));
  }
  const [a, b] = given.map((operand) => pin(fn, operand));
  if (name === "negate") return apply(fn, "-", literal(0), a);
  if (name === "abs") return apply(fn, "max", a, apply(fn, "negate", a));
  if (name === "min") return select(fn, a, b, apply(fn, "<", b, a));
  if (name === "max") return select(fn, a, b, apply(fn, ">", b, a));
  if (name !== "%") throw new Error(`no ${name} for ${kindOf(a)}`);
  const quotient = apply(fn, "trunc", apply(fn, "/", a, b));
  return apply(fn, "-", a, apply(fn, "*", quotient, b));
}

function shift(
  fn: FunctionBuilder,
  name: string,
  given: Value,
  by: Value,
): Value {
  const count = concrete(fn, by, numeric("u32"));
  if (given.constant && count.constant) {
    const counts = count.constant;
    const fold = (x: number, i: number): number =>
      FOLDS[name]!(x, counts[i], kindOf(given));
    return constant(given.type, given.constant.map(fold));
  }
  const value = concrete(fn, given);
  const sameInAllLanes =
    new Set(count.constant).size === 1
      ? constant(numeric("u32"), [count.constant![0]])
      : count.splat;
  if (sizeOf(value) > 1 && !sameInAllLanes) {
    return eachLane(fn, [value, count], (x, n) => shift(fn, name, x, n));
  }
  const lookUp =
    sizeOf(value) > 1 ? opcodes.vectorOpcode : opcodes.scalarOpcode;
  return computed(value.type, [
    codeOf(fn, value),
    codeOf(fn, sameInAllLanes ?? count),
    lookUp(name, kindOf(value))!,
  ]);
}

export function select(
  fn: FunctionBuilder,
  no: Value,
  yes: Value,
  test: Value,
): Value {
  const unified = unify(fn, [no, yes]);
  if (test.constant && sizeOf(test) === 1) return unified[test.constant[0]];
  const [ifNo, ifYes] = unified.map((x) => concrete(fn, x));
  const [noCode, yesCode] = [codeOf(fn, ifNo), codeOf(fn, ifYes)];
  if (sizeOf(ifNo) === 1) {
    return computed(ifNo.type, [yesCode, noCode, codeOf(fn, test), SELECT]);
  }
  const lanes = splat(fn, test, sizeOf(ifNo));
  const wide = noCode.length === 2;
  const [mask] = codeOf(fn, wide ? pin(fn, lanes) : lanes);
  const masks = wide
    ? [
        [mask, opcodes.WIDEN_LOW],
        [mask, opcodes.WIDEN_HIGH],
      ]
    : [mask];
  return computed(
    ifNo.type,
    ...masks.map((m, i) => [yesCode[i], noCode[i], m, opcodes.BIT_SELECT]),
  );
}

/** `f32(x)`, `vec4u(v)` and so on. */
export function convert(fn: FunctionBuilder, value: Value, to: Kind): Value {
  const { kind: from, size } = asNumeric(value.type);
  const type = numeric(to, size);
  if (from === to) return value;
  if (value.constant) return constant(type, value.constant);
  if (to === "bool") return apply(fn, "!=", value, literal(0));
  if (from === "bool") {
    const [zero, one] = [0, 1].map((x) => constant(type, Array(size).fill(x)));
    return select(fn, zero, one, value);
  }
  const opcode = opcodes.CONVERSIONS[`${from} ${to}`]?.[size > 1 ? 1 : 0];
  if (opcode === undefined) return { ...value, type, splat: undefined };
  if (size > 1 && to === "f64") {
    const [code] = pin(fn, value).code;
    const high = shuffle(code, code, [2, 3, 2, 3]);
    return computed(type, [code, opcode], [high, opcode]);
  }
  const [low, high] = value.code.map((code) => [code, opcode]);
  return computed(type, high ? shuffle(low, high, [0, 1, 4, 5]) : low);
}
