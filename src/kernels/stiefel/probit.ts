/** The primitives of the probit eigenmodel: shaders/stiefel/probit.wesl. */
import shader from "../../../shaders/stiefel/probit.wesl";
import { normalCdf } from "../../numerics/distributions.js";
import { range } from "../../numerics/summaries.js";
import { applyPrimitive } from "../../trace/density/graph.js";
import { vector } from "../../trace/density/vector.js";
import type { Term } from "../../trace/term.js";

/** Row i of a triangle has room for i + 1 numbers, padded to fours. */
export function rowStart(i: number): number {
  return 4 * ((i >> 2) + 1) * (2 * (i >> 2) + (i & 3));
}

/** A triangle with links as +1, gaps as -1 and missing pairs as 0. */
export function packSigns(links: number[][]): Float64Array {
  const signs = new Float64Array(rowStart(links.length));
  links.forEach((row, i) => {
    for (let j = 0; j < i; j++)
      signs[rowStart(i) + j] = Number.isNaN(row[j]) ? 0 : 2 * row[j] - 1;
  });
  return signs;
}

/**
 * Hermite cubics for log Phi, with an error under 1e-9. The first is a parabola, as the
 * tail nearly is, and the last is 0.
 */
function logCdfTable(): Term {
  const at = (cell: number): number[] => {
    const x = cell / 32 - 16;
    const value = x < 0 ? Math.log(normalCdf(x)) : Math.log1p(-normalCdf(-x));
    return [
      value,
      Math.exp((-x * x) / 2 - value) / Math.sqrt(2 * Math.PI) / 32,
    ];
  };
  const cubics = range(767).flatMap((cell) => {
    const [[low, start], [high, end]] = [at(cell), at(cell + 1)];
    const rise = high - low;
    return cell === 0
      ? [low, start, rise - start, 0]
      : [low, start, 3 * rise - 2 * start - end, start + end - 2 * rise];
  });
  return vector.of([...cubics, 0, 0, 0, 0]);
}

/** The frame U, column after column, then lambda and c. */
export type Eigenmodel = [frame: Term, values: Term, intercept: Term];

function partsOf(inputs: Eigenmodel): {
  inputs: Term[];
  integers: number[];
  cost: number;
} {
  const r = vector.size(inputs[1]);
  const n = vector.size(inputs[0]) / r;
  return { inputs, integers: [n, r], cost: n * n * (12 + 4 * r) };
}

/** The sum over pairs of log Phi(s_ij (c + sum_k lambda_k U_ik U_jk)). */
export function probitLinks(model: Eigenmodel, signs: Term): Term {
  const scratch = 1 + vector.size(model[0]) + vector.size(signs);
  return applyPrimitive({
    shader,
    name: "probit",
    ...partsOf(model),
    data: [logCdfTable(), signs],
    size: 1,
    scratch,
  });
}

/** The triangle of link probabilities. It has no gradient. */
export function linkChances(model: Eigenmodel): Term {
  const parts = partsOf(model);
  return applyPrimitive({
    shader,
    name: "chances",
    ...parts,
    data: [logCdfTable()],
    size: rowStart(parts.integers[0]),
  });
}
