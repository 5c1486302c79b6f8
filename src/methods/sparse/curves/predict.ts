/** Curves with bands at any times, for the training subjects or new ones. */
import type { CurveInput } from "../../../data/curves.js";
import { counted, InputError, listSome } from "../../../data/errors.js";
import { quadraticForm } from "../../../numerics/cholesky.js";
import { normalQuantile } from "../../../numerics/distributions.js";
import {
  columnMeans,
  times,
  transpose,
} from "../../../numerics/row-matrices.js";
import { sum } from "../../../numerics/summaries.js";
import { type Result, Run } from "../../../runtime/run.js";
import { Basis, type Sample, sampleOf } from "./basis.js";
import { addBootstrap, type Refit } from "./bootstrap.js";
import { condense } from "./condense.js";
import { Conditioner } from "./conditioner.js";
import { checkModel } from "./model.js";
import { posteriors } from "./posterior.js";
import { type Request, requestOf, usableCurves } from "./settings.js";
import type {
  PredictedCurve,
  SparseCurveModel,
  SparseCurvePrediction,
  SparseCurvePredictionOptions,
} from "./types.js";

/** Of the root mean squared error under the law, over that of its own mean. */
const MOST_EXCESS = 1.5;

export async function predictSample(
  run: Run,
  sample: Sample,
  model: SparseCurveModel,
  request: Request,
  refit?: Refit,
): Promise<Omit<SparseCurvePrediction, keyof Result>> {
  const { level, replicates } = request;
  const reading = { model, values: sample.values, replicate: 0 };
  const posterior = await posteriors(run, sample, [reading], request.draws);
  const psi = transpose(sample.basis.curves(model.coefficients, request.times));
  const z = normalQuantile((1 + level) / 2);
  const law = request.band === "full" ? model.law : undefined;
  const conditioner = law && new Conditioner(law, sample.basis.width);
  const places = sample.basis.design([request.times]);
  const isByLaw = request.predictor === "law";
  if (isByLaw && (!law || replicates > 0))
    throw new InputError(
      "The predictor law needs the full band and a model that has a law, and takes no bootstrap.",
    );
  let [ownError, leastError] = [0, 0];
  if (!law)
    run.warn(
      "Plug-in bands take the components and the noise variance as true, and cover less than their level.",
    );
  const subjects = sample.curves.map(({ id, t, value }, i): PredictedCurve => {
    const { mean, covariance, ess } = posterior(0, i);
    conditioner?.observe(condense(sample, i));
    const truth = conditioner?.moments(places);
    const fitted = isByLaw ? truth!.means : times(psi, mean);
    const squares = truth
      ? truth.variances.map((x, k) => x + (truth.means[k] - fitted[k]) ** 2)
      : psi.map((row) => Math.max(0, quadraticForm(covariance, row)));
    const half = squares.map((squared) => z * Math.sqrt(squared));
    ownError += sum(squares);
    leastError += sum(truth?.variances ?? squares);
    return {
      id,
      t: Array.from(t),
      value: Array.from(value),
      scores: mean,
      scoreSd: mean.map((_, m) =>
        Math.sqrt(Math.max(0, covariance[m * (mean.length + 1)])),
      ),
      ess,
      fitted,
      low: fitted.map((y, k) => y - half[k]),
      high: fitted.map((y, k) => y + half[k]),
    };
  });
  const excess = Math.sqrt(ownError / leastError);
  if (excess > MOST_EXCESS)
    run.warn(
      `The components' curves seem ${excess.toFixed(1)} times as far from the truth as they need be, as with heavy noise or too few components. Try the predictor law.`,
    );
  const slow = subjects.filter(({ ess }) => ess !== null && !(ess >= 100));
  if (slow.length > 0)
    run.warn(
      `The effective sample size is under 100 for ${counted(slow.length, "subject")} (${listSome(slow.map(({ id }) => id))}). Raise draws.`,
    );
  if (replicates > 0)
    await addBootstrap(run, sample, model, subjects, request, refit);
  return {
    model,
    noiseVariance: model.noiseVariance,
    at: request.times,
    level,
    band: law ? "full" : "plug-in",
    predictor: request.predictor,
    mean: columnMeans(subjects.map(({ fitted }) => fitted)),
    subjects,
    bootstrap:
      replicates > 0 ? { replicates, refit: refit !== undefined } : null,
  };
}

/** From a fit or its model, fresh or parsed from JSON. A subject with no points gets the prior. */
export async function predictSparseCurves(
  fit: SparseCurveModel | { model: SparseCurveModel },
  curves: readonly CurveInput[],
  options: SparseCurvePredictionOptions = {},
): Promise<SparseCurvePrediction> {
  const run = new Run(options);
  const model = checkModel(fit);
  const request = requestOf(options, model.basis);
  const sample = sampleOf(usableCurves(run, curves), new Basis(model.basis));
  return run.finish(await predictSample(run, sample, model, request));
}
