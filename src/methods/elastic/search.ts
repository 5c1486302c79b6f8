/** The search over rotations and starting points, around either solver. */
import type { Match, Path, Problem } from "../../kernels/elastic/srv.js";
import { range } from "../../numerics/summaries.js";
import { unwarpedPath } from "./paths.js";
import {
  bestRotations,
  positionBefore,
  rotated,
  type Rotation,
  startingAt,
} from "./poses.js";
import type { ElasticSettings } from "./settings.js";

/** Positions at which closed curves are cut open, and a rotation of the second. */
export interface Pose {
  x: number;
  y: number;
  rotation?: Rotation;
}

export interface PosedMatch extends Match {
  rotation?: Rotation;
}

export type Solver = (
  problems: Problem[],
  isRough: boolean,
) => Promise<Match[]>;

export type Search = Pick<
  ElasticSettings,
  "closed" | "rotation" | "penalty" | "search" | "solver" | "slope"
>;

/** A good pose for each problem, from an earlier round of a fit. */
export interface WarmStart {
  poses: Pose[];
  /** Try no other start, and refine only once. */
  isTrusted: boolean;
}

interface Trial extends PosedMatch {
  owner: number;
  path: Path;
  total: number;
}

const QUICK_STARTS = 32;
const REFINED_STARTS = 4;
const MOST_ROUNDS = 30;
/** Trials held at once. */
const BATCH = 8192;

function startingPoses(problem: Problem, settings: Search): Pose[] {
  const { first, second } = problem;
  let cuts = [{ x: 0, y: 0 }];
  if (settings.closed) {
    const isFull = settings.search === "full";
    // Every closed lattice path has a node in any K rows in a row.
    const rows =
      isFull && settings.solver === "lattice"
        ? Math.min(settings.slope, first.count)
        : 1;
    const columns = isFull
      ? second.count
      : Math.min(QUICK_STARTS, second.count);
    cuts = range(rows).flatMap((x) =>
      range(columns).map((k) => ({
        x,
        y: Math.floor((k * second.count) / columns),
      })),
    );
  }
  if (!settings.rotation) return cuts;
  return cuts.flatMap(({ x, y }) => {
    const cut = { first: startingAt(first, x), second: startingAt(second, y) };
    return bestRotations(cut, unwarpedPath(cut), cuts.length < 12).map(
      (rotation) => ({ x, y, rotation }),
    );
  });
}

/** A closed path is cut again at another of its nodes, which frees its old ends. */
function nextPose(
  problem: Problem,
  { path }: Trial,
  settings: Search,
  round: number,
): Pose {
  const node = 2 * Math.floor((path.length / 2) * (round % 2 ? 0.38 : 0.5));
  return {
    x: settings.closed ? path[node] % problem.first.count : 0,
    y: settings.closed ? path[node + 1] % problem.second.count : 0,
    rotation: settings.rotation ? bestRotations(problem, path)[0] : undefined,
  };
}

async function tryPoses(
  problems: Problem[],
  poses: [owner: number, pose: Pose][],
  penalty: number,
  solve: (problems: Problem[]) => Promise<Match[]>,
): Promise<Trial[]> {
  const matches = await solve(
    poses.map(([owner, { x, y, rotation }]) => ({
      first: startingAt(problems[owner].first, x),
      second: rotated(startingAt(problems[owner].second, y), rotation),
    })),
  );
  return matches.map((match, k) => {
    const [owner, { x, y, rotation }] = poses[k];
    const { first, second } = problems[owner];
    const path = match.path!.map((at, side) =>
      side % 2 ? positionBefore(second, y, at) : positionBefore(first, x, at),
    );
    return {
      ...match,
      owner,
      path,
      rotation,
      total: match.squared + penalty * match.roughness,
    };
  });
}

/** Tries many poses of each problem, and alternates from the best until none improves. */
export async function searchPoses(
  problems: Problem[],
  settings: Search,
  solve: Solver,
  warm?: WarmStart,
): Promise<PosedMatch[]> {
  const rounds = warm?.isTrusted ? 1 : MOST_ROUNDS;
  const best = Array<Trial>(problems.length);
  for (let next = 0; next < problems.length;) {
    const poses: [number, Pose][] = [];
    for (; next < problems.length && poses.length < BATCH; next++) {
      if (warm) poses.push([next, warm.poses[next]]);
      if (warm?.isTrusted) continue;
      for (const pose of startingPoses(problems[next], settings))
        poses.push([next, pose]);
    }
    const tried = await tryPoses(problems, poses, settings.penalty, (posed) =>
      solve(posed, true),
    );
    tried.sort((a, b) => a.owner - b.owner || a.total - b.total);
    let active = tried.filter(
      (trial, k) => tried[k - REFINED_STARTS]?.owner !== trial.owner,
    );
    for (let round = 0; active.length > 0 && round < rounds; round++) {
      const before = active;
      const after = await tryPoses(
        problems,
        before.map((trial) => [
          trial.owner,
          nextPose(problems[trial.owner], trial, settings, round),
        ]),
        settings.penalty,
        (posed) => solve(posed, false),
      );
      for (const trial of [...before, ...after]) {
        if (!(best[trial.owner]?.total <= trial.total))
          best[trial.owner] = trial;
      }
      active = after.filter(
        ({ total }, k) =>
          total < before[k].total * (1 - 1e-6) ||
          (round === 0 && settings.closed),
      );
    }
  }
  return best;
}
