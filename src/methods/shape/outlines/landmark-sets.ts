/** Simultaneous landmarks (section 4.2): the best of many random sets, at rebuilding the fitted means. */
import { solveSystems } from "../../../kernels/shape/cholesky.js";
import { Random, streamKey } from "../../../numerics/random.js";
import type { Rows } from "../../../numerics/row-matrices.js";
import { indexOfLeast, mean, range, sum } from "../../../numerics/summaries.js";
import type { Run } from "../../../runtime/run.js";
import { distance } from "../configurations.js";
import { fitParts } from "./marginal.js";
import { iueaOf, predict } from "./predict.js";
import { evenly } from "./prepare.js";
import {
  betweenCurves,
  betweenSites,
  type Part,
  type Process,
  systemOf,
} from "./process.js";
import type { LandmarkSets, OutlineOptions } from "./types.js";

type Criterion = LandmarkSets["criterion"];

/** Where landmarks may lie, and where sets are scored. */
const GRID = evenly(100);

/** One curve's own process, seen only at some places of the grid. */
function seenAt(
  process: Process,
  j: number,
  truth: Rows,
  places: number[],
): Process {
  const own = process.curves.indexOf(j);
  const C = [[betweenCurves(process, process.parameters, own, own)]];
  return {
    ...process,
    curves: [j],
    groups: [0],
    parameters: { ...process.parameters, C, G: [[1]] },
    sites: places.map((g) => ({ curve: 0, s: GRID[g] })),
    y: places.flatMap((g) => process.coordinates.map((d) => truth[g][d])),
  };
}

/** For each set, the mean squared error of the coordinates that the processes hold. */
function squaredErrors(
  run: Run,
  seen: Process[],
  sets: number[][],
  truth: Rows,
): Promise<number[]> {
  const {
    coordinates,
    parameters: { D },
  } = seen[0];
  const sites = GRID.map((s) => ({ curve: 0, s }));
  const table = sites.map((a) => sites.map((b) => betweenSites(seen[0], a, b)));
  return solveSystems(
    run,
    seen.map((p) => systemOf(p)),
    run.precision,
    (solved, c) => {
      if (!solved) return Infinity;
      const alpha = solved.solution(0);
      let total = 0;
      coordinates.forEach((axis, d) => {
        const errors = truth.map((point) => point[axis]);
        sets[c].forEach((place, a) => {
          let weight = 0;
          for (let e = 0; e < D.length; e++)
            weight += D[d][e] * alpha[D.length * a + e];
          for (let g = 0; g < errors.length; g++)
            errors[g] -= weight * table[place][g];
        });
        for (const error of errors) total += error * error;
      });
      return total / GRID.length;
    },
  );
}

/** With the parameters held. At shared positions curves have next to nothing to borrow, so each is rebuilt on its own. */
async function screen(
  run: Run,
  processes: Process[],
  sets: number[][],
  truths: Rows[],
  criterion: Criterion,
): Promise<number[]> {
  const terms: number[][] = [];
  for (const [j, truth] of truths.entries()) {
    const seen = processes
      .filter((process) => process.curves.includes(j))
      .map((process) =>
        sets.map((places) => seenAt(process, j, truth, places)),
      );
    if (criterion === "imspe")
      for (const list of seen)
        terms.push(await squaredErrors(run, list, sets, truth));
    else {
      const requests = sets.map((_, c) => ({
        processes: seen.map((list) => list[c]),
        curve: j,
        at: GRID,
      }));
      terms.push(
        (await predict(run, requests, "points", run.precision)).map(iueaOf),
      );
    }
  }
  return sets.map((_, c) => sum(terms.map((term) => term[c])) / truths.length);
}

/** The paper's score: the whole model is fitted to the set's points alone, from one start. */
async function refit(
  run: Run,
  parts: Part[],
  places: number[],
  truths: Rows[],
  {
    ids,
    criterion,
    options,
  }: { ids: string[]; criterion: Criterion; options: OutlineOptions },
): Promise<number> {
  const thinned = parts.map((part) => ({
    ...part,
    sites: part.curves.flatMap((_, curve) =>
      places.map((g) => ({ curve, s: GRID[g] })),
    ),
    y: part.curves.flatMap((j) =>
      places.flatMap((g) => part.coordinates.map((d) => truths[j][g][d])),
    ),
  }));
  const processes = await fitParts(run, thinned, ids, 1, options);
  const predictions = await predict(
    run,
    truths.map((_, curve) => ({ processes, curve, at: GRID })),
  );
  return mean(
    predictions.map((found, j) =>
      criterion === "iuea"
        ? iueaOf(found)
        : mean(
            found.mean.map((point, g) => distance(point, truths[j][g]) ** 2),
          ),
    ),
  );
}

export async function simultaneousLandmarks(
  run: Run,
  processes: Process[],
  ids: string[],
  {
    most,
    candidates,
    refits,
    criterion,
  }: { most: number; candidates: number; refits: number; criterion: Criterion },
  options: OutlineOptions,
): Promise<LandmarkSets> {
  const fitted = await predict(
    run,
    ids.map((_, curve) => ({ processes, curve, at: GRID })),
  );
  const truths = fitted.map((prediction) => prediction.mean);
  const best: LandmarkSets["sets"] = [];
  for (let p = 3; p <= most; p++) {
    const random = new Random(streamKey(run.seed, "landmark sets", p));
    const sets = range(candidates).map(() => {
      const left = range(GRID.length);
      return range(p)
        .map(() => left.splice(random.index(left.length), 1)[0])
        .sort((a, b) => a - b);
    });
    const scores = await run.quietly(() =>
      screen(run, processes, sets, truths, criterion),
    );
    const finalists = range(candidates)
      .sort((a, b) => scores[a] - scores[b] || a - b)
      .slice(0, Math.max(1, refits));
    const heldScore = scores[finalists[0]];
    for (const c of refits > 0 ? finalists : [])
      scores[c] = await run.quietly(() =>
        refit(run, processes, sets[c], truths, { ids, criterion, options }),
      );
    const winner = finalists[indexOfLeast(finalists.map((c) => scores[c]))];
    best.push({
      p,
      score: scores[winner],
      heldScore,
      s: sets[winner].map((g) => GRID[g]),
    });
    run.progress("choosing landmarks", p - 2, most - 2);
  }
  // A fit to 3 or 4 points can fail outright, which would inflate the fall.
  const least = Math.min(...best.map(({ heldScore }) => heldScore));
  const { p: suggested } =
    best.find(
      ({ heldScore }) =>
        heldScore - least <= 0.05 * (best[0].heldScore - least),
    ) ?? best[0];
  return { criterion, sets: best, suggested };
}
