/** K-fold prediction error under five hold-out patterns, against pre-smoothing (5.2). */
import { checkChoice, checkInteger } from "../../../data/options.js";
import type { SurfaceInput } from "../../../data/surfaces.js";
import type { Gridded } from "../../../kernels/surfaces/pool.js";
import {
  finiteOrNull,
  median,
  range,
  sum,
} from "../../../numerics/summaries.js";
import { type Result, Run } from "../../../runtime/run.js";
import { presmooth, presmoothingBandwidths } from "./baselines.js";
import { estimate } from "./estimate.js";
import { gridSurfaces, shapeOf } from "./grid.js";
import { predictWith } from "./model.js";
import { fullPredictor } from "./predict-4d.js";
import { checkSmall } from "./smoother-4d.js";
import { type Pattern, PATTERNS, splitsOf } from "./splits.js";
import type { PerAxis, SurfaceFitOptions } from "./types.js";

export interface SurfaceEvaluationOptions extends SurfaceFitOptions {
  /** Of consecutive surfaces, in order of id. Default 10. */
  folds?: number;
  /** A chain is the points at one t (default), or at one s. */
  chain?: "t" | "s";
  /** "4d" also scores prediction from the 4D smoother, which is slow. */
  baseline?: "presmooth" | "4d";
  /** Of the baselines. Default: a quarter of the grid. */
  baselineBandwidth?: PerAxis;
}

export interface SurfaceEvaluation extends Result {
  /** A row for each pattern, named after the part that is predicted. */
  evaluation: {
    pattern: Pattern;
    surfaces: number;
    rmse: number | null;
    rmsePresmoothed: number | null;
    rmseMean: number | null;
    /** The median over surfaces of (5.2). */
    medianRatio: number | null;
    /** The same two for the 4D smoother. */
    rmse4d?: number | null;
    medianRatio4d?: number | null;
  }[];
}

/** Surfaces to hold in memory with all their splits. */
const BATCH = 500;

const squaredError = (
  { nodes, values }: Gridded,
  at: (node: number) => number,
): number => sum(nodes.map((node, m) => (at(node) - values[m]) ** 2));

/** Refits without each fold, and predicts parts of its surfaces from their other points. */
export async function evaluateSurfaces(
  inputs: readonly SurfaceInput[],
  options: SurfaceEvaluationOptions = {},
): Promise<SurfaceEvaluation> {
  const run = new Run(options);
  const { grid, surfaces } = gridSurfaces(run, inputs, options);
  const shape = shapeOf(grid);
  const chain = checkChoice("chain", options.chain, ["t", "s"]);
  const baseline = presmoothingBandwidths(shape, options.baselineBandwidth);
  const has4d =
    checkChoice("baseline", options.baseline, ["presmooth", "4d"]) === "4d";
  if (has4d) checkSmall(shape);
  const { choices } = await estimate(run, shape, surfaces, options);
  const most = surfaces.length;
  const folds = checkInteger("folds", options.folds ?? Math.min(10, most), {
    min: 2,
    max: most,
  });
  const foldOf = (n: number): number => Math.floor((n * folds) / most);
  const { estimates } = await estimate(run, shape, surfaces, options, {
    counts: range(folds).map((fold) =>
      surfaces.map((_, n) => Number(foldOf(n) !== fold)),
    ),
    bandwidths: choices.map(({ bandwidths }) => bandwidths),
  });
  // For each pattern and surface: points, and the sums of squares.
  const totals = PATTERNS.map(() => new Map<string, number[]>());
  for (const [fold, model] of estimates.entries()) {
    const members = surfaces.filter((_, n) => foldOf(n) === fold);
    const mean = model.mean.flat();
    const training = surfaces.filter((_, n) => foldOf(n) !== fold);
    const full =
      has4d && (await fullPredictor(run, shape, training, model, baseline));
    for (let first = 0; first < members.length; first += BATCH) {
      const splits = members
        .slice(first, first + BATCH)
        .flatMap((one) => splitsOf(one, shape, chain));
      const kept = splits.map((split) => split.kept);
      const smoothed = await presmooth(run, shape, kept, baseline);
      const errors = await predictWith(
        run,
        shape,
        [model],
        kept,
        0,
        ({ fit, shift, scale }, i) =>
          squaredError(splits[i].held, (node) => shift + scale * fit[node]),
      );
      splits.forEach(({ pattern, held }, i) => {
        const own = totals[PATTERNS.indexOf(pattern)];
        const terms = [
          held.nodes.length,
          errors[i],
          squaredError(held, (node) => smoothed[i][node]),
          squaredError(held, (node) => mean[node]),
          full ? squaredError(held, full(kept[i])) : 0,
        ];
        own.set(
          held.id,
          terms.map((x, k) => x + (own.get(held.id)?.[k] ?? 0)),
        );
      });
    }
  }
  const evaluation = PATTERNS.map((pattern, p) => {
    const rows = [...totals[p].values()];
    const rmse = (k: number): number | null =>
      finiteOrNull(
        Math.sqrt(sum(rows.map((x) => x[k])) / sum(rows.map((x) => x[0]))),
      );
    const ratio = (k: number): number | null =>
      rows.length
        ? finiteOrNull(median(rows.map((x) => Math.sqrt(x[k] / x[2]))))
        : null;
    return {
      pattern,
      surfaces: rows.length,
      rmse: rmse(1),
      rmsePresmoothed: rmse(2),
      rmseMean: rmse(3),
      medianRatio: ratio(1),
      ...(has4d && { rmse4d: rmse(4), medianRatio4d: ratio(4) }),
    };
  });
  return run.finish({ evaluation });
}
