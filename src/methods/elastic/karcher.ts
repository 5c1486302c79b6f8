/** The Karcher mean of polygons under the elastic distance. */
import { checkInteger, checkNumber } from "../../data/options.js";
import { makeSrv, type Srv } from "../../kernels/elastic/srv.js";
import { medoidOf } from "../../numerics/clustering.js";
import { SplineBasis } from "../../numerics/splines.js";
import { mean, range, sum } from "../../numerics/summaries.js";
import type { Run } from "../../runtime/run.js";
import { closeSpline } from "./closure.js";
import { distanceMatrices } from "./distance.js";
import { matchPairs } from "./match.js";
import { angleOf } from "./pairs.js";
import { projectAlong } from "./paths.js";
import { atUnitLength, rotated, startingAt } from "./poses.js";
import type { PosedMatch } from "./search.js";
import type { ElasticSettings } from "./settings.js";
import type { Shape } from "./shapes.js";

export interface Stopping {
  /** The most rounds of aligning and averaging. Default 50. */
  maxIterations?: number;
  /** Stop when the objective falls by less than this share. Default 1e-4. */
  tolerance?: number;
}

export interface KarcherMean {
  medoid: Shape;
  /** On the medoid's edges, from its first point. */
  srv: Srv;
  /** Of each shape to the mean. */
  matches: PosedMatch[];
  /** The mean squared distance, with any penalty, at the start and after each round. */
  trace: number[];
  converged: boolean;
}

/** The medoid is only a start, so a large sample is thinned to find it. */
const MOST_CANDIDATES = 200;

export function checkStopping({
  maxIterations = 50,
  tolerance = 1e-4,
}: Stopping): Required<Stopping> {
  return {
    maxIterations: checkInteger("maxIterations", maxIterations, { min: 0 }),
    tolerance: checkNumber("tolerance", tolerance, { min: 0 }),
  };
}

async function findMedoid(
  run: Run,
  shapes: Shape[],
  settings: ElasticSettings,
): Promise<Shape> {
  // A constant curve would leave every warp undetermined.
  const moving = shapes.filter(({ srv }) => srv.length > 0);
  const ranked = (moving.length > 0 ? moving : shapes).toSorted(
    (a, b) => a.rank - b.rank,
  );
  const count = Math.min(
    ranked.length,
    settings.closed || settings.rotation
      ? MOST_CANDIDATES / 8
      : MOST_CANDIDATES,
  );
  const candidates = range(count).map(
    (k) => ranked[Math.floor((k * ranked.length) / count)],
  );
  const { amplitude, total = amplitude } = await distanceMatrices(
    run,
    candidates,
    settings,
  );
  return candidates[medoidOf(total, range(count), 2)];
}

/** The L2 projection of the aligned SRVs, so that the objective cannot rise. */
function average(
  current: Srv,
  shapes: Shape[],
  matches: PosedMatch[],
  settings: ElasticSettings,
): Srv {
  // On the sphere these weights make the chords' mean the angles' mean.
  const weights = matches.map(({ squared }) =>
    settings.scale && squared > 0
      ? angleOf(squared) / Math.max(1e-6, Math.sin(angleOf(squared)))
      : 1,
  );
  const total = sum(weights);
  let u: Float64Array = new Float64Array(current.u.length);
  shapes.forEach(({ srv }, i) => {
    const { path, rotation } = matches[i];
    const projected = projectAlong(
      { first: current, second: rotated(srv, rotation) },
      path!,
    );
    for (let k = 0; k < u.length; k++)
      u[k] += (weights[i] / total) * projected[k];
  });
  if (settings.closed)
    u = closeSpline(
      new SplineBasis({ degree: 0, knots: range(current.count + 1) }),
      u,
    );
  const srv = makeSrv(current.dimension, u, current.dt);
  return settings.scale && srv.length > 0 ? atUnitLength(srv) : srv;
}

export async function karcherMean(
  run: Run,
  shapes: Shape[],
  settings: ElasticSettings,
  { maxIterations, tolerance }: Required<Stopping>,
): Promise<KarcherMean> {
  const medoid = await findMedoid(run, shapes, settings);
  const align = (first: Srv): Promise<PosedMatch[]> =>
    matchPairs(
      run,
      shapes.map(({ srv }) => ({ first, second: srv })),
      settings,
      true,
    );
  const objective = (matches: PosedMatch[]): number =>
    mean(
      matches.map(
        ({ squared, roughness }) =>
          (settings.scale ? angleOf(squared) ** 2 : squared) +
          settings.penalty * roughness,
      ),
    );
  return run.quietly(async (progress) => {
    let srv = startingAt(
      medoid.srv,
      (medoid.srv.count - medoid.start) % medoid.srv.count,
    );
    let matches = await align(srv);
    const trace = [objective(matches)];
    let converged = false;
    while (!converged && trace.length <= maxIterations) {
      progress("averaging", trace.length - 1, maxIterations);
      const next = average(srv, shapes, matches, settings);
      const nextMatches = await align(next);
      const [before, after] = [trace.at(-1)!, objective(nextMatches)];
      converged = before - after <= tolerance * before;
      // Rounding, or a search that missed the last pose, must not undo progress.
      if (after > before) break;
      [srv, matches] = [next, nextMatches];
      trace.push(after);
    }
    return { medoid, srv, matches, trace, converged };
  });
}
