/** Generalised Procrustes analysis, with principal components of the residuals. */
import {
  type Landmarks,
  type LandmarksInput,
  requireSizes,
} from "../../data/landmarks.js";
import { checkInteger } from "../../data/options.js";
import { principalAxes } from "../../kernels/dense/axes.js";
import { inner, type Points, sizeOf } from "../../kernels/shape/points.js";
import { dot, range, sorted, sum } from "../../numerics/summaries.js";
import { type Result, Run, type RunOptions } from "../../runtime/run.js";
import {
  addTo,
  centred,
  checkLandmarks,
  combination,
  nameOf,
  rowsOf,
  turned,
} from "./configurations.js";
import { generalised, riemannian, turnOnto } from "./superimpose.js";

export interface SuperpositionOptions extends RunOptions {
  /** Remove size. Default true. */
  scale?: boolean;
  /** Allow mirror images. Default false. */
  reflect?: boolean;
}

export interface ProcrustesOptions extends SuperpositionOptions {
  /** Principal components to return, at most. Default 10. */
  components?: number;
  /** Default 500. */
  maxIterations?: number;
}

export interface ProcrustesAnalysis extends Result {
  labels: string[];
  scale: boolean;
  reflect: boolean;
  iterations: number;
  mean: number[][];
  /** The root mean square of the specimens' `rho`. */
  rmsRho: number;
  residualSumOfSquares: number;
  components: { sd: number; percent: number; loadings: number[][] }[];
  specimens: {
    id: string;
    t?: number;
    centroidSize: number;
    /** The Riemannian shape distance to the mean. */
    rho: number;
    scores: number[];
    aligned: number[][];
  }[];
}

/** A specimen that was recorded from the other side is far from the mean, and its mirror image is not. */
async function warnOfMirrored(
  run: Run,
  { configurations, dimension }: Landmarks,
  shapes: Points[],
  rho: number[],
  mean: Points,
): Promise<void> {
  const usual = sorted(rho)[rho.length >> 1];
  const far = range(rho.length).filter((i) => rho[i] > 3 * usual + 1e-4);
  if (far.length === 0) return;
  const best = await turnOnto(
    run,
    far.map((i) => shapes[i]),
    [mean],
    { planar: dimension === 2, reflect: true },
  );
  const mirrored = far.filter((i, k) => riemannian(best[k], mean) < rho[i] / 2);
  if (mirrored.length > 0)
    run.warn(
      `${nameOf(configurations[mirrored[0]])}${mirrored.length > 1 ? ` and ${mirrored.length - 1} more` : ""} would fit far better as a mirror image. Check the order of the landmarks, or use option reflect.`,
    );
}

export async function procrustes(
  input: LandmarksInput,
  options: ProcrustesOptions = {},
): Promise<ProcrustesAnalysis> {
  const { scale = true, reflect = false } = options;
  const most = checkInteger("components", options.components ?? 10, { min: 0 });
  const maxIterations = checkInteger(
    "maxIterations",
    options.maxIterations ?? 500,
    { min: 1 },
  );
  const run = new Run(options);
  if (!scale) requireSizes(input);
  const landmarks = checkLandmarks(input);
  const { labels, dimension, configurations } = landmarks;
  const shapes = configurations.map(({ points }) => centred(points));
  const n = shapes.length;
  const { mean, matrices, factors, iterations } = await generalised(
    run,
    shapes,
    { planar: dimension === 2, scale, reflect, maxIterations },
  );
  // To spare memory, the shapes are aligned in place, and are their residuals for a while.
  const sizes = shapes.map(sizeOf);
  shapes.forEach((points, i) =>
    turned(points, matrices[i], factors[i], points),
  );
  const rho = shapes.map((points) => riemannian(points, mean));
  if (!reflect) await warnOfMirrored(run, landmarks, shapes, rho, mean);
  const average = combination(shapes, () => 1 / n);
  const residuals = shapes.map((points) => addTo(points, -1, average));
  const total = sum(residuals.map((residual) => inner(residual, residual)));
  const { values, axis: axisOf } = await principalAxes(run, residuals);
  const squares = values
    .filter((x) => x > 1e-10 * values[0])
    .slice(0, Math.min(most, n - 1));
  // The first specimen scores above 0, which no rotation of the data can change.
  const axes = squares.map((_, c) => {
    const axis = Float64Array.from(axisOf(c)!);
    return inner(axis, residuals[0]) < 0 ? axis.map((x) => -x) : axis;
  });
  return run.finish({
    labels,
    scale,
    reflect,
    iterations,
    mean: rowsOf(mean, dimension),
    rmsRho: Math.sqrt(dot(rho, rho) / n),
    residualSumOfSquares: total,
    components: axes.map((axis, c) => ({
      sd: Math.sqrt(squares[c] / (n - 1)),
      percent: (100 * squares[c]) / total,
      loadings: rowsOf(axis, dimension),
    })),
    specimens: configurations.map(({ id, t }, i) => ({
      id,
      ...(t !== undefined && { t }),
      centroidSize: sizes[i],
      rho: rho[i],
      scores: axes.map((axis) => inner(axis, residuals[i])),
      aligned: rowsOf(addTo(residuals[i], 1, average), dimension),
    })),
  });
}
