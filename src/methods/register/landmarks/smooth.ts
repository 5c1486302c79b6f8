/** The choice of a smoother, and kernel smoothing on its own. */
import type { Curve, CurveInput } from "../../../data/curves.js";
import {
  checkChoice,
  checkInteger,
  checkNumber,
} from "../../../data/options.js";
import { evenGrid } from "../../../numerics/interpolation.js";
import {
  indexOfLeast,
  median,
  range,
  sum,
} from "../../../numerics/summaries.js";
import { type Result, Run, type RunOptions } from "../../../runtime/run.js";
import { functionsFrom, once } from "../curves.js";
import {
  applyWeights,
  cellEdges,
  KERNELS,
  noiseVariance,
  smoothAll,
  type Smoother,
  weightsAt,
} from "./smoother.js";

export interface SmootherOptions extends RunOptions {
  /** Default "epanechnikov". */
  kernel?: Smoother["kernel"];
  /** Of the curve: 0 (default), 1 or 2. */
  derivative?: number;
  /** The kernel's half-width, in units of time. Default: chosen from the data. */
  bandwidth?: number;
}

export interface SmoothCurves extends Result, Smoother {
  curves: { id: string; t: number[]; value: number[]; noiseVariance: number }[];
}

/** The bandwidth of least Mallows' Cp, summed over up to 60 curves and 100 points of each. */
function leastRisk(
  curves: Curve[],
  kernel: Smoother["kernel"],
  length: number,
): number {
  const some = curves
    .toSorted((a, b) => (a.id < b.id ? -1 : 1))
    .filter((_, i) => i % Math.ceil(curves.length / 60) === 0);
  const widest = median(
    some.map(({ t }) =>
      t.reduce((most, x, j) => Math.max(most, x - t[Math.max(0, j - 1)]), 0),
    ),
  );
  const least = Math.min(length / 4, Math.max(1.2 * widest, length / 100));
  const tried = evenGrid(Math.log(least), Math.log(length / 4), 12).map(
    Math.exp,
  );
  const variances = some.map(noiseVariance);
  const risks = tried.map((bandwidth) => {
    const rowsFor = once((t: Float64Array) => {
      const edges = cellEdges(t);
      const points = range(t.length).filter(
        (j) => j % Math.ceil(t.length / 100) === 0,
      );
      return points.map((j) => ({
        j,
        ...weightsAt(edges, { kernel, derivative: 0, bandwidth }, t[j]),
      }));
    });
    return sum(
      some.flatMap(({ t, value }, i) =>
        rowsFor(t).map(
          (row) =>
            (value[row.j] - applyWeights(row, value)) ** 2 +
            2 * variances[i] * row.weights[row.j - row.first],
        ),
      ),
    );
  });
  return tried[indexOfLeast(risks)];
}

/** A default bandwidth is widened by a quarter for each derivative that is wanted. */
export function smootherFrom(
  curves: Curve[],
  options: SmootherOptions,
  furtherDerivatives = 0,
): Smoother {
  const kernel = checkChoice("kernel", options.kernel, KERNELS);
  const derivative = checkInteger("derivative", options.derivative ?? 0, {
    min: 0,
    max: 2,
  });
  const length = median(curves.map(({ t }) => t.at(-1)! - t[0]));
  const bandwidth =
    options.bandwidth ??
    Math.min(
      length / 4,
      leastRisk(curves, kernel, length) *
        1.25 ** (derivative + furtherDerivatives),
    );
  return {
    kernel,
    derivative,
    bandwidth: checkNumber("bandwidth", bandwidth, {
      above: 0,
      max: length / 2,
    }),
  };
}

/** Gasser-Müller estimates of curves or their derivatives, at the times `at` or at their own. */
export async function smoothCurves(
  inputs: readonly CurveInput[],
  options: SmootherOptions & { at?: number[] } = {},
): Promise<SmoothCurves> {
  const run = new Run(options);
  const curves = functionsFrom(run, inputs, { leastCurves: 1 });
  const smoother = smootherFrom(curves, options);
  const times = options.at?.map((time) => checkNumber("at", time));
  const values = smoothAll(curves, smoother, (t) => times ?? t);
  return run.finish({
    ...smoother,
    curves: curves.map((curve, i) => ({
      id: curve.id,
      t: times ?? Array.from(curve.t),
      value: values[i],
      noiseVariance: noiseVariance(curve),
    })),
  });
}
