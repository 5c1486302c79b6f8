/** Best linear prediction under the 4D smoother's covariance, as a baseline. */
import type { Gridded, Shape } from "../../../kernels/surfaces/pool.js";
import { cholesky, solveCholesky } from "../../../numerics/cholesky.js";
import { dot, mean } from "../../../numerics/summaries.js";
import type { Run } from "../../../runtime/run.js";
import type { Estimate } from "./estimate.js";
import { middle } from "./factors.js";
import { rootOf, squareOf } from "./model.js";
import { fullCovariance } from "./smoother-4d.js";

/** It takes the separable fit's mean and variance surface, so only the covariance differs. */
export async function fullPredictor(
  run: Run,
  shape: Shape,
  training: Gridded[],
  fit: Estimate,
  bandwidths: number[],
): Promise<(seen: Gridded) => (node: number) => number> {
  const [centre, variance] = [fit.mean.flat(), fit.variance.flat()];
  const raw = await fullCovariance(run, shape, training, centre, bandwidths);
  const inner = middle(fit.mean).flatMap((i) =>
    middle(fit.mean[0]).map((j) => i * shape[1] + j),
  );
  const noise = Math.max(
    mean(inner.map((p) => variance[p] - raw[p][p])),
    fit.noiseVariance / 2,
  );
  const covariance = squareOf(rootOf(raw));
  return ({ nodes, values }) => {
    const lower = cholesky(
      nodes.flatMap((p) =>
        nodes.map((q) => covariance[p][q] + (p === q ? noise : 0)),
      ),
      nodes.length,
    )!;
    const weights = solveCholesky(
      lower,
      nodes.map((p, m) => values[m] - centre[p]),
    );
    return (node) =>
      centre[node] +
      dot(
        nodes.map((q) => covariance[node][q]),
        weights,
      );
  };
}
