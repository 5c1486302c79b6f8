/** Reading, writing and indexing variables and buffers. */
import type { Declaration } from "../../wgsl/syntax.js";
import type { FunctionBuilder } from "./builder.js";
import { extract, replace } from "./lanes.js";
import { kindOf } from "./operators.js";
import * as types from "./types.js";
import type { Type } from "./types.js";
import * as values from "./values.js";
import type { MemoryPlace, Place, Value } from "./values.js";
import * as wasm from "./wasm.js";
import type { Code } from "./wasm.js";

const slotCount = (type: Type): number => types.slotsOf(type).length;

export function inLocals(
  fn: FunctionBuilder,
  type: Type,
  of?: Declaration,
): Place {
  const locals = types.slotsOf(type).map((slot) => fn.local(slot));
  return { is: "locals", type, locals, of };
}

export function atAddress(type: Type, offset: number): MemoryPlace {
  return { is: "memory", type, address: wasm.integer(0), offset };
}

export function inMemory(fn: FunctionBuilder, type: Type): MemoryPlace {
  return atAddress(type, fn.module.allocate(types.bytesOf(type)));
}

function eachSlot(place: MemoryPlace): [slot: number, offset: number][] {
  let offset = place.offset;
  return types.slotsOf(place.type).map((slot) => {
    offset += types.slotBytes(slot);
    return [slot, offset - types.slotBytes(slot)];
  });
}

export function load(fn: FunctionBuilder, from: Place | Value): Value {
  if (from.is === "value") return from;
  if (from.is === "lane") return extract(fn, load(fn, from.vector), from.lane);
  const code =
    from.is === "locals"
      ? from.locals.map(wasm.getLocal)
      : eachSlot(from).map(([slot, at]) => wasm.loadAt(slot, from.address, at));
  return values.computed(from.type, ...code);
}

export function store(fn: FunctionBuilder, place: Place, given: Value): void {
  const value = values.expectType(fn, given, place.type);
  if (place.is === "lane") {
    const vector = load(fn, place.vector);
    store(fn, place.vector, replace(fn, vector, place.lane, value));
  } else if (place.is === "locals") {
    fn.emit(
      values.codeOf(fn, value),
      place.locals.map(wasm.setLocal).reverse(),
    );
  } else {
    const slots = eachSlot(place);
    // The value may read what is about to be overwritten.
    const code = values.codeOf(
      fn,
      slots.length > 1 ? values.pin(fn, value) : value,
    );
    fn.emit(
      slots.map(([slot, at], i) =>
        wasm.storeAt(slot, place.address, at, code[i]),
      ),
    );
  }
}

export function clear(fn: FunctionBuilder, place: Place): void {
  const bytes = types.bytesOf(place.type);
  if (place.is === "memory" && bytes > 256) {
    fn.emit([place.offset, 0, bytes].map(wasm.integer), wasm.FILL);
  } else {
    store(fn, place, values.zeroOf(place.type));
  }
}

/** A member, element or lane whose index is known at compile time. */
export function part(
  fn: FunctionBuilder,
  whole: Place | Value,
  index: number,
): Place | Value {
  if (whole.type.shape === "numeric") {
    const type = types.numeric(whole.type.kind);
    if (whole.is === "value") return extract(fn, whole, index);
    if (whole.is !== "memory" || type.kind === "bool") {
      return { is: "lane", type, vector: whole, lane: index };
    }
    return {
      ...whole,
      type,
      offset: whole.offset + index * types.bytesOf(type),
    };
  }
  const { type, after } = types.partOf(whole.type, index);
  if (whole.is === "memory") {
    const offset = whole.offset + after(types.bytesOf);
    return { is: "memory", type, address: whole.address, offset };
  }
  const slice = <Item>(
    items: Item[],
    measure: (type: Type) => number,
  ): Item[] => items.slice(after(measure), after(measure) + measure(type));
  if (whole.is === "locals") {
    return { ...whole, type, locals: slice(whole.locals, slotCount) };
  }
  const value = load(fn, whole);
  if (value.constant)
    return values.constant(type, slice(value.constant, types.scalarsOf));
  return { ...value, type, code: slice(value.code, slotCount) };
}

/** An element whose index is computed: only memory can be indexed so. */
export function element(
  fn: FunctionBuilder,
  whole: Place | Value,
  index: Value,
): MemoryPlace {
  const base = addressable(fn, whole);
  if (base.type.shape === "struct") throw new Error("a struct has no index");
  const type =
    base.type.shape === "array"
      ? base.type.element
      : types.numeric(base.type.kind);
  if (kindOf(index) !== "u32" && kindOf(index) !== "i32") {
    throw new Error(`an index of type ${kindOf(index)}`);
  }
  const stride = wasm.integer(types.bytesOf(type));
  const distance: Code = [values.codeOf(fn, index), stride, wasm.MULTIPLY];
  if (fn.module.checkBounds) {
    const length = base.length ?? wasm.integer(types.bytesOf(base.type));
    fn.emit(
      distance,
      length,
      wasm.AT_LEAST,
      wasm.IF,
      wasm.UNREACHABLE,
      wasm.END,
    );
  }
  const sum = values.computed(types.numeric("u32"), [
    base.address,
    distance,
    wasm.ADD,
  ]);
  const [address] = values.pin(fn, sum).code;
  return { is: "memory", type, address, offset: base.offset };
}

function addressable(fn: FunctionBuilder, whole: Place | Value): MemoryPlace {
  if (whole.is === "memory") return whole;
  if (whole.is === "value" && whole.constant) {
    const bytes = values.bytesOfConstant(whole.type, whole.constant).flat();
    return atAddress(whole.type, fn.module.intern(bytes));
  }
  // A variable goes to memory for good when its function is compiled again.
  if (whole.is === "locals" && whole.of) fn.module.inMemory.add(whole.of);
  const copy = inMemory(fn, whole.type);
  store(fn, copy, load(fn, whole));
  return copy;
}
