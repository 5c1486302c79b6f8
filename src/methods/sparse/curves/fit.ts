/** Sparse orthonormal approximation of curves (Nie, Yang, Wang and Cao, 2022). */
import type { CurveInput } from "../../../data/curves.js";
import { listSome } from "../../../data/errors.js";
import { Run } from "../../../runtime/run.js";
import { Basis, sampleOf } from "./basis.js";
import { chosenCount, type Component, fitComponents } from "./components.js";
import { scoresOf } from "./joint.js";
import { lastVisitError } from "./last-visit.js";
import { fitLaw } from "./law.js";
import { modelOf } from "./model.js";
import { predictSample } from "./predict.js";
import { areWild } from "./priors.js";
import {
  requestOf,
  type Settings,
  settingsOf,
  spaceFor,
  usableCurves,
} from "./settings.js";
import type { SparseCurveFit, SparseCurveOptions } from "./types.js";

function warnAbout(run: Run, kept: Component[], settings: Settings): void {
  const { prior, maxIterations, isChosen, count } = settings;
  const isGuarded = prior !== "normal" && prior !== "gamma";
  scoresOf(kept).forEach((scores, m) => {
    if (!kept[m].converged)
      run.warn(
        `Component ${m + 1} did not converge in ${maxIterations} rounds. Raise its penalty or maxIterations.`,
      );
    if (areWild(scores))
      run.warn(
        `Component ${m + 1} has wild scores, from outliers or subjects seen only where it is near 0. ${isGuarded ? "Its prior discounts them; a larger penalty may help." : "Use the robust or kernel prior, or a larger penalty."}`,
      );
  });
  if (isChosen && count > 1 && kept.length === count)
    run.warn(
      `The best number of components is ${count}, the most tried. Try a larger maxComponents.`,
    );
}

/** Orthonormal components of the uncentred curves, and each subject's curve with its band. */
export async function fitSparseCurves(
  curves: readonly CurveInput[],
  options: SparseCurveOptions = {},
): Promise<SparseCurveFit> {
  const run = new Run(options);
  const all = usableCurves(run, curves);
  const seen = all.filter(({ t }) => t.length > 0);
  const empty = all.filter(({ t }) => t.length === 0).map(({ id }) => id);
  if (empty.length > 0)
    run.warn(`Left out subjects with no points: ${listSome(empty)}.`);
  const space = spaceFor(run, seen, options);
  const settings = settingsOf(options, space.size, seen.length);
  const request = requestOf(options, space);
  const sample = sampleOf(seen, new Basis(space));

  const lastVisit = options.holdout
    ? await lastVisitError(run, sample, settings, request.draws)
    : null;
  if (lastVisit && lastVisit.error > lastVisit.carriedForward)
    run.warn(
      "Carrying the visit before forward predicts last visits better than this fit. To forecast, try larger penalties or another number of components.",
    );
  const found = await fitComponents(run, sample, settings);
  const kept = found.slice(0, chosenCount(found, settings));
  warnAbout(run, kept, settings);
  const model = {
    ...modelOf(space, kept, settings.prior),
    law: await fitLaw(run, sample),
  };
  const scores = scoresOf(kept);
  const refit = options.refit
    ? { ...settings, penalties: kept.map(({ penalty }) => penalty) }
    : undefined;
  const shapes = sample.basis.curves(model.coefficients, request.times);
  return run.finish({
    ...(await predictSample(run, sample, model, request, refit)),
    components: kept.map(({ penalty, losses, converged }, m) => ({
      values: shapes[m],
      penalty,
      scores: scores[m],
      losses,
      iterations: losses.length,
      converged,
    })),
    selection: found.map(({ penalty, noiseVariance, aic, deviance }, m) => ({
      components: m + 1,
      penalty,
      noiseVariance,
      aic,
      deviance,
      chosen: m + 1 === kept.length,
    })),
    crossValidation: found.flatMap(({ trials }) => trials),
    folds: settings.penalties ? null : settings.folds,
    lastVisit,
  });
}
