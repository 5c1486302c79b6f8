/** Errors of the scaled von Mises-Fisher fit: the parametric bootstrap, and the information. */
import { hessianOf, withDifferences } from "../../../numerics/bfgs.js";
import { Random, streamKey } from "../../../numerics/random.js";
import {
  inverseOf,
  normalised,
  product,
  type Rows,
  transpose,
} from "../../../numerics/row-matrices.js";
import { range, sum } from "../../../numerics/summaries.js";
import { Run } from "../../../runtime/run.js";
import { reflect, tangentAxes } from "../frames.js";
import { drawScaled, logDensities } from "./distribution.js";
import {
  type Estimate,
  estimateScaled,
  type Model,
  type Settings,
} from "./estimate.js";
import { link, MIDDLE, spreadAt } from "./likelihood.js";
import { refit, warnOfLost } from "./shared.js";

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
  const { a1, exponent } = settings;
  const inLink =
    fit.mean.length === 3 && turned(fit, (x) => reflect(MIDDLE, x));
  // On the sphere the joint fit is the regression on an intercept, which has a kernel.
  if (inLink && !settings.singlePass && inLink.mean.every((x) => x > 0.3)) {
    const { mean, shape, kappa } = inLink;
    const theta = [
      ...[1, 2].map((j) => 2 * Math.log(mean[j] / mean[0])),
      Math.log(shape[0][0] / shape[1][1]) / 2,
      Math.asinh(shape[0][1]),
      -Math.log(kappa),
    ];
    const ones = [centred.map(() => 1)];
    const found = await refit(
      run,
      { centred, columns: [ones, ones], kent: false, a1, exponent },
      { scheme: "simulated", replicates, theta },
    );
    return found.map(([eta1, eta2, ...spread]) => {
      const { kappa, g, ch, sh } = spreadAt(spread, 0);
      return turned(
        {
          mean: link(eta1, eta2),
          kappa,
          a1,
          shape: [
            [g * ch, sh],
            [sh, ch / g],
          ],
        },
        (x) => reflect(MIDDLE, x),
      );
    });
  }
  const found: Estimate[] = [];
  for (const b of range(replicates)) {
    const random = new Random(streamKey(run.seed, "sphere bootstrap"), b);
    found.push(
      estimateScaled(drawScaled(fit, centred.length, random), settings),
    );
    run.progress("resampling", b + 1, replicates);
    await run.breathe();
  }
  const kept = found.filter(({ converged }) => converged);
  warnOfLost(run, kept.length, replicates);
  return kept;
}

/** The mean's covariance on its tangent axes. The mean is orthogonal to kappa and V. */
export function meanCovariance(
  centred: Rows,
  fit: Model,
  exponent: number,
): Rows | undefined {
  const step = 1e-3 * Math.min(1, 1 / (fit.a1 * Math.sqrt(fit.kappa)));
  const loss = (x: number[]): number =>
    -sum(
      logDensities(
        centred,
        { ...fit, mean: reflect(fit.mean, normalised([1, ...x])) },
        exponent,
      ),
    );
  return inverseOf(
    hessianOf(
      withDifferences(loss, step),
      fit.shape.map(() => 0),
      step,
    ),
  );
}
