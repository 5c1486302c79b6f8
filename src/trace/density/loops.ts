/** An elementwise stage as a WGSL loop over quads of rows. */
import { gradient } from "../derivatives.js";
import { operationOf } from "../operations.js";
import { inOrder, record, type Step } from "../tape.js";
import type { Term } from "../term.js";
import { realLiteral } from "../wgsl.js";

/** Where each input lies, from the start of the chain's share of its buffer. */
export type Places = Record<string, { at: number; size: number }[]>;

export interface Loop {
  term: Term;
  rows: number;
  /** The place of the result: a vector for "map", and a scalar for "sum". */
  out?: { at: number; kind: "map" | "sum" };
}

/** A stored value can be the leaf of several terms; their adjoints add up. */
function partials(term: Term): Map<number, Term> {
  const leaves = inOrder([term]).filter(
    ({ node }) => node.kind === "input" && node.set === "value",
  );
  const byValue = new Map<number, Term>();
  gradient(term, leaves).forEach((partial, i) => {
    const { index } = leaves[i].node as { index: number };
    byValue.set(index, byValue.get(index)?.add(partial) ?? partial);
  });
  return byValue;
}

function expression(step: Step, places: Places): string {
  if (step.kind === "constant") return `vec4f(${realLiteral(step.value)})`;
  if (step.kind === "operation") {
    const operands = step.operands.map((i) => `v${i}`) as [string, string];
    return operationOf(step.name).wgsl(...operands);
  }
  const { at, size } = places[step.set][step.index];
  const [buffer, base] = step.set === "data" ? ["data", "d"] : ["work", "w"];
  return size === 1
    ? `vec4f(${buffer}[${base} + ${at}u])`
    : `${buffer}4(${base} + ${at}u + i)`;
}

/**
 * The function `name(w, d, lane)`. Forward, it stores the result. In reverse it
 * adds to its inputs' adjoints. A term of the density itself has no `out` and
 * adjoint 1: one reverse pass also returns the lane's share of its sum.
 */
export function loopFunction(
  name: string,
  { term, rows, out }: Loop,
  places: Places,
  isReverse: boolean,
): { code: string; cost: number } {
  const derivatives = isReverse ? [...partials(term)] : [];
  const { steps, outputs } = record([term, ...derivatives.map(([, d]) => d)]);
  const byRow: boolean[] = [];
  const [before, inside, after]: string[][] = [[], [], []];
  steps.forEach((step, s) => {
    byRow[s] =
      step.kind === "operation"
        ? step.operands.some((operand) => byRow[operand])
        : step.kind === "input" && places[step.set][step.index].size > 1;
    (byRow[s] ? inside : before).push(
      `let v${s} = ${expression(step, places)};`,
    );
  });
  const live = (four: string): string =>
    rows % 4 === 0 ? four : `masked(${four}, i, ${rows}u)`;
  const value = live(`v${outputs[0]}`);
  const total = (sum: string, update: string): void => {
    before.push(`var ${sum} = vec4f();`);
    after.push(`{ let total = groupSum(lane, sumOf(${sum}));
      if (lane == 0u) { ${update} total; } }`);
  };

  if (!out) inside.push(`share += ${value};`);
  else if (isReverse && out.kind === "map")
    inside.push(`let seed = work4(adjoint(w + ${out.at}u) + i);`);
  else if (isReverse) before.push(`let seed = work[adjoint(w + ${out.at}u)];`);
  else if (out.kind === "map")
    inside.push(`setWork4(w + ${out.at}u + i, ${value});`);
  else {
    inside.push(`sum += ${value};`);
    total("sum", `work[w + ${out.at}u] =`);
  }
  derivatives.forEach(([index], k) => {
    const { at, size } = places.value[index];
    const share = live(`${out ? "seed * " : ""}v${outputs[k + 1]}`);
    if (size === rows) inside.push(`addAdjoint4(w + ${at}u + i, ${share});`);
    else {
      inside.push(`sum${k} += ${share};`);
      total(`sum${k}`, `work[adjoint(w + ${at}u)] +=`);
    }
  });
  const code = `fn ${name}(w: u32, d: u32, lane: u32) ${out ? "" : "-> f32"} {
    var share = vec4f();
    ${before.join("\n")}
    for (var i = 4u * lane; i < ${rows}u; i += 4u * LANES) {
      ${inside.join("\n")}
    }
    ${after.join("\n")}
    ${out ? "" : "return sumOf(share);"}
  }`;
  return { code, cost: 4 * (inside.length * rows + 4 * before.length) };
}
