/** The authors' variant: after each component, all scores so far are fitted again together. */
import { cholesky, solveCholesky } from "../../../numerics/cholesky.js";
import { dot } from "../../../numerics/summaries.js";
import { type Layer, leastNoise, meanSquare } from "./alternate.js";
import { type Sample, valuesOn } from "./basis.js";

/** Each component's least-squares scores, in the fit that ends with the last of these. */
export function scoresOf(layers: Layer[]): number[][] {
  return layers.at(-1)!.jointScores ?? layers.map(({ scores }) => scores);
}

/** A subject with no more points than components keeps the scores that it has. */
export function refitJointly(
  { design, values }: Sample,
  earlier: Layer[],
  last: Layer,
): Layer {
  if (earlier.length === 0) return last;
  const jointScores = [...scoresOf(earlier), last.scores].map((own) => [
    ...own,
  ]);
  const shapes = [...earlier, last].map(({ coefficients }) =>
    valuesOn(design, coefficients),
  );
  const residuals = last.residuals.slice();
  for (let i = 0; i < last.scores.length; i++) {
    const own = (all: Float64Array): Float64Array =>
      all.subarray(design.starts[i], design.starts[i + 1]);
    const [psi, rest] = [shapes.map(own), own(residuals)];
    if (rest.length <= psi.length) continue;
    const lower = cholesky(
      psi.flatMap((a) => psi.map((b) => dot(a, b))),
      psi.length,
    );
    if (!lower) continue;
    solveCholesky(
      lower,
      psi.map((a) => dot(a, rest)),
    ).forEach((change, m) => {
      jointScores[m][i] += change;
      psi[m].forEach((x, j) => (rest[j] -= change * x));
    });
  }
  const noiseVariance = Math.max(
    meanSquare(design, residuals),
    leastNoise(design, values),
  );
  return {
    ...last,
    scores: jointScores.at(-1)!,
    jointScores,
    residuals,
    noiseVariance,
  };
}
