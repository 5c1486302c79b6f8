/** The choice of a component's penalty, by leaving out folds of subjects. */
import type { Rounds } from "../../../kernels/soap/sums.js";
import { dot, indexOfLeast, range, sum } from "../../../numerics/summaries.js";
import type { Run } from "../../../runtime/run.js";
import {
  alternate,
  type Attempt,
  attempt,
  type Layer,
  meanSquare,
} from "./alternate.js";
import { type Sample, valuesOn } from "./basis.js";
import { modelOf } from "./model.js";
import { posteriors } from "./posterior.js";
import type { Settings } from "./settings.js";
import type { PenaltyTrial } from "./types.js";

/** Around trace(H) / trace(R), where data and penalty weigh alike. */
export function defaultGrid(
  { basis, design }: Sample,
  residuals: Float64Array,
): number[] {
  const { width, values } = design;
  // a psi is near r, and psi^2 is 1 / span on average: no wild score enters H.
  const scaled = residuals.map((r, row) => {
    let squares = 0;
    for (let k = 0; k < width; k++) squares += values[row * width + k] ** 2;
    return r * Math.sqrt(squares * basis.span);
  });
  const ratio =
    meanSquare(design, scaled) / sum(basis.gram(2).map((row, k) => row[k]));
  return [1e-2, 0.1, 1, 10, 100, 1e3].map((x) =>
    Number((x * ratio).toPrecision(2)),
  );
}

/** Dealt out in order of id, so that the order of rows does not matter. */
export function foldsOf({ curves }: Sample, count: number): Uint32Array {
  const folds = new Uint32Array(curves.length);
  range(curves.length)
    .sort((i, j) => (curves[i].id < curves[j].id ? -1 : 1))
    .forEach((subject, rank) => (folds[subject] = rank % count));
  return folds;
}

/** For each fit, its refit without each fold. */
export async function leaveFoldsOut(
  rounds: Rounds,
  fits: Attempt[],
  subjects: number,
  { folds, maxIterations }: Settings,
): Promise<Attempt[][]> {
  const groups = fits.map(({ space, penalty, v, lambda }) =>
    range(folds).map((fold) => attempt(space, penalty, v, { fold, lambda })),
  );
  await alternate(rounds, groups.flat(), {
    subjects,
    maxIterations,
    tolerance: 1e-5,
  });
  return groups;
}

/** At each subject's points, the component that was fitted without it. */
export function leftOutComponent(
  { design }: Sample,
  folds: Uint32Array,
  refits: Attempt[],
  signed: number[],
): Float64Array {
  const { starts, firsts, width, values } = design;
  const psi = new Float64Array(firsts.length);
  folds.forEach((fold, i) => {
    const own = refits[fold].coefficients;
    const sign = dot(own, signed) < 0 ? -1 : 1;
    for (let row = starts[i]; row < starts[i + 1]; row++)
      for (let k = 0; k < width; k++)
        psi[row] += sign * values[row * width + k] * own[firsts[row] + k];
  });
  return psi;
}

/** A layer, with its component at every point as `devianceOf` is to judge it. */
export type Judged = Layer & { leftOut?: Float64Array };

/**
 * Minus twice the log density of all curves, with their scores integrated out: each
 * visit is forecast from those before it. Unlike the criterion of section 3.4, which
 * fits a left-out curve's score to that curve, it charges a component for huge scores.
 */
export async function devianceOf(
  run: Run,
  sample: Sample,
  layers: Judged[],
): Promise<number> {
  const reading = {
    model: modelOf(sample.basis.space, layers, "auto"),
    values: sample.values,
    replicate: 0,
    components: layers.map(
      (one) => one.leftOut ?? valuesOn(sample.design, one.coefficients),
    ),
  };
  const posterior = await posteriors(run, sample, [reading], 0);
  return sum(sample.curves.map((_, i) => posterior(0, i).deviance!));
}

export function bestTrial(
  trials: Pick<PenaltyTrial, "error" | "deviance" | "wild">[],
  criterion: Settings["criterion"],
): number {
  const isAnyTame = trials.some(({ wild }) => !wild);
  return indexOfLeast(
    trials.map(({ error, deviance, wild }) => {
      if (criterion === "deviance") return deviance;
      return wild && isAnyTame ? Infinity : error;
    }),
  );
}
