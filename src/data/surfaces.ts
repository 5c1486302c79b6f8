/** Surfaces: each subject with values at its own points (t, s). */
import { type Curve, toCurves } from "./curves.js";
import { InputError } from "./errors.js";
import { completeCurves, type Warner } from "./missing.js";

/** Complete points only, in order of t and then s. */
export interface Surface {
  id: string;
  t: Float64Array;
  s: Float64Array;
  value: Float64Array;
}

export interface SurfaceInput {
  id?: string | number;
  t: ArrayLike<number>;
  s: ArrayLike<number>;
  value: ArrayLike<number | null>;
}

/** From a complete curve whose points are (s, value). */
export function surfaceOf(curve: Curve): Surface {
  const { id, t, value } = curve;
  const order = [...t.keys()].sort(
    (i, j) =>
      t[i] - t[j] ||
      value[2 * i] - value[2 * j] ||
      value[2 * i + 1] - value[2 * j + 1],
  );
  return {
    id,
    t: Float64Array.from(order, (i) => t[i]),
    s: Float64Array.from(order, (i) => value[2 * i]),
    value: Float64Array.from(order, (i) => value[2 * i + 1]),
  };
}

export function toSurfaces(
  run: Warner,
  inputs: readonly SurfaceInput[],
): Surface[] {
  if (!Array.isArray(inputs))
    throw new InputError("Surfaces must be an array of { id, t, s, value }.");
  const curves = inputs.map(({ id, t, s, value }: SurfaceInput, position) => {
    if (!value || t?.length !== value.length || s?.length !== value.length)
      throw new InputError(
        `Subject ${id ?? position + 1} needs arrays t, s and value of one length.`,
      );
    return {
      id,
      t,
      dimension: 2,
      value: Array.from(value).flatMap((x, i) => [s[i], x]),
    };
  });
  return completeCurves(run, toCurves(curves)).map(surfaceOf);
}
