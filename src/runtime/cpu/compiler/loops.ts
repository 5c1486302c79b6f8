/** Loops. Short ones with constant bounds are unrolled. */
import { type Loop, nodesOf } from "../../wgsl/syntax.js";
import type { FunctionBuilder } from "./builder.js";
import { evaluate } from "./expressions.js";
import { apply } from "./operators.js";
import { runStatement, runStatements } from "./statements.js";
import { codeOf, concrete, type Value } from "./values.js";
import * as wasm from "./wasm.js";

const MOST_TRIPS = 48;
const MOST_BYTES = 16_000;

export function runLoop(fn: FunctionBuilder, loop: Loop): void {
  const mark = fn.code.length;
  if (fn.scoped(() => unroll(fn, loop))) return;
  fn.code.length = mark;
  fn.loopsAndCalls++;
  fn.scoped(() => {
    if (loop.start) runStatement(fn, loop.start);
    const goesOn = (): wasm.Code =>
      loop.condition
        ? codeOf(fn, evaluate(fn, loop.condition))
        : wasm.integer(1);
    // Tested at its end: V8 lifts invariant work only out of such a loop.
    fn.emit(goesOn());
    fn.structured(wasm.IF, "break", () => {
      const [start, branches] = [fn.code.length, fn.branches];
      fn.structured(wasm.LOOP, "again", () => {
        runBody(fn, loop);
        if (loop.update) runStatement(fn, loop.update);
        fn.emit(goesOn(), wasm.BRANCH_IF, fn.depthOf("again"));
      });
      if (fn.branches > branches) anchorInvariants(fn, start);
    });
  });
}

/**
 * V8 moves a computation to where it is used, even into a branch inside a loop.
 * Storing the loop's inputs just before it keeps their computation outside.
 */
function anchorInvariants(fn: FunctionBuilder, start: number): void {
  const { read, written } = wasm.localsIn(fn.code.slice(start));
  const anchors = [...read]
    .filter((local) => !written.has(local) && fn.slots[local] !== wasm.I32)
    .map((local) =>
      wasm.storeAt(
        fn.slots[local],
        wasm.integer(0),
        fn.module.sink,
        wasm.getLocal(local),
      ),
    );
  fn.code.splice(start, 0, anchors);
}

function runBody(fn: FunctionBuilder, { body }: Loop): void {
  fn.structured(wasm.BLOCK, "continue", () => runStatements(fn, body));
}

/** The counter's value on each trip, if all are known at compile time. */
function tripsOf(fn: FunctionBuilder, loop: Loop): Value[] | undefined {
  const { start, condition, update } = loop;
  if (start?.kind !== "var" || start.type || !start.value) return undefined;
  if (update?.kind !== "assign" || !update.operator || !condition)
    return undefined;
  const mentions = (node: unknown): boolean =>
    nodesOf(node).some((n) => n.kind === "name" && n.name === start.name);
  const changesCounter = nodesOf(loop.body).some(
    (node) =>
      (node.kind === "assign" &&
        node.target.kind === "name" &&
        mentions(node.target)) ||
      (node.kind === "unary" &&
        node.operator === "&" &&
        node.operand.kind === "name" &&
        mentions(node)),
  );
  if (changesCounter || !mentions(update.target)) return undefined;

  const trips: Value[] = [];
  let counter = concrete(fn, evaluate(fn, start.value));
  while (counter.constant && trips.length <= MOST_TRIPS) {
    fn.define(start.name, counter);
    const goesOn = evaluate(fn, condition).constant;
    if (!goesOn) return undefined;
    if (!goesOn[0]) return trips;
    trips.push(counter);
    counter = apply(fn, update.operator, counter, evaluate(fn, update.value));
  }
  return undefined;
}

/** With its counter a constant, a small array can stay in registers. */
function unroll(fn: FunctionBuilder, loop: Loop): boolean {
  const trips = tripsOf(fn, loop);
  if (!trips || loop.start?.kind !== "var") return false;
  const { name } = loop.start;
  const before = fn.loopsAndCalls;
  let bytes = 0;
  let worthwhile = true;
  fn.structured(wasm.BLOCK, "break", () => {
    for (const counter of trips) {
      const mark = fn.code.length;
      fn.define(name, counter);
      runBody(fn, loop);
      bytes += wasm.flatten(fn.code.slice(mark)).length;
      worthwhile = bytes <= MOST_BYTES && fn.loopsAndCalls === before;
      if (!worthwhile) return;
    }
  });
  return worthwhile;
}
