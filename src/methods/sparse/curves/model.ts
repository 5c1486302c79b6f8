/** The part of a fit that is stored, and its check on the way back. */
import { InputError } from "../../../data/errors.js";
import { checkFormatVersion } from "../../../data/format-version.js";
import type { Layer } from "./alternate.js";
import { scoresOf } from "./joint.js";
import { fitPrior, type PriorChoice } from "./priors.js";
import { MOST_COMPONENTS } from "./settings.js";
import type { CurveSpace, ScorePrior, SparseCurveModel } from "./types.js";

const MODEL_VERSION = 1;

export function modelOf(
  basis: CurveSpace,
  layers: Layer[],
  prior: PriorChoice,
): SparseCurveModel {
  return {
    kind: "sparse curves",
    formatVersion: MODEL_VERSION,
    basis,
    coefficients: layers.map(({ coefficients }) => coefficients),
    priors: scoresOf(layers).map((scores) => fitPrior(scores, prior)),
    noiseVariance: layers.at(-1)!.noiseVariance,
  };
}

const areNumbers = (list: unknown): list is number[] =>
  Array.isArray(list) && list.length > 0 && list.every(Number.isFinite);

function isPrior(prior: ScorePrior): boolean {
  if (!areNumbers([prior?.centre, prior?.scale]) || prior.scale <= 0)
    return false;
  if (prior.kind === "gamma") return Math.abs(prior.skewness!) > 0;
  if (prior.kind === "kernel")
    return prior.bandwidth! > 0 && areNumbers(prior.points);
  return prior.kind === "normal" || prior.kind === "robust";
}

/** Takes a fit or its model, fresh or parsed from JSON. `source` names it in errors. */
export function checkModel(
  given: unknown,
  source = "The model",
): SparseCurveModel {
  const model = ((given as { model?: unknown })?.model ??
    given) as SparseCurveModel;
  checkFormatVersion(source, given);
  checkFormatVersion(source, model, MODEL_VERSION);
  if (model?.kind !== "sparse curves")
    throw new InputError(
      `${source} is not a fit of sparse curves. Save one as JSON, with --out fit.json.`,
    );
  const { basis, coefficients, priors, noiseVariance, law } = model;
  const isRow = (row: unknown): boolean =>
    areNumbers(row) && row.length === basis?.size;
  const fields = {
    basis:
      ["spline", "fourier"].includes(basis?.kind) &&
      basis.size >= (basis.kind === "spline" ? 4 : 3) &&
      areNumbers(basis.domain) &&
      basis.domain[0] < basis.domain[1],
    coefficients:
      Array.isArray(coefficients) &&
      coefficients.length > 0 &&
      coefficients.length <= MOST_COMPONENTS &&
      coefficients.every(isRow),
    priors:
      Array.isArray(priors) &&
      priors.length === coefficients?.length &&
      priors.every(isPrior),
    noiseVariance: Number.isFinite(noiseVariance) && noiseVariance > 0,
    law:
      law === undefined ||
      (isRow(law?.mean) &&
        law.noiseVariance > 0 &&
        Array.isArray(law.covariance) &&
        law.covariance.length === basis.size &&
        law.covariance.every(isRow)),
  };
  for (const [name, isWhole] of Object.entries(fields))
    if (!isWhole)
      throw new InputError(
        `${source} is damaged in its field ${name}. Fit and save it again.`,
      );
  return model;
}
