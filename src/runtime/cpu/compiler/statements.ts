import type { Assignment, Declaration, Statement } from "../../wgsl/syntax.js";
import type { FunctionBuilder } from "./builder.js";
import { evaluate, hasEffects, refer } from "./expressions.js";
import { runLoop } from "./loops.js";
import { typeOf } from "./names.js";
import { apply } from "./operators.js";
import { clear, inLocals, inMemory, load, store } from "./places.js";
import { storeQuad } from "./quads.js";
import { bytesOf } from "./types.js";
import { codeOf, concrete, expectType, pin } from "./values.js";
import * as wasm from "./wasm.js";

/** A larger variable would not stay in registers anyway. */
const LARGEST_IN_LOCALS = 2048;

export function runStatements(fn: FunctionBuilder, body: Statement[]): void {
  fn.scoped(() => {
    for (let i = 0; i < body.length; i++) {
      if (storeQuad(fn, body.slice(i, i + 4))) i += 3;
      else runStatement(fn, body[i]);
    }
  });
}

export function runStatement(fn: FunctionBuilder, statement: Statement): void {
  switch (statement.kind) {
    case "let":
    case "const":
    case "var":
      return declare(fn, statement);
    case "assign":
      return fn.scoped(() => assign(fn, statement));
    case "evaluate":
      return void fn.scoped(() => refer(fn, statement.value));
    case "block":
      return runStatements(fn, statement.body);
    case "loop":
      return runLoop(fn, statement);
    case "if": {
      const test = evaluate(fn, statement.condition);
      if (test.constant) {
        return runStatements(
          fn,
          test.constant[0] ? statement.yes : statement.no,
        );
      }
      fn.emit(codeOf(fn, test));
      return fn.structured(wasm.IF, "branch", () => {
        runStatements(fn, statement.yes);
        fn.emit(wasm.ELSE);
        runStatements(fn, statement.no);
      });
    }
    case "return": {
      const result = fn.results.at(-1);
      if (result) store(fn, result, evaluate(fn, statement.value!));
      return fn.emit(wasm.BRANCH, fn.depthOf("return"));
    }
    case "break":
    case "continue":
      return fn.emit(wasm.BRANCH, fn.depthOf(statement.kind));
  }
}

function declare(fn: FunctionBuilder, declaration: Declaration): void {
  const { kind, name, value: initial } = declaration;
  if (initial?.kind === "unary" && initial.operator === "&") {
    return fn.define(name, refer(fn, initial));
  }
  const declared = declaration.type && typeOf(fn, declaration.type);
  let value = initial && evaluate(fn, initial);
  if (value && declared) value = expectType(fn, value, declared);
  if (value && kind !== "const") value = concrete(fn, value);
  if (kind !== "var") return fn.define(name, pin(fn, value!));

  const type = declared ?? value!.type;
  const place =
    fn.module.inMemory.has(declaration) || bytesOf(type) > LARGEST_IN_LOCALS
      ? inMemory(fn, type)
      : inLocals(fn, type, declaration);
  if (value) store(fn, place, value);
  else clear(fn, place);
  fn.define(name, place);
}

function assign(
  fn: FunctionBuilder,
  { target, operator, value }: Assignment,
): void {
  const place = refer(fn, target);
  if (place.is === "value") throw new Error("assignment to a constant");
  if (!operator) return store(fn, place, evaluate(fn, value));
  const old = hasEffects(fn, value)
    ? pin(fn, load(fn, place))
    : load(fn, place);
  store(fn, place, apply(fn, operator, old, evaluate(fn, value)));
}
