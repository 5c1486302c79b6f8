/** What both torus methods do around an estimator: groups, several starts, and the choice of J. */
import type { UnitOptions } from "../../data/angles.js";
import { checkInteger } from "../../data/options.js";
import { TWO_PI } from "../../numerics/angles.js";
import { Random, streamKey } from "../../numerics/random.js";
import { range } from "../../numerics/summaries.js";
import type { Run, RunOptions } from "../../runtime/run.js";
import type { Sample } from "./angles.js";
import {
  type Estimate,
  momentEstimate,
  type Normal,
  type Problem,
} from "./estimators.js";
import { inLockstep, type Steps } from "./lockstep.js";

export interface TorusOptions extends RunOptions, UnitOptions {
  /** The columns of angles. Default: every column of numbers but id. */
  angles?: string[];
  /** A column of labels. Each group is fitted too. */
  group?: string;
  /** J, the most turns by which an angle is unwrapped. Default "auto". */
  windings?: number | "auto";
  /** The moment estimate, and further random starts. Default 1. */
  starts?: number;
  /** Default 1000. */
  maxIterations?: number;
}

const MOST_WINDINGS = 8;

export type Found<Fit extends Estimate = Estimate> = Fit & { problem: Problem };

/** For each sample, the best fit over the starts. `score` compares them. */
export async function searchFits<Fit extends Estimate & { score: number }>(
  run: Run,
  samples: Sample[],
  options: TorusOptions,
  linear: number,
  estimator: (problem: Problem, start: Normal) => Steps<Fit>,
): Promise<Found<Fit>[]> {
  const { windings = "auto" } = options;
  if (windings !== "auto")
    checkInteger("windings", windings, { min: 0, max: 50 });
  const starts = checkInteger("starts", options.starts ?? 1, {
    min: 1,
    max: 1000,
  });
  const maxIterations = checkInteger(
    "maxIterations",
    options.maxIterations ?? 1000,
    { min: 1 },
  );
  const { precision, finePrecision } = run;

  function* fromStart(
    { rows, group }: Sample,
    number: number,
  ): Steps<Found<Fit>> {
    const start = momentEstimate(rows, linear);
    if (number > 0) {
      const random = new Random(
        streamKey(run.seed, "torus start", group),
        number,
      );
      start.mean = start.mean.map((mu, j) =>
        j < linear ? mu : random.uniform(0, TWO_PI),
      );
    }
    function* fitAt(reach: number): Steps<Found<Fit>> {
      const problem: Problem = {
        rows,
        linear,
        reach,
        maxIterations,
        precision,
        finePrecision,
      };
      return { ...(yield* estimator(problem, start)), problem };
    }
    if (windings !== "auto") return yield* fitAt(windings);
    // The variances do not tell which J is enough, so refit until nothing is gained.
    let fit = yield* fitAt(start.mean.length - linear <= 2 ? 3 : 1);
    while (fit.problem.reach < MOST_WINDINGS) {
      const wider = yield* fitAt(fit.problem.reach + 1);
      if (!(wider.score - fit.score > 1e-6 * rows.length)) break;
      fit = wider;
    }
    return fit;
  }
  const fits = await inLockstep(
    run,
    samples.flatMap((sample) => range(starts).map((k) => fromStart(sample, k))),
  );
  return samples.map((_, s) =>
    fits
      .slice(s * starts, (s + 1) * starts)
      .reduce((best, fit) => (fit.score > best.score ? fit : best)),
  );
}
