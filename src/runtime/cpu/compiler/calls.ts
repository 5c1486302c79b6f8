/** Calls of constructors, built-in functions and the shader's own functions. */
import type { Expression, Name } from "../../wgsl/syntax.js";
import type { FunctionBuilder } from "./builder.js";
import { bitcast, BUILTINS, construct } from "./builtins.js";
import { evaluate, evaluateAll, refer } from "./expressions.js";
import { callFunction } from "./functions.js";
import { findType, typeOf } from "./names.js";
import { apply, literal } from "./operators.js";
import { load, store } from "./places.js";
import { quadAt } from "./quads.js";
import { asNumeric, type Type } from "./types.js";
import * as values from "./values.js";
import type { Place, Value } from "./values.js";

/** On the CPU a workgroup has one lane, which has nothing to wait for. */
const BARRIERS = ["workgroupBarrier", "storageBarrier"];
const LOADS = ["workgroupUniformLoad", "atomicLoad"];
const ATOMICS: Record<string, string | undefined> = {
  atomicStore: "",
  atomicAdd: "+",
  atomicMin: "min",
  atomicMax: "max",
  atomicOr: "|",
};

export function call(
  fn: FunctionBuilder,
  callee: Name,
  args: Expression[],
): Value {
  const { name } = callee;
  const own = fn.module.syntax.functions.get(name);
  if (own) return callFunction(fn, own, args);
  if (BARRIERS.includes(name)) return literal(0);
  if (LOADS.includes(name)) return evaluate(fn, args[0]);
  const operator = ATOMICS[name];
  if (operator !== undefined) {
    const place = refer(fn, args[0]) as Place;
    const operand = values.pin(fn, evaluate(fn, args[1]));
    const old = values.pin(fn, load(fn, place));
    store(fn, place, operator ? apply(fn, operator, old, operand) : operand);
    return old;
  }
  const quad = name.startsWith("vec4") ? quadAt(fn, args) : undefined;
  const given = quad ? [load(fn, quad)] : evaluateAll(fn, args);
  if (name === "bitcast") {
    return bitcast(
      fn,
      given[0],
      asNumeric(typeOf(fn, callee.template[0])).kind,
    );
  }
  const builtin = BUILTINS[name];
  if (builtin) return builtin(fn, ...given);
  const type = findType(fn, callee) ?? inferArray(fn, name, given);
  if (given.length === 0) return values.zeroOf(type);
  if (type.shape === "numeric")
    return construct(fn, type.kind, type.size, given);
  const members =
    type.shape === "struct"
      ? type.members
      : Array(type.count).fill(type.element);
  if (members.length !== given.length) {
    throw new Error(`${name} needs ${members.length} values`);
  }
  const parts = given.map((part, i) => values.expectType(fn, part, members[i]));
  return parts.every((part) => part.constant)
    ? values.constant(
        type,
        parts.flatMap((part) => part.constant ?? []),
      )
    : values.computed(
        type,
        ...parts.flatMap((part) => values.codeOf(fn, part)),
      );
}

function inferArray(fn: FunctionBuilder, name: string, given: Value[]): Type {
  if (name !== "array") {
    throw new Error(`no function ${name}; see shaders/lib/elementary.wesl`);
  }
  const element = values.concrete(fn, given[0]).type;
  return { shape: "array", element, count: given.length };
}
