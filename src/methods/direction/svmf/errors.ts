/** Errors of the scaled von Mises-Fisher fit: the parametric bootstrap, and the information. */
import {
  inverseOf,
  product,
  type Rows,
  transpose,
} from "../../../numerics/row-matrices.js";
import type { Run } from "../../../runtime/run.js";
import { tangentAxes } from "../frames.js";
import {
  interceptModel,
  type Model,
  modelAt,
  type Settings,
  thetaOf,
} from "./estimate.js";
import { informationAt } from "./maximise.js";
import { refit } from "./shared.js";

/** The same distribution after an orthogonal map of space. */
export function turned(model: Model, map: (x: number[]) => number[]): Model {
  const mean = map(model.mean);
  const change = product(
    tangentAxes(mean),
    transpose(tangentAxes(model.mean).map(map)),
  );
  return {
    mean,
    kappa: model.kappa,
    a1: model.a1,
    shape: product(change, model.shape, transpose(change)),
  };
}

export async function parametricRefits(
  run: Run,
  centred: Rows,
  fit: Model,
  settings: Settings,
  replicates: number,
): Promise<Model[]> {
  const found = await refit(run, interceptModel(centred, settings), {
    scheme: settings.singlePass ? "single-pass" : "simulated",
    replicates,
    theta: thetaOf(fit),
  });
  return found.map((theta) => modelAt(theta, fit.shape.length, fit.a1));
}

/** The mean's covariance on its tangent axes. The mean is orthogonal to kappa and V. */
export function meanCovariance(
  centred: Rows,
  fit: Model,
  settings: Settings,
): Rows | undefined {
  const model = interceptModel(centred, settings);
  // A stereographic coordinate moves the mean 1 + mu_1 times as far along its axis.
  return inverseOf(informationAt(model, thetaOf(fit), fit.shape.length))?.map(
    (row) => row.map((x) => x * (1 + fit.mean[0]) ** 2),
  );
}
