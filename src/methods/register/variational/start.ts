/** The options of a variational fit, and its first state. */
import type { Curve } from "../../../data/curves.js";
import { InputError } from "../../../data/errors.js";
import { checkInteger, checkNumber } from "../../../data/options.js";
import { applyWarp, pointwiseMean } from "../../../data/registration.js";
import { interpolateCubic } from "../../../numerics/cubic-spline.js";
import { evenGrid } from "../../../numerics/interpolation.js";
import { meanSpan, spreadOf, stretch } from "../curves.js";
import type { Avb } from "./avb.js";
import { roughOnGrid } from "../rough.js";
import type { AvbOptions } from "./types.js";
import { Warper } from "./warper.js";

export const positive = (name: string, x: unknown): number =>
  checkNumber(name, x, { above: 0 });

export function onEvenGrid(
  { t, value }: Pick<Curve, "t" | "value">,
  points: number,
  unit = 1,
): number[] {
  return interpolateCubic(t, value, evenGrid(t[0], t.at(-1)!, points)).map(
    (y) => y / unit,
  );
}

export function begin(
  curves: Curve[],
  options: AvbOptions,
  isRough: boolean,
): Avb {
  const longest = curves.reduce((most, { t }) => Math.max(most, t.length), 9);
  const points = checkInteger(
    "points",
    options.points ?? Math.min(longest, 101),
    { min: 9, max: 201 },
  );
  const spread = spreadOf(curves);
  // The default penalties suit values of order 1 to 10.
  const unit = spread > 0.8 && spread < 10 ? 1 : spread / 2;
  const warper = new Warper(points, {
    gammaR:
      options.gammaR === undefined
        ? 1
        : positive("gammaR", options.gammaR) * unit ** 2,
    lambdaW: positive("lambdaW", options.lambdaW ?? 100),
    warpDerivative: checkInteger(
      "warpDerivative",
      options.warpDerivative ?? 2,
      { min: 1, max: 2 },
    ),
  });
  const { gammaW = 100, startWarps = {} } = options;
  const byId = typeof gammaW === "object" ? gammaW : {};
  const stranger = Object.keys({ ...byId, ...startWarps }).find(
    (name) => !curves.some(({ id }) => id === name),
  );
  if (stranger)
    throw new InputError(
      `gammaW or startWarps names ${stranger}, which is not among the curves that are registered.`,
    );
  const times = evenGrid(...meanSpan(curves), points);
  const observed = curves.map((curve) =>
    isRough
      ? roughOnGrid(curve, points).map((y) => y / unit)
      : onEvenGrid(curve, points, unit),
  );
  return {
    warper,
    unit,
    observed,
    curves: observed,
    gammaW: curves.map(({ id }) =>
      positive("gammaW", gammaW === byId ? (byId[id] ?? 100) : gammaW),
    ),
    modes: curves.map(({ id, t }) => {
      if (!Object.hasOwn(startWarps, id))
        return Array<number>(points - 2).fill(0);
      const h = stretch(applyWarp(startWarps[id], times), t, warper.grid);
      if (h.some((x, j) => !(x >= (h[j - 1] ?? 0))))
        throw new InputError(`The starting warp of ${id} is not increasing.`);
      return warper.modesOf(h);
    }),
    targetHat: warper.penalties.toHat(pointwiseMean(observed)),
    targetVariances: [],
    shifts: curves.map(() => 0),
    scales: curves.map(() => 1),
    shiftVariance: 0,
    scaleVariance: 0,
    precisions: [1, 1, 1, 1],
    noise: options.noisy ? [1, 1, 1] : undefined,
    trace: [],
    converged: false,
  };
}
