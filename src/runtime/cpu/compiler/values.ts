/** Values and the places that hold them. */
import type { Declaration } from "../../wgsl/syntax.js";
import type { FunctionBuilder } from "./builder.js";
import { ZERO_VECTOR } from "./opcodes.js";
import * as types from "./types.js";
import type { Kind, Numeric, Type } from "./types.js";
import * as wasm from "./wasm.js";
import type { Code } from "./wasm.js";

/** Code without side effects for each slot, or numbers known already. */
export interface Value {
  is: "value";
  type: Type;
  code: Code[];
  constant?: number[];
  /** Cheap to repeat, and no later statement can change it. */
  pinned?: boolean;
  /** The scalar in every lane. */
  splat?: Value;
}

export type Place =
  | { is: "locals"; type: Type; locals: number[]; of?: Declaration }
  | { is: "lane"; type: Numeric; vector: Place; lane: number }
  | MemoryPlace;

export interface MemoryPlace {
  is: "memory";
  type: Type;
  address: Code;
  offset: number;
  /** The length in bytes of a storage buffer. */
  length?: Code;
}

export function computed(type: Type, ...code: Code[]): Value {
  return { is: "value", type, code };
}

export function constant(type: Type, numbers: number[]): Value {
  const kinds = types
    .leavesOf(type)
    .flatMap((leaf) => Array<Kind>(leaf.size).fill(leaf.kind));
  const rounded = numbers.map((x, i) => roundTo(kinds[i], x));
  return { is: "value", type, code: [], constant: rounded, pinned: true };
}

export function zeroOf(type: Type): Value {
  return constant(type, Array<number>(types.scalarsOf(type)).fill(0));
}

function roundTo(kind: Kind, x: number): number {
  if (kind === "f32") return Math.fround(x);
  if (kind === "u32") return x >>> 0;
  if (kind === "i32") return x | 0;
  if (kind === "whole") return Math.trunc(x);
  return kind === "bool" ? Number(x !== 0) : x;
}

/** The bytes of each slot of a constant. A true lane has all its bits set. */
export function bytesOfConstant(type: Type, numbers: number[]): number[][] {
  let next = 0;
  return types.leavesOf(type).flatMap(({ kind, size }) => {
    const lanes = numbers.slice(next, (next += size));
    while (size > 1 && lanes.length < 4) lanes.push(0);
    const masks = kind === "bool" && size > 1 ? lanes.map((x) => -x) : lanes;
    const Typed =
      kind === "f64"
        ? Float64Array
        : kind === "f32"
          ? Float32Array
          : Int32Array;
    const bytes = [...new Uint8Array(new Typed(masks).buffer)];
    return bytes.length > 16 ? [bytes.slice(0, 16), bytes.slice(16)] : [bytes];
  });
}

export function codeOf(fn: FunctionBuilder, value: Value): Code[] {
  if (!value.constant) return value.code;
  const slots = types.slotsOf(value.type);
  return bytesOfConstant(value.type, value.constant).map((bytes, i) => {
    if (slots[i] === wasm.F32) return [0x43, bytes];
    if (slots[i] === wasm.F64) return [0x44, bytes];
    if (slots[i] === wasm.I32) {
      return wasm.integer(new Int32Array(Uint8Array.from(bytes).buffer)[0]);
    }
    if (bytes.every((byte) => byte === 0)) return ZERO_VECTOR;
    // One load; V8 builds a `v128.const` from several instructions each time.
    return wasm.loadAt(wasm.V128, wasm.integer(0), fn.module.intern(bytes));
  });
}

/** Evaluates a value now, so that it can be used later and more than once. */
export function pin(fn: FunctionBuilder, value: Value): Value {
  if (value.pinned) return value;
  const slots = types.slotsOf(value.type);
  const code = value.code.map((part, i) => {
    const local = fn.local(slots[i]);
    fn.emit(part, wasm.setLocal(local));
    return wasm.getLocal(local);
  });
  const splat = value.splat?.pinned ? value.splat : undefined;
  return { is: "value", type: value.type, code, pinned: true, splat };
}

/** Gives an untyped literal the wanted type, or its default one. */
export function concrete(
  fn: FunctionBuilder,
  value: Value,
  wanted?: Type,
): Value {
  const { type } = value;
  if (type.shape !== "numeric" || !types.isLiteral(type.kind)) return value;
  const fallback = type.kind === "whole" ? "i32" : fn.module.real;
  const kind = wanted ? types.asNumeric(wanted).kind : fallback;
  if (type.kind === "decimal" && !types.isReal(kind) && kind !== "decimal") {
    throw new Error(`${value.constant} is not of type ${kind}`);
  }
  return constant(types.numeric(kind, type.size), value.constant ?? []);
}

/** As `concrete`, and refuses a value of another type. */
export function expectType(
  fn: FunctionBuilder,
  value: Value,
  type: Type,
): Value {
  const result = concrete(fn, value, type);
  const [found, wanted] = [result.type, type].map((t) => JSON.stringify(t));
  if (found !== wanted) throw new Error(`expected ${wanted}, found ${found}`);
  return result;
}
