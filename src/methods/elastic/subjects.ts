/** Several curves for each subject. */
import type { CurveInput } from "../../data/curves.js";
import { InputError, listSome } from "../../data/errors.js";
import type { Run } from "../../runtime/run.js";
import {
  checkDimensions,
  type Polygon,
  type PolygonOptions,
  toPolygons,
} from "./polygon.js";

/** Each set's polygons, in the order of the first set's ids. */
export function matchSubjects(
  run: Run,
  sets: readonly (readonly CurveInput[])[],
  options: PolygonOptions,
): Polygon[][] {
  const all = sets.map((curves) => toPolygons(run, curves, options, true));
  checkDimensions(all.flat());
  return all.map((polygons, k) => {
    const byId = new Map(polygons.map((polygon) => [polygon.id, polygon]));
    const absent = all[0].filter(({ id }) => !byId.has(id)).map(({ id }) => id);
    if (absent.length > 0)
      throw new InputError(
        `Set ${k + 1} of curves lacks subject ${listSome(absent)}. Every subject needs a curve in each set.`,
      );
    if (polygons.length > all[0].length)
      run.warn(
        `Set ${k + 1} of curves has subjects that the first lacks. They were left out.`,
      );
    return all[0].map(({ id }) => byId.get(id)!);
  });
}
