/** The linear cosinor: y = M + sum of c_h cos(h w t) + s_h sin(h w t). */
import { solveLinear } from "../../kernels/lsq/linear.js";
import { workspace } from "../../numerics/workspace.js";
import type { Run } from "../../runtime/run.js";
import { type Folded, type Phases, rssOf } from "./fold.js";

/** In the standardised units and the phase of a folded recording. */
export interface CosinorFit {
  /** M, c_1, s_1, c_2, ... */
  coefficients: number[];
  /** (X'X)^-1, row-major. */
  unscaledCovariance: Float64Array;
  /** In the units of y. */
  rss: number;
}

const designs = new WeakMap<Phases, Float64Array[]>();

/** Row-major: 1, cos, sin, cos 2, sin 2, ... at each phase. */
export function harmonicDesign(
  phases: Phases,
  harmonics: number,
): Float64Array {
  const known = designs.get(phases) ?? [];
  designs.set(phases, known);
  if (known[harmonics]) return known[harmonics];
  const [cos, sin] = phases.columns;
  const size = 1 + 2 * harmonics;
  const design = new Float64Array(cos.length * size);
  for (let b = 0; b < cos.length; b++) {
    let [c, s] = [1, 0];
    design[b * size] = 1;
    for (let h = 1; h <= harmonics; h++) {
      [c, s] = [c * cos[b] - s * sin[b], s * cos[b] + c * sin[b]];
      design[b * size + 2 * h - 1] = c;
      design[b * size + 2 * h] = s;
    }
  }
  return (known[harmonics] = design);
}

export function cosinorCurve(
  phases: Phases,
  coefficients: number[],
  curve: Float64Array = new Float64Array(phases.angle.length),
): Float64Array {
  const size = coefficients.length;
  const design = harmonicDesign(phases, (size - 1) / 2);
  for (let b = 0; b < curve.length; b++) {
    let value = 0;
    for (let j = 0; j < size; j++)
      value += design[b * size + j] * coefficients[j];
    curve[b] = value;
  }
  return curve;
}

/** Undefined where the observed phases cannot tell the harmonics apart. */
export async function fitCosinors(
  run: Run,
  days: Folded[],
  harmonics: number,
): Promise<(CosinorFit | undefined)[]> {
  const size = 1 + 2 * harmonics;
  const problems = days.map(({ phases, mean, count }) => ({
    design: harmonicDesign(phases, harmonics),
    response: mean,
    weights: count,
  }));
  const room = workspace();
  return (await solveLinear(run, size, problems)).map((solution, i) => {
    const { coefficients } = solution;
    // At the Nyquist frequency a sine column is nothing but rounding error.
    const isSeen = coefficients.every((_, j) => solution.variance(j) < 1e12);
    if (!solution.solved || solution.rank < size || !isSeen) return undefined;
    return {
      coefficients,
      unscaledCovariance: solution.unscaledCovariance(),
      rss: rssOf(
        days[i],
        cosinorCurve(days[i].phases, coefficients, room(days[i].mean.length)),
      ),
    };
  });
}
