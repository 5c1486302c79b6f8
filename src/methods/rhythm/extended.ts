/** Fits the extended cosinor to folded recordings. */
import type { Minimum } from "../../kernels/lsq/layout.js";
import {
  minimise,
  type NonlinearProblem,
} from "../../kernels/lsq/nonlinear.js";
import { withReruns } from "../../kernels/rerun.js";
import { workspace } from "../../numerics/workspace.js";
import type { Run } from "../../runtime/run.js";
import type { CosinorFit } from "./cosinor.js";
import { boundsFor, EXTENDED, extendedCurve } from "./extended-model.js";
import { explainedBy, type Folded, rssOf } from "./fold.js";
import { promisingStarts } from "./starts.js";

/** In the standardised units and the phase of a folded recording. */
export interface ExtendedFit {
  parameters: number[];
  converged: boolean;
  /** J'J, row-major. */
  information: Float64Array;
  /** Sums of squares of the residuals and of the fitted values, in units of y. */
  rss: number;
  explained: number;
}

/** Puts a parameter that f32 left within rounding of its bound exactly on it. */
function snapToBounds(
  parameters: number[],
  { lower, upper }: NonlinearProblem,
): number[] {
  return parameters.map((value, j) => {
    const isNear = (bound: number): boolean =>
      Math.abs(value - bound) <= 1e-7 * Math.abs(value);
    return [lower![j], upper![j]].find(isNear) ?? value;
  });
}

/** Local minima are common, so each subject keeps the best of several starts. */
export async function fitExtended(
  run: Run,
  days: Folded[],
  cosinors: CosinorFit[],
  signed: boolean,
): Promise<(ExtendedFit | undefined)[]> {
  const starts = await promisingStarts(run, days, cosinors, signed);
  const problems = days.map((day, i) => ({
    columns: day.phases.columns,
    response: day.mean,
    weights: day.count,
    starts: starts[i],
    ...boundsFor(day, signed),
    n: day.n,
  }));
  // With next to no noise, f32 cannot see the residuals.
  const needsF64 = ([best]: Minimum[], { n }: { n: number }): boolean =>
    best.status !== "converged" || best.loss < 1e-6 * n;
  const minima = await withReruns(
    run,
    problems,
    (some, precision) => minimise(run, EXTENDED, some, precision),
    needsF64,
  );
  const room = workspace();
  return minima.map(([best], i) => {
    const parameters = snapToBounds(best.parameters, problems[i]);
    const curve = extendedCurve(
      days[i].phases,
      parameters,
      room(days[i].mean.length),
    );
    const rss = rssOf(days[i], curve);
    if (best.status === "bad-start" || !Number.isFinite(rss)) return undefined;
    return {
      parameters,
      rss,
      explained: explainedBy(days[i], curve),
      converged: best.status === "converged",
      information: best.information(),
    };
  });
}
