/** Components one after another, each with its penalty, and their number. */
import { InputError } from "../../../data/errors.js";
import { Rounds } from "../../../kernels/soap/sums.js";
import { indexOfLeast, range, sum } from "../../../numerics/summaries.js";
import type { Run } from "../../../runtime/run.js";
import {
  alternate,
  type Attempt,
  attempt,
  leastNoise,
  meanSquare,
  peel,
} from "./alternate.js";
import type { Sample } from "./basis.js";
import { Complement } from "./complement.js";
import {
  bestTrial,
  defaultGrid,
  devianceOf,
  foldsOf,
  type Judged,
  leaveFoldsOut,
  leftOutComponent,
} from "./cross-validation.js";
import { refitJointly } from "./joint.js";
import { areWild } from "./priors.js";
import type { Settings } from "./settings.js";
import type { PenaltyTrial } from "./types.js";

export interface Component extends Judged {
  penalty: number;
  losses: number[];
  converged: boolean;
  aic: number;
  deviance: number;
  trials: PenaltyTrial[];
}

/** For each penalty, the best fit from the Legendre starts. */
async function fitPenalties(
  rounds: Rounds,
  space: Complement,
  penalties: number[],
  {
    index,
    subjects,
    starts,
    maxIterations,
  }: Settings & { index: number; subjects: number },
): Promise<Attempt[]> {
  const points = range(starts).map((k) => space.start(index + k));
  const groups = penalties.map((penalty) =>
    points.map((v) => attempt(space, penalty, v)),
  );
  await alternate(rounds, groups.flat(), {
    subjects,
    maxIterations,
    tolerance: 1e-6,
  });
  const best = groups.flatMap((group) =>
    group
      .filter(({ status }) => status !== "singular")
      .sort((a, b) => a.losses.at(-1)! - b.losses.at(-1)!)
      .slice(0, 1),
  );
  if (best.length > 0) return best;
  throw new InputError(
    `The points do not determine component ${index + 1}: part of the domain has too few. Give a penalty above 0, a smaller basis or a narrower domain.`,
  );
}

export async function fitComponents(
  run: Run,
  sample: Sample,
  settings: Settings,
): Promise<Component[]> {
  const { basis, design, values } = sample;
  const { count, penalties } = settings;
  const [subjects, points] = [sample.curves.length, values.length];
  const folds = penalties
    ? new Uint32Array(subjects)
    : foldsOf(sample, settings.folds);
  const found: Component[] = [];
  await run.quietly(async (progress) => {
    for (let index = 0; index < count; index++) {
      progress("fitting components", index, count);
      const residuals = found.at(-1)?.residuals ?? values;
      if (meanSquare(design, residuals) <= leastNoise(design, values)) {
        if (settings.isChosen) break;
        throw new InputError(
          `Nothing is left for component ${index + 1} to fit. Set components to ${index}.`,
        );
      }
      const rounds = new Rounds(run, design, basis.span, folds, [residuals]);
      const space = new Complement(
        basis,
        found.map((one) => one.coefficients),
      );
      const grid = penalties
        ? [penalties[Math.min(index, penalties.length - 1)]]
        : (settings.grid ?? defaultGrid(sample, residuals));
      const fits = await fitPenalties(rounds, space, grid, {
        ...settings,
        index,
        subjects,
      });
      const refits = penalties
        ? undefined
        : await leaveFoldsOut(rounds, fits, subjects, settings);
      const layers = fits.map((fit, k): Judged => {
        const alone = peel(sample, residuals, fit.coefficients);
        const layer = settings.joint
          ? refitJointly(sample, found, alone)
          : alone;
        const leftOut =
          refits &&
          leftOutComponent(sample, folds, refits[k], layer.coefficients);
        return { ...layer, leftOut };
      });
      const trials = [];
      for (const [k, layer] of layers.entries())
        trials.push({
          component: index + 1,
          penalty: fits[k].penalty,
          deviance: await devianceOf(run, sample, [...found, layer]),
          error: sum(refits?.[k].map((fit) => fit.leftOutLoss) ?? []),
          wild: areWild(layer.scores),
        });
      const best = bestTrial(trials, settings.criterion);
      const { penalty, losses, status } = fits[best];
      found.push({
        ...layers[best],
        penalty,
        losses,
        converged: status === "converged",
        // Equation (5).
        aic:
          points * (Math.log(layers[best].noiseVariance) + 1) +
          2 * subjects * (index + 1),
        deviance: trials[best].deviance,
        trials: refits
          ? trials.map((trial, k) => ({ ...trial, chosen: k === best }))
          : [],
      });
    }
    progress("fitting components", count, count);
  });
  return found;
}

export function chosenCount(
  found: Component[],
  { isChosen, criterion }: Settings,
): number {
  if (!isChosen) return found.length;
  const score = criterion === "paper" ? "aic" : "deviance";
  return 1 + indexOfLeast(found.map((one) => one[score]));
}
