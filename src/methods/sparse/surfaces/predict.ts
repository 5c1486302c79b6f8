/** Best linear prediction of surfaces, with pointwise and simultaneous bands. */
import { InputError } from "../../../data/errors.js";
import {
  checkChoice,
  checkInteger,
  checkLevel,
} from "../../../data/options.js";
import { type SurfaceInput, toSurfaces } from "../../../data/surfaces.js";
import { cholesky, solveCholesky } from "../../../numerics/cholesky.js";
import { normalQuantile } from "../../../numerics/distributions.js";
import { dot, quantile } from "../../../numerics/summaries.js";
import { type Result, Run, type RunOptions } from "../../../runtime/run.js";
import { nodeOf, onGrid, rowsOf, shapeOf } from "./grid.js";
import { checkFit, predictWith, rootOf, squareOf } from "./model.js";
import type { SavedSurfaceFit, SurfaceGrid } from "./types.js";

export interface SurfacePredictionOptions extends RunOptions {
  /** "bootstrap" (default) allows for estimation error. "plug-in" takes the fit as true. */
  band?: "bootstrap" | "plug-in";
  level?: number;
  /** For each simultaneous band. Default 1000. */
  draws?: number;
}

export interface PredictedSurface {
  id: string;
  points: number;
  fit: number[][];
  sd: number[][];
  /** The simultaneous band is fit +- this many sd. */
  zSimultaneous: number;
}

export interface SurfacePredictions extends Result {
  grid: SurfaceGrid;
  band: "bootstrap" | "plug-in";
  level: number;
  /** The pointwise band is fit +- this many sd. */
  zPointwise: number;
  predictions: PredictedSurface[];
}

const CAVEATS = {
  bootstrap:
    "Bands assume Gaussian surfaces with a separable covariance. In simulations they held their level on rough surfaces, and were wider than they need be on smooth ones.",
  "plug-in":
    "Plug-in bands ignore estimation error: in simulations, 95% simultaneous bands held 1% to 66% of the surfaces. Fit with bootstrap and use the bootstrap band.",
};

/** Predicts training or new surfaces on the fit's grid, from their own points. */
export async function predictSurfaces(
  fit: SavedSurfaceFit,
  inputs: readonly SurfaceInput[],
  options: SurfacePredictionOptions = {},
): Promise<SurfacePredictions> {
  const run = new Run(options);
  const { grid } = checkFit(fit);
  const replicates = fit.replicates ?? [];
  const level = checkLevel(options.level);
  const draws = checkInteger("draws", options.draws ?? 1000, {
    min: 20,
    max: 100_000,
  });
  const usual = replicates.length > 0 ? "bootstrap" : "plug-in";
  const band = checkChoice("band", options.band ?? usual, [
    "bootstrap",
    "plug-in",
  ]);
  if (band === "bootstrap" && usual !== band)
    throw new InputError(
      "A bootstrap band needs a fit with bootstrap above 0.",
    );
  run.warn(CAVEATS[band]);
  const surfaces = onGrid(run, grid, toSurfaces(run, inputs));
  const shape = shapeOf(grid);
  const zPointwise = normalQuantile((1 + level) / 2);
  const models = band === "bootstrap" ? [fit, ...replicates] : [fit];
  const predictions = await predictWith(
    run,
    shape,
    models,
    surfaces,
    draws,
    (own, i) => ({
      id: surfaces[i].id,
      points: surfaces[i].nodes.length,
      fit: rowsOf(own.fit, shape[1], own.scale, own.shift),
      sd: rowsOf(own.sd, shape[1], own.scale),
      zSimultaneous: Math.max(quantile(own.maxima, level), zPointwise),
    }),
  );
  return run.finish({ grid, band, level, zPointwise, predictions });
}

/** The covariance (2.12) between some places of a surface, given its points and the fit. */
export function conditionalSurfaceCovariance(
  fit: SavedSurfaceFit,
  surface: SurfaceInput,
  places: readonly (readonly [t: number, s: number])[],
): number[][] {
  const { grid, covarianceT, covarianceS, noiseVariance } = checkFit(fit);
  const [a, b] = [covarianceT, covarianceS].map((factor) =>
    squareOf(rootOf(factor)),
  );
  const k = b.length;
  const between = (p: number, q: number): number =>
    a[Math.floor(p / k)][Math.floor(q / k)] * b[p % k][q % k];
  const wanted = places.map(([t, s]) => {
    const node = nodeOf(grid, t, s);
    if (Number.isNaN(node))
      throw new InputError(`Place (${t}, ${s}) is outside the fit's grid.`);
    return node;
  });
  const run = new Run();
  const [{ nodes }] = onGrid(run, grid, toSurfaces(run, [surface]));
  const observed = nodes.flatMap((p) =>
    nodes.map((q) => between(p, q) + (p === q ? noiseVariance : 0)),
  );
  const lower = cholesky(observed, nodes.length);
  if (!lower)
    throw new InputError(
      "The fit's noiseVariance is too small to condition on these points.",
    );
  const crossed = wanted.map((p) => nodes.map((q) => between(p, q)));
  const solved = crossed.map((c) => solveCholesky(lower, c));
  return wanted.map((p, i) =>
    wanted.map((q, j) => between(p, q) - dot(crossed[i], solved[j])),
  );
}
