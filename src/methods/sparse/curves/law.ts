/**
 * A Gaussian law of whole curves: coefficients c ~ N(m, C) in the basis, and y = B c + noise.
 * It owes nothing to the components, so it can say how far their fit is from a true curve.
 */
import {
  eigenOf,
  invertLower,
  lowerFactor,
  matrixOf,
  product,
  type Rows,
  times,
  transpose,
} from "../../../numerics/row-matrices.js";
import { mean, range, sum, variance } from "../../../numerics/summaries.js";
import type { Run } from "../../../runtime/run.js";
import type { Basis, Sample } from "./basis.js";
import { condense } from "./condense.js";
import { Conditioner } from "./conditioner.js";
import type { CurveLaw } from "./types.js";

/** More subjects than this hardly change a band. */
const MOST_SUBJECTS = 2000;
/** EM comes down from a wide law, and later steps only narrow what the data barely show. */
const STEPS = 50;

/** Variances that fall as the cube of a direction's rank in roughness. */
function smoothCovariance(basis: Basis, spread: number): Rows {
  const whiten = invertLower(lowerFactor(basis.gram(0))!);
  const { vectors } = eigenOf(
    product(whiten, basis.gram(2), transpose(whiten)),
  );
  // Equally rough directions share a rank: the constant and the line, or a pair of waves.
  const ranks = range(basis.size).map((k) =>
    basis.space.kind === "spline" ? Math.max(k + 1, 2) : 1 + k + (k % 2),
  );
  const roots = product(vectors.toReversed(), whiten).map((row, k) =>
    row.map((x) => x * Math.sqrt((spread * basis.span) / ranks[k] ** 3)),
  );
  return product(transpose(roots), roots);
}

/** By EM. One imagined curve with a smooth covariance keeps every direction open. */
export async function fitLaw(run: Run, sample: Sample): Promise<CurveLaw> {
  const { basis, curves, values } = sample;
  const { size, width } = basis;
  const byId = range(curves.length).sort((i, j) =>
    curves[i].id < curves[j].id ? -1 : 1,
  );
  const n = Math.min(curves.length, MOST_SUBJECTS);
  const chosen = range(n).map((k) => byId[Math.floor((k * byId.length) / n)]);
  const subjects = chosen.map((i) => condense(sample, i));
  const points = sum(chosen.map((i) => curves[i].t.length));
  const rows = sum(subjects.map(({ firsts }) => firsts.length));
  const leftOver = sum(subjects.map((one) => one.leftOver));
  const centre = mean(values);
  const spread = Math.max(variance(values), 1e-12 * centre ** 2);
  const imagined = smoothCovariance(basis, spread);
  let law: CurveLaw = {
    mean: range(size).map((k) =>
      k === 0 || basis.space.kind === "spline" ? centre : 0,
    ),
    covariance: imagined,
    noiseVariance: spread / 10,
  };
  for (let step = 0; step < STEPS; step++) {
    const { covariance: C, noiseVariance: noise } = law;
    const conditioner = new Conditioner(law, width);
    const [slope, bend] = [new Float64Array(size), new Float64Array(size ** 2)];
    let trace = 0;
    for (const subject of subjects) {
      conditioner.observe(subject);
      trace += conditioner.addGradients(slope, bend);
    }
    const centred = matrixOf(
      size,
      size,
      (k, l) =>
        bend[Math.max(k, l) * size + Math.min(k, l)] -
        (slope[k] * slope[l]) / n,
    );
    const [shift, change] = [times(C, slope), product(C, centred, C)];
    law = {
      mean: law.mean.map((m, k) => m + shift[k] / n),
      covariance: matrixOf(
        size,
        size,
        (k, l) =>
          C[k][l] + ((change[k][l] + change[l][k]) / 2 + imagined[k][l]) / n,
      ),
      noiseVariance: Math.max(
        (noise * (rows + noise * trace) + leftOver) / points,
        1e-8 * spread,
      ),
    };
    await run.breathe();
  }
  return law;
}
