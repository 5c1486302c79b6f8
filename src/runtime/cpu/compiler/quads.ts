/** Four neighbours in an array of scalars move as one vector. */
import type { Expression, Statement } from "../../wgsl/syntax.js";
import type { FunctionBuilder } from "./builder.js";
import { evaluate, hasEffects, refer } from "./expressions.js";
import { store } from "./places.js";
import { numeric } from "./types.js";
import type { Place } from "./values.js";

function same(a: unknown, b: unknown): boolean {
  return JSON.stringify(a) === JSON.stringify(b);
}

/** The place of `a[i], a[i + 1u], a[i + 2u], a[i + 3u]` as a vector. */
export function quadAt(
  fn: FunctionBuilder,
  parts: Expression[],
): Place | undefined {
  const [first] = parts;
  if (parts.length !== 4 || first.kind !== "index") return undefined;
  const adjacent = parts.slice(1).every((other, i) =>
    same(other, {
      ...first,
      index: {
        kind: "binary",
        operator: "+",
        left: first.index,
        right: { kind: "number", text: `${i + 1}u` },
      },
    }),
  );
  if (!adjacent || hasEffects(fn, first)) return undefined;
  const place = refer(fn, first);
  if (place.is !== "memory" || place.type.shape !== "numeric") return undefined;
  if (fn.module.checkBounds) refer(fn, parts[3]);
  return { ...place, type: numeric(place.type.kind, 4) };
}

/** Compiles `a[i] = v.x; ... a[i + 3u] = v.w;`, if that is what these are. */
export function storeQuad(
  fn: FunctionBuilder,
  statements: Statement[],
): boolean {
  const targets: Expression[] = [];
  const vectors: Expression[] = [];
  for (const [lane, statement] of statements.entries()) {
    if (statement.kind !== "assign" || statement.operator) return false;
    const { target, value } = statement;
    if (value.kind !== "member" || value.member !== "xyzw"[lane]) return false;
    if (value.object.kind !== "name") return false;
    targets.push(target);
    vectors.push(value.object);
  }
  if (!vectors.every((vector) => same(vector, vectors[0]))) return false;
  const place = quadAt(fn, targets);
  if (place) store(fn, place, evaluate(fn, vectors[0]));
  return place !== undefined;
}
