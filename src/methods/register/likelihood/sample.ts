/** Curves as the likelihood methods hold them: time on [0, 1], Gaussian values centred. */
import type { Curve, CurveInput } from "../../../data/curves.js";
import { InputError } from "../../../data/errors.js";
import { checkInteger } from "../../../data/options.js";
import type { Family } from "../../../kernels/lsq/layout.js";
import { mean, range } from "../../../numerics/summaries.js";
import type { Run } from "../../../runtime/run.js";
import {
  flagConstant,
  functionsFrom,
  isShort,
  listed,
  once,
  stretch,
} from "../curves.js";
import { gaussianBasisSize, USUAL_SIZE } from "./basis-size.js";
import { familyFor } from "./family.js";
import { Pieces, quantileBasis } from "./pieces.js";
import type { LikelihoodOptions } from "./types.js";

export interface Sample {
  curves: Curve[];
  family: Family;
  span: number[];
  offset: number;
  times: Float64Array[];
  values: Float64Array[];
  /** Why a curve keeps the identity warp, if it does. It still counts in the template. */
  held: ("constant" | "too-few-points" | undefined)[];
  meanBasis: number;
  /** The template's basis, with knots at quantiles of these times. */
  piecesAt(times: Float64Array[]): Pieces;
}

export function sampleFrom(
  run: Run,
  inputs: readonly CurveInput[],
  options: LikelihoodOptions,
): Sample {
  const curves = functionsFrom(run, inputs, {
    ties: true,
    short: true,
    leastCurves: options.template ? 1 : 2,
  });
  const family = familyFor(curves, options.family);
  const long = curves.filter((curve) => !isShort(curve));
  if (long.length === 0)
    throw new InputError(
      `Every curve has too few points (${listed(curves.map(({ id }) => id))}): some need at least 4, spread over time.`,
    );
  const flat = flagConstant(run, long);
  const constant = new Set(long.filter((_, i) => flat[i]));
  const held = curves.map((curve) => {
    if (isShort(curve)) return "too-few-points";
    return constant.has(curve) ? "constant" : undefined;
  });
  const from = curves.reduce((least, { t }) => Math.min(least, t[0]), Infinity);
  const to = curves.reduce(
    (most, { t }) => Math.max(most, t.at(-1)!),
    -Infinity,
  );
  const offset =
    family === "gaussian" ? mean(curves.map(({ value }) => mean(value))) : 0;
  const scaled = once((t: Float64Array) =>
    t.map((x) => (x - from) / (to - from)),
  );
  const times = curves.map(({ t }) => scaled(t));
  const values = curves.map(({ value }) =>
    offset ? value.map((y) => y - offset) : value,
  );
  const byId = <Item>(items: Item[]): Item[] =>
    range(curves.length)
      .sort((i, j) => (curves[i].id < curves[j].id ? -1 : 1))
      .map((i) => items[i]);
  const size = checkInteger(
    "meanBasis",
    options.meanBasis ??
      (family === "gaussian"
        ? gaussianBasisSize(byId(times), byId(values), options.periodic)
        : USUAL_SIZE),
    { min: 4, max: 60 },
  );
  return {
    curves,
    family,
    span: [from, to],
    offset,
    times,
    values,
    held,
    meanBasis: size,
    piecesAt: (times) =>
      new Pieces(quantileBasis(times, size, [0, 1], options.periodic)),
  };
}

export function toClock({ span }: Sample, times: ArrayLike<number>): number[] {
  return stretch(times, [0, 1], span);
}
