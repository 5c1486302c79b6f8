/** Aligns pairs of polygons under any settings. */
import { solveLattices } from "../../kernels/elastic/lattice.js";
import { EFFORTS } from "../../kernels/elastic/placement.js";
import type { Problem, Srv } from "../../kernels/elastic/srv.js";
import { withReruns } from "../../kernels/rerun.js";
import type { Precision } from "../../runtime/job.js";
import type { Run } from "../../runtime/run.js";
import { solveContinuum } from "./continuum.js";
import { unwarpedPath } from "./paths.js";
import { subdivided } from "./poses.js";
import { type PosedMatch, searchPoses } from "./search.js";
import type { ElasticSettings } from "./settings.js";

/** Below this share of L1 + L2, rounding in f32 may have chosen a path that is visibly worse. */
const NEARLY_EQUAL = 1e-4;

/** Into how many parts to cut each edge, so that the slope limit allows a path across the lattice. */
function cutsFor(
  run: Run,
  own: Srv,
  other: Srv,
  { solver, slope }: ElasticSettings,
): number {
  const ratio = other.count / own.count;
  if (solver === "exact" || ratio <= slope / 2) return 1;
  if (ratio <= slope) {
    run.warn(
      "Some pairs differ so much in their numbers of points that the slope limit leaves little room to warp. Solver exact has no limit.",
    );
    return 1;
  }
  run.warn(
    `Where a curve has over ${slope} times the edges of another, the other's edges were cut into equal parts. Solver exact suits such curves better.`,
  );
  return Math.round(ratio);
}

async function solveAll(
  run: Run,
  given: Problem[],
  settings: ElasticSettings,
  withPaths: boolean,
  precision: Precision,
): Promise<PosedMatch[]> {
  const problems = given.map(({ first, second }) => ({
    first: subdivided(first, cutsFor(run, first, second, settings)),
    second: subdivided(second, cutsFor(run, second, first, settings)),
  }));
  const searches = settings.closed || settings.rotation;
  const solve = (posed: Problem[], isRough: boolean): Promise<PosedMatch[]> =>
    settings.solver === "exact"
      ? solveContinuum(
          run,
          posed,
          settings.penalty,
          isRough ? EFFORTS.working : EFFORTS.fine,
          precision,
        )
      : solveLattices(run, posed, settings, withPaths || searches, precision);
  const matches = await (searches
    ? searchPoses(problems, settings, solve)
    : solve(problems, false));
  if (!withPaths) return matches;
  return matches.map((match, k) => {
    const cuts = [
      problems[k].first.count / given[k].first.count,
      problems[k].second.count / given[k].second.count,
    ];
    return {
      ...match,
      path: match.path!.map((at, side) => at / cuts[side % 2]),
    };
  });
}

/** Paths are in the given curves' positions; on closed curves they may start anywhere. */
export async function matchPairs(
  run: Run,
  problems: Problem[],
  settings: ElasticSettings,
  withPaths: boolean,
): Promise<PosedMatch[]> {
  // No warp changes the distance to a constant curve, or improves that of a curve to itself.
  const isPlain = ({ first, second }: Problem): boolean =>
    first === second || first.length === 0 || second.length === 0;
  const solved = await withReruns(
    run,
    problems.filter((problem) => !isPlain(problem)),
    (some, precision) => solveAll(run, some, settings, withPaths, precision),
    ({ squared }, { first, second }) =>
      squared < NEARLY_EQUAL * (first.length + second.length),
  );
  let next = 0;
  return problems.map((problem) => {
    if (!isPlain(problem)) return solved[next++];
    const squared = Math.abs(problem.first.length - problem.second.length);
    return {
      squared,
      roughness: 0,
      path: withPaths ? unwarpedPath(problem) : undefined,
    };
  });
}
