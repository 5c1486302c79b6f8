import { type Expression, nodesOf } from "../../wgsl/syntax.js";
import type { FunctionBuilder } from "./builder.js";
import { call } from "./calls.js";
import { swizzle } from "./lanes.js";
import { meaningOf } from "./names.js";
import { apply, kindOf, literal } from "./operators.js";
import { element, inLocals, load, part, store } from "./places.js";
import { bytesOf, type Kind, numeric } from "./types.js";
import { codeOf, concrete, constant, pin } from "./values.js";
import type { Place, Value } from "./values.js";
import { IF, IS_ZERO } from "./wasm.js";

export function evaluate(fn: FunctionBuilder, expression: Expression): Value {
  return load(fn, refer(fn, expression));
}

/** Whether evaluating this could change a variable. */
export function hasEffects(fn: FunctionBuilder, expression: unknown): boolean {
  const { functions } = fn.module.syntax;
  return nodesOf(expression).some(
    (node) =>
      node.kind === "call" &&
      (functions.has(node.callee.name) ||
        node.callee.name.startsWith("atomic")),
  );
}

/** From left to right: a value is fixed before a later call can change it. */
export function evaluateAll(
  fn: FunctionBuilder,
  expressions: Expression[],
): Value[] {
  const last = expressions.findLastIndex((e, i) => i > 0 && hasEffects(fn, e));
  return expressions.map((expression, i) => {
    const value = evaluate(fn, expression);
    return i < last ? pin(fn, value) : value;
  });
}

/** The place that an expression names, or else its value. */
export function refer(
  fn: FunctionBuilder,
  expression: Expression,
): Place | Value {
  switch (expression.kind) {
    case "number":
      return number(fn, expression.text);
    case "name":
      return meaningOf(fn, expression.name);
    case "call":
      return call(fn, expression.callee, expression.args);
    case "member":
      return member(fn, refer(fn, expression.object), expression.member);
    case "index":
      return indexed(fn, refer(fn, expression.object), expression.index);
    case "unary":
      return unary(fn, expression.operator, refer(fn, expression.operand));
    case "binary": {
      const { operator, left, right } = expression;
      if (operator === "&&" || operator === "||") {
        return shortCircuit(fn, operator === "&&", evaluate(fn, left), right);
      }
      return apply(fn, operator, ...evaluateAll(fn, [left, right]));
    }
  }
}

function number(fn: FunctionBuilder, text: string): Value {
  const hex = text.startsWith("0x");
  const suffix = (hex ? /[iu]$/ : /[fiu]$/).exec(text)?.[0] ?? "";
  const untyped = !hex && /[.e]/i.test(text) ? "decimal" : "whole";
  const kinds: Record<string, Kind> = { f: fn.module.real, u: "u32", i: "i32" };
  const digits = text.slice(0, text.length - suffix.length);
  return constant(numeric(kinds[suffix] ?? untyped), [Number(digits)]);
}

function member(
  fn: FunctionBuilder,
  object: Place | Value,
  name: string,
): Place | Value {
  if (object.type.shape === "struct") {
    const index = object.type.names.indexOf(name);
    if (index < 0) throw new Error(`no member ${name}`);
    return part(fn, object, index);
  }
  const lanes = [...name].map((letter) => "xyzw".indexOf(letter));
  if (lanes.includes(-1)) throw new Error(`no member ${name}`);
  if (lanes.length === 1) return part(fn, object, lanes[0]);
  return swizzle(fn, load(fn, object), lanes);
}

function indexed(
  fn: FunctionBuilder,
  object: Place | Value,
  at: Expression,
): Place | Value {
  const isBuffer = object.type.shape === "array" && object.type.count === 0;
  if (
    isBuffer &&
    !fn.module.checkBounds &&
    at.kind === "binary" &&
    at.operator === "+"
  ) {
    // In buffer[i + 3], the 3 goes into the instruction as its offset.
    const [left, right] = evaluateAll(fn, [at.left, at.right]);
    const steps = right.constant?.[0] ?? -1;
    if (left.constant || steps < 0 || steps > 1024) {
      return element(fn, object, concrete(fn, apply(fn, "+", left, right)));
    }
    const place = element(fn, object, left);
    return { ...place, offset: place.offset + steps * bytesOf(place.type) };
  }
  const index = concrete(fn, evaluate(fn, at));
  return index.constant && !isBuffer
    ? part(fn, object, index.constant[0] >>> 0)
    : element(fn, object, index);
}

function unary(
  fn: FunctionBuilder,
  operator: string,
  operand: Place | Value,
): Place | Value {
  // A pointer is the place itself, known at compile time.
  if (operator === "&" || operator === "*") return operand;
  const value = load(fn, operand);
  if (operator === "-") return apply(fn, "negate", value);
  const allOnes = literal(kindOf(value) === "bool" ? 1 : -1);
  return apply(fn, "^", value, allOnes);
}

function shortCircuit(
  fn: FunctionBuilder,
  isAnd: boolean,
  left: Value,
  right: Expression,
): Value {
  if (left.constant) {
    return Boolean(left.constant[0]) === isAnd ? evaluate(fn, right) : left;
  }
  const result = inLocals(fn, numeric("bool"));
  store(fn, result, left);
  fn.emit(codeOf(fn, load(fn, result)), isAnd ? [] : IS_ZERO);
  fn.structured(IF, "branch", () => store(fn, result, evaluate(fn, right)));
  return { ...load(fn, result), pinned: true };
}
