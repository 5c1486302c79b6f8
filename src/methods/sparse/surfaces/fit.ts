/** Mean, separable covariance and noise of sparsely sampled surfaces. */
import { checkInteger } from "../../../data/options.js";
import type { SurfaceInput } from "../../../data/surfaces.js";
import { Random, streamKey } from "../../../numerics/random.js";
import { range, sum } from "../../../numerics/summaries.js";
import { Run } from "../../../runtime/run.js";
import { LEAST_BANDWIDTH } from "./bandwidths.js";
import { type Estimate, estimate, type Refits } from "./estimate.js";
import { componentsOf, missingVariance } from "./factors.js";
import { gridSurfaces, shapeOf } from "./grid.js";
import type {
  BandwidthChoice,
  SeparableModel,
  SurfaceFit,
  SurfaceFitOptions,
} from "./types.js";

/** Replicates smooth less than the fit, so that they show its bias as well as its variance. */
const UNDERSMOOTHING = 2 / 3;

/**
 * Smoothing flattens the ridge on a rough factor's diagonal in proportion to the
 * bandwidth, so two bandwidths extrapolate to what the narrower one misses.
 */
function replicateOf(refit: Estimate, fit: SeparableModel): SeparableModel {
  const { mean, covarianceT, covarianceS, noiseVariance, flattening } = refit;
  const shares = flattening.map(
    (share) =>
      (Math.min(Math.max(share, 0), 1) * UNDERSMOOTHING) / (1 - UNDERSMOOTHING),
  );
  return {
    mean,
    covarianceT,
    covarianceS,
    // A replicate with next to no noise would interpolate, and swamp the others.
    noiseVariance: Math.max(noiseVariance, fit.noiseVariance / 2),
    unresolvedVariance: missingVariance(refit, shares),
  };
}

function resamples(
  run: Run,
  replicates: number,
  size: number,
  choices: BandwidthChoice[],
): Refits {
  const key = streamKey(run.seed, "surface replicates");
  const narrow = (h: number): number =>
    Math.max(UNDERSMOOTHING * h, Math.min(h, LEAST_BANDWIDTH));
  return {
    counts: range(replicates).map((replicate) => {
      const random = new Random(key, replicate + 1);
      const counts = new Uint8Array(size);
      for (let n = 0; n < size; n++) counts[random.index(size)]++;
      return counts;
    }),
    bandwidths: choices.map(({ bandwidths: [t, s] }) => [narrow(t), narrow(s)]),
    wider: choices.map(({ bandwidths }) => bandwidths),
  };
}

/** Fits the separable model of Masak, Rubin and Panaretos (2022) to `{ id, t, s, value }`. */
export async function fitSparseSurfaces(
  inputs: readonly SurfaceInput[],
  options: SurfaceFitOptions = {},
): Promise<SurfaceFit> {
  const run = new Run(options);
  const count = checkInteger("bootstrap", options.bootstrap ?? 20, {
    min: 0,
    max: 1000,
  });
  const { grid, surfaces } = gridSurfaces(run, inputs, options);
  const shape = shapeOf(grid);
  const { estimates, choices } = await estimate(run, shape, surfaces, options);
  const { isFloored, mean, covarianceT, covarianceS, noiseVariance, variance } =
    estimates[0];
  const model = { mean, covarianceT, covarianceS, noiseVariance, variance };
  if (isFloored)
    run.warn(
      "The noise variance came out near or below 0 and was raised to a floor, so predictions may follow the noise. Give noiseVariance if you know it, or a larger bandwidth.",
    );
  const refits = resamples(run, count, surfaces.length, choices);
  const refitted = count
    ? (await estimate(run, shape, surfaces, options, refits)).estimates
    : [];
  return run.finish({
    surfaces: surfaces.length,
    points: sum(surfaces.map(({ nodes }) => nodes.length)),
    grid,
    ...model,
    componentsT: componentsOf(model.covarianceT),
    componentsS: componentsOf(model.covarianceS),
    choices,
    replicates: refitted.map((refit) => replicateOf(refit, model)),
  });
}
