/** The WGSL built-in functions that kernels may use. */
import type { FunctionBuilder } from "./builder.js";
import { gather, scalarsIn, splat, swizzle } from "./lanes.js";
import * as opcodes from "./opcodes.js";
import {
  apply,
  convert,
  kindOf,
  literal,
  select,
  sizeOf,
} from "./operators.js";
import { isReal, type Kind, numeric, type Type } from "./types.js";
import {
  codeOf,
  computed,
  concrete,
  constant,
  pin,
  type Value,
} from "./values.js";
import { integer, shuffle } from "./wasm.js";

type Builtin = (fn: FunctionBuilder, ...args: Value[]) => Value;

const LANEWISE = [
  ...["abs", "min", "max", "sqrt", "floor", "ceil", "round", "trunc"],
  ...["countOneBits", "countLeadingZeros", "countTrailingZeros"],
];

function dot(fn: FunctionBuilder, a: Value, b: Value): Value {
  const terms = scalarsIn(fn, apply(fn, "*", a, b));
  return terms.reduce((sum, term) => apply(fn, "+", sum, term));
}

function length(fn: FunctionBuilder, given: Value): Value {
  const vector = pin(fn, given);
  return apply(fn, "sqrt", dot(fn, vector, vector));
}

/** One bit for each true lane. */
function trueLanes(fn: FunctionBuilder, mask: Value): Value {
  const code = [codeOf(fn, mask), opcodes.SIGN_BITS];
  const used = literal(2 ** sizeOf(mask) - 1);
  return apply(fn, "&", computed(numeric("u32"), code), used);
}

export function bitcast(fn: FunctionBuilder, given: Value, to: Kind): Value {
  const value = concrete(fn, given);
  if (to === "f64" || kindOf(value) === "f64") {
    throw new Error("bitcast of a real needs @if(!F64)");
  }
  const code = [codeOf(fn, value)[0]];
  if (sizeOf(value) === 1 && isReal(to) !== isReal(kindOf(value))) {
    code.push(isReal(to) ? opcodes.F32_OF_BITS : opcodes.BITS_OF_F32);
  }
  return computed(numeric(to, sizeOf(value)), code);
}

/** The exponent field: its bias, and its shift within the word that holds it. */
const EXPONENT = { f32: [127, 23], f64: [1023, 20] };

/** x 2^k for a vector, where 2^k is a normal number. */
function ldexp(fn: FunctionBuilder, x: Value, k: Value): Value {
  const [bias, position] = EXPONENT[fn.module.real];
  const [field] = codeOf(fn, pin(fn, apply(fn, "+", k, literal(bias))));
  const slots =
    fn.module.real === "f32"
      ? [[field, integer(position), opcodes.vectorOpcode("<<", "u32")!]]
      : [opcodes.WIDEN_LOW, opcodes.WIDEN_HIGH].map((widen) => [
          [field, widen, integer(32 + position), opcodes.SHIFT_LEFT_64],
        ]);
  return apply(fn, "*", x, computed(x.type, ...slots));
}

/** x = fract 2^exp with fract in [1/2, 1), for a vector of positive normals. */
function frexp(fn: FunctionBuilder, given: Value): Value {
  const x = pin(fn, given);
  const [bias, position] = EXPONENT[fn.module.real];
  const [low, high] = codeOf(fn, x);
  const words = computed(
    numeric("i32", sizeOf(x)),
    high ? shuffle(low, high, [1, 3, 5, 7]) : low,
  );
  const field = apply(fn, ">>", words, literal(position));
  const exp = pin(fn, apply(fn, "-", field, literal(bias - 1)));
  // In two steps, since 2^-exp is subnormal for the largest x.
  const doubled = ldexp(fn, x, apply(fn, "-", literal(2), exp));
  const fract = apply(fn, "*", doubled, constant(numeric("decimal"), [0.25]));
  const members = [fract.type, exp.type];
  const type: Type = { shape: "struct", names: ["fract", "exp"], members };
  return computed(type, ...fract.code, ...codeOf(fn, exp));
}

export const BUILTINS: Record<string, Builtin | undefined> = {
  ...Object.fromEntries(
    LANEWISE.map((name): [string, Builtin] => [
      name,
      (fn, ...args) => apply(fn, name, ...args),
    ]),
  ),
  select,
  dot,
  length,
  ldexp,
  frexp,
  clamp: (fn, x, low, high) => apply(fn, "min", apply(fn, "max", x, low), high),
  inverseSqrt: (fn, x) => apply(fn, "/", literal(1), apply(fn, "sqrt", x)),
  any: (fn, mask) => apply(fn, "!=", trueLanes(fn, mask), literal(0)),
  all: (fn, mask) =>
    apply(fn, "==", trueLanes(fn, mask), literal(2 ** sizeOf(mask) - 1)),
  sign(fn, given) {
    const x = pin(fn, given);
    const [above, below] = [">", "<"].map((comparison) =>
      convert(fn, apply(fn, comparison, x, literal(0)), kindOf(x)),
    );
    return apply(fn, "-", above, below);
  },
  cross(fn, ...args) {
    const [a, b] = args.map((vector) => pin(fn, vector));
    const term = (p: Value, q: Value): Value =>
      apply(fn, "*", swizzle(fn, p, [1, 2, 0]), swizzle(fn, q, [2, 0, 1]));
    return apply(fn, "-", term(a, b), term(b, a));
  },
};

/** `vec4f(a, b, c, d)`, `vec4f(x)`, `f32(n)` and their like. */
export function construct(
  fn: FunctionBuilder,
  kind: Kind,
  size: number,
  args: Value[],
): Value {
  if (args.length === 1) return splat(fn, convert(fn, args[0], kind), size);
  const scalars = args.flatMap((arg) => scalarsIn(fn, arg));
  if (scalars.length !== size) {
    throw new Error(`${scalars.length} numbers for a vector of ${size}`);
  }
  return gather(
    fn,
    scalars.map((scalar) => convert(fn, scalar, kind)),
  );
}
