/** The spline SRV that fits aligned polygons best, under each rule. */
import type { SplineBasis } from "../../numerics/splines.js";
import type { Run } from "../../runtime/run.js";
import { closeSpline } from "./closure.js";
import type { Timing } from "./placing.js";
import type { Polygon } from "./polygon.js";
import {
  addMoments,
  chordDesign,
  chordValues,
  exactSample,
  midpointSample,
  type Sample,
  solverFor,
} from "./rules.js";

export const RULES = ["midpoint", "weighted", "chords", "exact"] as const;
export type FitRule = (typeof RULES)[number];

export function fitSpline(
  run: Run,
  basis: SplineBasis,
  rule: FitRule,
  polygons: Polygon[],
  timings: Timing[],
): Float64Array {
  const isExact = rule === "exact" && timings[0].target;
  // Hats need more chords than knots.
  const grid =
    basis.degree === 0
      ? basis.knots
      : [...basis.knots, ...chordDesign(basis.knots).times].sort(
          (a, b) => a - b,
        );
  const samples = polygons.map((polygon, i): Sample => {
    if (isExact) return exactSample(polygon, timings[i] as Required<Timing>);
    if (rule === "midpoint" || rule === "weighted")
      return midpointSample(polygon, timings[i], rule === "weighted");
    return {
      ...chordDesign(grid),
      values: chordValues(polygon, timings[i], grid, basis.periodic),
    };
  });
  const moments = new Float64Array(basis.size * polygons[0].dimension);
  for (const sample of samples) addMoments(basis, sample, moments);
  const normal = isExact
    ? basis.gram().map((x) => x * polygons.length)
    : basis.crossProducts(
        samples.flatMap(({ times }) => times),
        samples.flatMap(({ weights }) => weights),
      );
  const solve = solverFor(run, basis, normal);
  return basis.periodic
    ? closeSpline(basis, solve(moments), solve)
    : solve(moments);
}
