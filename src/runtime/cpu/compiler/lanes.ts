/** Moving numbers into, out of and between the lanes of vectors. */
import type { FunctionBuilder } from "./builder.js";
import { scalarOpcode, vectorOpcode } from "./opcodes.js";
import { asNumeric, type Kind, numeric } from "./types.js";
import { codeOf, computed, constant, pin, type Value } from "./values.js";
import { type Code, integer, shuffle } from "./wasm.js";

const lanesPerSlot = (kind: Kind): number => (kind === "f64" ? 2 : 4);

/** A scalar `true` is 1; a true lane is -1. */
function asLane(fn: FunctionBuilder, scalar: Value): Code {
  const [code] = codeOf(fn, scalar);
  if (asNumeric(scalar.type).kind !== "bool") return code;
  return [integer(0), code, scalarOpcode("-", "i32")!];
}

export function splat(fn: FunctionBuilder, scalar: Value, size: number): Value {
  const { kind, size: given } = asNumeric(scalar.type);
  if (given === size) return scalar;
  if (given !== 1) throw new Error(`vectors of sizes ${given} and ${size}`);
  const type = numeric(kind, size);
  if (scalar.constant) {
    return constant(type, Array<number>(size).fill(scalar.constant[0]));
  }
  const source = kind === "f64" ? pin(fn, scalar) : scalar;
  const code = [asLane(fn, source), vectorOpcode("splat", kind)!];
  const slots = kind === "f64" ? [code, code] : [code];
  return { ...computed(type, ...slots), splat: source };
}

export function extract(
  fn: FunctionBuilder,
  vector: Value,
  lane: number,
): Value {
  const { kind } = asNumeric(vector.type);
  if (vector.constant) return constant(numeric(kind), [vector.constant[lane]]);
  const width = lanesPerSlot(kind);
  const slot = codeOf(fn, vector)[Math.floor(lane / width)];
  const code = [slot, vectorOpcode("extract", kind)!, lane % width];
  if (kind === "bool") code.push(integer(1), scalarOpcode("&", "u32")!);
  return computed(numeric(kind), code);
}

export function replace(
  fn: FunctionBuilder,
  vector: Value,
  lane: number,
  scalar: Value,
): Value {
  const { kind } = asNumeric(vector.type);
  const width = lanesPerSlot(kind);
  const put = [
    asLane(fn, scalar),
    vectorOpcode("replace", kind)!,
    lane % width,
  ];
  const slots = codeOf(fn, vector).map((code, slot) =>
    slot === Math.floor(lane / width) ? [code, put] : code,
  );
  return computed(vector.type, ...slots);
}

export function scalarsIn(fn: FunctionBuilder, value: Value): Value[] {
  const { size } = asNumeric(value.type);
  if (size === 1) return [value];
  const vector = pin(fn, value);
  return Array.from({ length: size }, (_, lane) => extract(fn, vector, lane));
}

export function gather(fn: FunctionBuilder, scalars: Value[]): Value {
  if (scalars.every((scalar) => scalar.constant)) {
    return constant(
      numeric(asNumeric(scalars[0].type).kind, scalars.length),
      scalars.flatMap((scalar) => scalar.constant ?? []),
    );
  }
  return scalars
    .slice(1)
    .reduce(
      (vector, scalar, i) => replace(fn, vector, i + 1, scalar),
      splat(fn, scalars[0], scalars.length),
    );
}

export function swizzle(
  fn: FunctionBuilder,
  value: Value,
  lanes: number[],
): Value {
  if (lanes.length === 1) return extract(fn, value, lanes[0]);
  const { kind } = asNumeric(value.type);
  const vector = pin(fn, value);
  if (kind === "f64" || vector.constant) {
    return gather(
      fn,
      lanes.map((lane) => extract(fn, vector, lane)),
    );
  }
  const [code] = vector.code;
  const padded = [...lanes, 0, 0].slice(0, 4);
  return computed(numeric(kind, lanes.length), shuffle(code, code, padded));
}

/** Applies a scalar operation lane by lane, where no instruction does it. */
export function eachLane(
  fn: FunctionBuilder,
  operands: Value[],
  operation: (...scalars: Value[]) => Value,
): Value {
  const lanes = operands.map((operand) => scalarsIn(fn, operand));
  return gather(
    fn,
    lanes[0].map((_, lane) => operation(...lanes.map((of) => of[lane]))),
  );
}
