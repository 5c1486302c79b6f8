/** Principal Stiefel coordinates (Lee, Lee, Perea, Schonsheck and Weinstein). */
import { counted, InputError, listSome } from "../../../data/errors.js";
import { checkSavedFit } from "../../../data/format-version.js";
import type { MatricesInput } from "../../../data/matrices.js";
import { checkInteger } from "../../../data/options.js";
import { principalAxes } from "../../../kernels/dense/axes.js";
import { carefulPrecision } from "../../../kernels/dense/product.js";
import {
  type Projection,
  projectorOf,
} from "../../../kernels/stiefel/project.js";
import { Random, streamKey } from "../../../numerics/random.js";
import {
  product,
  type Rows,
  transpose,
} from "../../../numerics/row-matrices.js";
import { mean, range, sum } from "../../../numerics/summaries.js";
import { Run } from "../../../runtime/run.js";
import { leadingFrame } from "../axes.js";
import { basesOf } from "../builders.js";
import { uniformFrame } from "../draws.js";
import {
  checkFrame,
  checkMatrix,
  checkRank,
  cross,
  meanMatrix,
  normOf,
  plus,
  polarFactor,
  projectorDistance,
  toFrames,
} from "../geometry.js";
import { screen } from "./screen.js";
import type { FrameReduction, FrameReductionOptions } from "./types.js";

const errorOf = ({ frames }: Projection): number =>
  mean(frames.map((each) => each.squaredResidual));

function frechetVariance(frames: Rows[]): number {
  const centre = polarFactor(meanMatrix(frames));
  return mean(frames.map((frame) => normOf(plus(frame, centre, -1)) ** 2));
}

export async function reduceFrames(
  input: MatricesInput,
  options: FrameReductionOptions = {},
): Promise<FrameReduction> {
  const run = new Run(options);
  const { ids, values } = toFrames(options.grassmann ? basesOf(input) : input);
  const [rows, k] = [values[0].length, values[0][0].length];
  const { start = "pca", refine = true } = options;
  const usual = Array.isArray(start) ? start[0]?.length : Math.min(k + 1, rows);
  const n = checkRank(
    "dimension",
    options.dimension ?? usual,
    rows,
    "a frame's columns and rows",
    k,
  );
  const most = checkInteger("maxIterations", options.maxIterations ?? 5000, {
    min: 1,
  });
  const longest = checkRank(
    "curve",
    options.curve ?? k,
    rows,
    "a frame's columns and rows",
    k,
  );
  const isDouble = carefulPrecision(run) === "f64";
  const isInside = ({ smallest }: { smallest: number }): boolean =>
    smallest > (isDouble ? 1e-8 : 1e-4);

  const chosen =
    start === "screened" ? await screen(run, values, n) : range(values.length);
  const axes = await principalAxes(
    run,
    chosen.flatMap((i) => transpose(values[i])),
  );
  let alpha = leadingFrame(axes, n);
  if (start === "random")
    alpha = uniformFrame(new Random(streamKey(run.seed, "start")), rows, n);
  else if (start !== "pca" && start !== "screened")
    alpha = polarFactor(
      checkFrame("The start", checkMatrix("The start", start, rows, n)),
    );

  let project = projectorOf(
    run,
    chosen.map((i) => values[i]),
  );
  const curve: FrameReduction["curve"] = [];
  for (let dimension = k; options.curve && dimension <= longest; dimension++)
    curve.push({
      dimension,
      mse:
        2 * k - 2 * (await project(leadingFrame(axes, dimension))).nuclearNorm,
    });
  const first = await project(alpha, true);
  const inside = chosen.filter((_, i) => isInside(first.frames[i]));
  if (inside.length === 0)
    throw new InputError(
      "Every frame has a column orthogonal to the start. Choose another start.",
    );
  if (inside.length < chosen.length)
    project = projectorOf(
      run,
      inside.map((i) => values[i]),
    );

  // The mean nuclear norm is convex in alpha, so the polar factor of its gradient never lowers it.
  const trace: number[] = [];
  let converged = !refine;
  while (!converged && trace.length < most) {
    const { gradient, nuclearNorm } = await project(alpha);
    trace.push(2 * k - 2 * nuclearNorm);
    converged =
      normOf(plus(gradient, product(alpha, cross(alpha, gradient)), -1)) <
      (isDouble ? 1e-7 : 1e-5);
    // The small multiple of alpha holds the directions that no frame uses.
    if (!converged) alpha = polarFactor(plus(gradient, alpha, 1e-9));
  }
  if (!converged)
    run.warn(
      `The embedding had not converged after ${most} steps. Raise maxIterations.`,
    );

  const last = (await project(alpha, true)).frames
    .map((each, i) => ({ ...each, index: inside[i] }))
    .filter(isInside);
  const frames = last.map(({ index, reduced, squaredResidual }) => ({
    id: ids[index],
    reduced,
    residual: Math.sqrt(squaredResidual),
    far: squaredResidual >= 2,
    ...(n === 2 && k === 1 && { angle: angleOf(reduced, options.grassmann) }),
  }));
  const [kept, considered] = [
    new Set(last.map(({ index }) => index)),
    new Set(chosen),
  ];
  const dropped = chosen.filter((i) => !kept.has(i)).map((i) => ids[i]);
  if (dropped.length > 0)
    run.warn(
      `Dropped ${counted(dropped.length, "frame")} with a column orthogonal to the embedding: ${listSome(dropped)}.`,
    );
  const reduced = frames.map((each) => each.reduced);
  const before = frechetVariance(last.map(({ index }) => values[index]));
  return run.finish({
    embedding: alpha,
    mse: sum(last.map((each) => each.squaredResidual)) / last.length,
    startMse: errorOf({ ...first, frames: first.frames.filter(isInside) }),
    eigenvalues: axes.values.map((x) => x / chosen.length),
    curve,
    trace,
    iterations: trace.length,
    converged,
    frames,
    dropped,
    screened: ids.filter((_, i) => !considered.has(i)),
    varianceRatio: before > 1e-20 ? frechetVariance(reduced) / before : null,
    ...(options.grassmann &&
      reduced.length <= 2000 && {
        distances: reduced.map((x) =>
          reduced.map((y) => projectorDistance(x, y)),
        ),
      }),
  });
}

function angleOf([[x], [y]]: Rows, isLine = false): number {
  return isLine ? Math.atan2(2 * x * y, x * x - y * y) : Math.atan2(y, x);
}

/** The frames that the reduced ones stand for. */
export function reconstructFrames(
  fit: Pick<FrameReduction, "embedding" | "frames">,
): Rows[] {
  checkSavedFit(fit, "reduceFrames", ["embedding", "frames"]);
  const { embedding, frames } = fit;
  return frames.map(({ reduced }) => product(embedding, reduced));
}
