/** WGSL types, and how their values lie in locals and in memory. */
import { F32, F64, I32, V128 } from "./wasm.js";

/** "whole" and "decimal" are literals that have not met a typed operand yet. */
export type Kind = "f32" | "f64" | "u32" | "i32" | "bool" | "whole" | "decimal";

/** A scalar (size 1) or a vector. */
export interface Numeric {
  shape: "numeric";
  kind: Kind;
  size: number;
}

export type Type =
  | Numeric
  | { shape: "array"; element: Type; count: number }
  | { shape: "struct"; names: string[]; members: Type[] };

export function numeric(kind: Kind, size = 1): Numeric {
  return { shape: "numeric", kind, size };
}

export function asNumeric(type: Type): Numeric {
  if (type.shape === "numeric") return type;
  throw new Error(`a number or a vector is needed, not this ${type.shape}`);
}

export const isReal = (kind: Kind): boolean => kind === "f32" || kind === "f64";

export const isLiteral = (kind: Kind): boolean =>
  kind === "whole" || kind === "decimal";

/** The scalars and vectors that a value is made of, in order. */
export function leavesOf(type: Type): Numeric[] {
  if (type.shape === "numeric") return [type];
  if (type.shape === "struct") return type.members.flatMap(leavesOf);
  return Array<Numeric[]>(type.count).fill(leavesOf(type.element)).flat();
}

/** The WASM values that hold a value. A vector of f64 takes two. */
export function slotsOf(type: Type): number[] {
  return leavesOf(type).flatMap(({ kind, size }) => {
    if (size > 1) return kind === "f64" ? [V128, V128] : [V128];
    return kind === "f64" ? F64 : kind === "f32" ? F32 : I32;
  });
}

export function slotBytes(slot: number): number {
  return slot === V128 ? 16 : slot === F64 ? 8 : 4;
}

export function bytesOf(type: Type): number {
  if (type.shape === "array") return type.count * bytesOf(type.element);
  if (type.shape === "struct")
    return type.members.reduce((sum, member) => sum + bytesOf(member), 0);
  return slotsOf(type).reduce((sum, slot) => sum + slotBytes(slot), 0);
}

export function scalarsOf(type: Type): number {
  return leavesOf(type).reduce((sum, leaf) => sum + leaf.size, 0);
}

/** The type of a member or an element, and a measure of what precedes it. */
export function partOf(
  type: Type,
  index: number,
): { type: Type; after: (measure: (type: Type) => number) => number } {
  if (type.shape === "array") {
    if (type.count > 0 && index >= type.count) {
      // Reached only in a branch that its guard never takes.
      return partOf(type, type.count - 1);
    }
    return { type: type.element, after: (of) => index * of(type.element) };
  }
  if (type.shape === "numeric") throw new Error("a vector has no members");
  const before = type.members.slice(0, index);
  return {
    type: type.members[index],
    after: (of) => before.reduce((sum, member) => sum + of(member), 0),
  };
}
