/** Ragged curves: each subject with its own times. */
import { InputError } from "./errors.js";
import { notesOf, type RecordingNotes } from "./recording-notes.js";

export interface Curve extends RecordingNotes {
  id: string;
  /** Empty if the points have no times. */
  t: Float64Array;
  /** Point after point, `dimension` numbers each. NaN marks a missing number. */
  value: Float64Array;
  dimension: number;
}

/** A curve as plain arrays. */
export interface CurveInput extends RecordingNotes {
  /** Default: its position, counted from 1. */
  id?: string | number;
  t?: ArrayLike<number>;
  /** Numbers, or points such as `[x, y]`. null marks a missing number. */
  value: ArrayLike<number | null> | ArrayLike<ArrayLike<number | null>>;
  /** Needed only if `value` holds points laid out flat. */
  dimension?: number;
}

/** Curves that arrive one by one. A subject that comes again replaces itself. */
export type CurveStream = AsyncIterable<CurveInput>;

/** A stream that can give the same curves from the start, for a method that needs a second look. */
export interface Rereadable extends CurveStream {
  again?: () => CurveStream;
}

export function pointCount(curve: Curve): number {
  return curve.value.length / curve.dimension;
}

/** A sum is finite only if every term is, and adding is faster than comparing. */
function hasFiniteSum(numbers: Float64Array): boolean {
  let a = 0;
  let b = 0;
  let i = 0;
  for (const last = numbers.length - 3; i < last; i += 4) {
    a += numbers[i] + numbers[i + 1];
    b += numbers[i + 2] + numbers[i + 3];
  }
  for (; i < numbers.length; i++) a += numbers[i];
  return Number.isFinite(a + b);
}

function firstInfinite(numbers: Float64Array): number {
  if (hasFiniteSum(numbers)) return -1;
  for (let i = 0, n = numbers.length; i < n; i++)
    if (Math.abs(numbers[i]) === Infinity) return i;
  return -1;
}

function asNumbers(
  given: ArrayLike<unknown>,
  id: string,
  name: string,
): Float64Array {
  const numbers =
    given instanceof Float64Array
      ? given
      : Float64Array.from(given, (x, i) => {
          if (typeof x === "number" || x === null || x === undefined)
            return x ?? NaN;
          throw new InputError(
            `Subject ${id}: ${name}[${i}] is ${JSON.stringify(x)}, not a number.`,
          );
        });
  const infinite = firstInfinite(numbers);
  if (infinite >= 0)
    throw new InputError(`Subject ${id}: ${name}[${infinite}] is infinite.`);
  return numbers;
}

export function toCurve(input: CurveInput, position: number): Curve {
  const id = String(input?.id ?? position + 1);
  if (typeof input?.value?.length !== "number") {
    throw new InputError(
      `Subject ${id} has no array "value": give { id, t, value }.`,
    );
  }
  let flat: ArrayLike<unknown> = input.value;
  let dimension = input.dimension ?? 1;
  const first = input.value[0];
  if (typeof first === "object" && first !== null) {
    dimension = first.length;
    flat = Array.from(input.value as ArrayLike<ArrayLike<number>>).flatMap(
      (point, i) => {
        if (point?.length === dimension) return Array.from(point);
        throw new InputError(
          `Subject ${id}: point ${i + 1} does not have ${dimension} coordinates.`,
        );
      },
    );
  }
  const value = asNumbers(flat, id, "value");
  const t = asNumbers(input.t ?? [], id, "t");
  const points = value.length / dimension;
  if (!Number.isInteger(points) || (t.length > 0 && t.length !== points)) {
    throw new InputError(
      `Subject ${id} has ${t.length} times for ${points} values.`,
    );
  }
  return { id, t, value, dimension, ...notesOf(input) };
}

/** Checks each curve when it is asked for, which leaves it in the cache. */
export function* eachCurve(inputs: readonly CurveInput[]): Iterable<Curve> {
  if (!Array.isArray(inputs)) {
    throw new InputError("Curves must be an array of { id, t, value }.");
  }
  const seen = new Set<string>();
  for (const [position, input] of inputs.entries()) {
    const curve = toCurve(input, position);
    if (seen.has(curve.id))
      throw new InputError(`Subject ${curve.id} is given twice.`);
    seen.add(curve.id);
    yield curve;
  }
}

export function toCurves(inputs: readonly CurveInput[]): Curve[] {
  return [...eachCurve(inputs)];
}

export function isRising(t: Float64Array): boolean {
  for (let i = 1, n = t.length; i < n; i++)
    if (!(t[i] > t[i - 1])) return false;
  return true;
}

/** In order of time, and ties in order of value, so that row order never matters. */
export function inTimeOrder(curve: Curve): Curve {
  const { t, value, dimension } = curve;
  const compare = (i: number, j: number): number =>
    t[i] - t[j] || (value[i * dimension] || 0) - (value[j * dimension] || 0);
  if (isRising(t)) return curve;
  const order = Array.from(t.keys()).sort(compare);
  return {
    ...curve,
    t: Float64Array.from(order, (i) => t[i]),
    value: value.map(
      (_, k) =>
        value[order[Math.floor(k / dimension)] * dimension + (k % dimension)],
    ),
  };
}

/** Without the points that lack a time or a value. */
export function withoutMissing(curve: Curve): Curve {
  const { t, value, dimension } = curve;
  if (!hasMissing(t) && !hasMissing(value)) return curve;
  const complete = new Uint8Array(pointCount(curve)).fill(1);
  t.forEach((x, i) => Number.isNaN(x) && (complete[i] = 0));
  value.forEach(
    (x, k) => Number.isNaN(x) && (complete[Math.floor(k / dimension)] = 0),
  );
  return {
    ...curve,
    t: t.filter((_, i) => complete[i]),
    value: value.filter((_, k) => complete[Math.floor(k / dimension)]),
  };
}

export function hasMissing(numbers: Float64Array): boolean {
  if (hasFiniteSum(numbers)) return false;
  for (let i = 0; i < numbers.length; i++)
    if (Number.isNaN(numbers[i])) return true;
  return false;
}
