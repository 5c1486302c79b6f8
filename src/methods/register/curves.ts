/** The checks and preparation of curves that the registration methods share. */
import {
  type Curve,
  type CurveInput,
  inTimeOrder,
  isRising,
  toCurves,
} from "../../data/curves.js";
import { InputError } from "../../data/errors.js";
import { MissingRows, type Warner, warnOfMissing } from "../../data/missing.js";
import { applyWarp } from "../../data/registration.js";
import { mean, standardDeviation } from "../../numerics/summaries.js";
import type { Run } from "../../runtime/run.js";

/** Too short to be warped. */
export const isShort = ({ t }: Pick<Curve, "t">): boolean =>
  t.length < 4 || t[0] === t.at(-1);

/** Functions in time order without missing rows. Equal grids become one array. */
export function functionsFrom(
  run: Warner,
  inputs: readonly CurveInput[],
  { leastCurves = 2, ties = false, short = false } = {},
): Curve[] {
  const grids = new Map<string, Float64Array>();
  const missing = new MissingRows();
  const curves = toCurves(inputs).map((given) => {
    const { id } = given;
    if (given.dimension !== 1 || given.t.length === 0)
      throw new InputError(
        `Subject ${id} is not a function of time: give id, t and one value.`,
      );
    const curve = inTimeOrder(missing.drop(given));
    const { t } = curve;
    if (t.length === 0)
      throw new InputError(
        `Subject ${id} has no complete point. Leave it out.`,
      );
    if (!short && isShort(curve))
      throw new InputError(
        `Subject ${id} has too few points: registration needs at least 4, spread over time.`,
      );
    if (!ties && !isRising(t))
      throw new InputError(
        `Subject ${id} has two values at time ${t.find((x, j) => x === t[j + 1])}. Keep one, or average them.`,
      );
    const key = `${t.length} ${t[0]} ${t[t.length >> 1]} ${t.at(-1)}`;
    const known = grids.get(key);
    if (known?.every((x, j) => x === t[j])) return { ...curve, t: known };
    grids.set(key, t);
    return curve;
  });
  warnOfMissing(run, missing.counts);
  if (curves.length < leastCurves)
    throw new InputError(
      `Registration needs at least ${leastCurves} curve${leastCurves > 1 ? "s" : ""}, not ${curves.length}.`,
    );
  return curves;
}

/** Computes once for each distinct key, such as a shared grid. */
export function once<Key, Value>(
  make: (key: Key) => Value,
): (key: Key) => Value {
  const made = new Map<Key, Value>();
  return (key) => {
    if (!made.has(key)) made.set(key, make(key));
    return made.get(key)!;
  };
}

/** "a, b, c, d, e and 3 more" */
export function listed(ids: string[]): string {
  return (
    ids.slice(0, 5).join(", ") +
    (ids.length > 5 ? ` and ${ids.length - 5} more` : "")
  );
}

/** Which curves are constant. It warns of them, and refuses if all are. */
export function flagConstant(
  run: Run,
  curves: Curve[],
  fate = "not warped",
): boolean[] {
  const flat = curves.map(({ value }) => value.every((y) => y === value[0]));
  const names = listed(curves.filter((_, i) => flat[i]).map(({ id }) => id));
  if (flat.every(Boolean))
    throw new InputError(
      `Every curve is constant (${names}), so there is nothing to register.`,
    );
  if (names)
    run.warn(
      `Constant curves say nothing about timing, and are ${fate}: ${names}.`,
    );
  return flat;
}

/** From the mean first time to the mean last time. */
export function meanSpan(curves: Curve[]): [number, number] {
  const end = (k: number): number =>
    curves[0].t.at(k)! +
    mean(curves.map(({ t }) => t.at(k)! - curves[0].t.at(k)!));
  return [end(0), end(-1)];
}

/** The standard deviation of a curve's values, on average. */
export function spreadOf(curves: Curve[]): number {
  return mean(curves.map(({ value }) => standardDeviation(value) || 0));
}

/** Carries times from one span to another, ends exactly to ends. */
export function stretch(
  times: ArrayLike<number>,
  from: ArrayLike<number>,
  to: ArrayLike<number>,
): number[] {
  const ends = (t: ArrayLike<number>): number[] => [t[0], t[t.length - 1]];
  return applyWarp({ from: ends(from), to: ends(to) }, times);
}

/** The curves that are not constant, of which there must be two. */
export function withoutConstant(run: Run, curves: Curve[]): Curve[] {
  const flat = flagConstant(run, curves, "left out");
  const kept = curves.filter((_, i) => !flat[i]);
  if (kept.length < 2)
    throw new InputError(
      `Only subject ${kept[0].id} is not constant, and registration needs two curves.`,
    );
  return kept;
}
