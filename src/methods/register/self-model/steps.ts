/** The two Gauss-Newton steps of an iteration (Gervini and Gasser, 2004, 2.3). */
import shader from "../../../../shaders/register/self_model.wesl";
import { fitWarps } from "../../../kernels/register/warps.js";
import { cholesky, solveCholesky } from "../../../numerics/cholesky.js";
import {
  dot,
  mean,
  range,
  standardDeviation,
} from "../../../numerics/summaries.js";
import type { Run } from "../../../runtime/run.js";
import { type Fit, type Model, movedComponent, type Warped } from "./model.js";

/** The damped step in component l's y, pooled over the curves. */
function direction(
  model: Model,
  fit: Fit,
  warped: Warped[],
  l: number,
): Float64Array | undefined {
  const { t, weights, splines } = model;
  const c = fit.C[l];
  const free = range(fit.delimiters[l + 1]).slice(fit.delimiters[l] + 1);
  if (free.length === 0) return undefined;
  const [along, across, curvature] = range(3).map(() => t.map(() => 0));
  warped.forEach(({ pace, value, slope }, i) => {
    const s = fit.scores[i][l];
    for (let j = 0; j < t.length; j++) {
      const e = value[j] - fit.scales[i] * fit.mu[j];
      along[j] += weights[j] * pace[j] * e * slope[j] * s;
      across[j] += (weights[j] * e * e * s) / 2;
      curvature[j] += weights[j] * pace[j] * (slope[j] * s) ** 2;
    }
  });
  // d phi / d log c_k = c_k (B_k - c_k phi), and likewise for phi'.
  const [D, slopes] = [0, 1].map((derivative) => {
    const phi = model.component(c, derivative);
    return free.map((k) =>
      phi.map((x, j) => c[k] * (splines[derivative][k][j] - c[k] * x)),
    );
  });
  const normal = D.flatMap((a, m) => {
    const weighted = a.map((x, j) => x * curvature[j]);
    return D.map((b, n) => dot(weighted, b) * (m === n ? 1.001 : 1));
  });
  const lower = cholesky(normal, free.length);
  const step =
    lower &&
    solveCholesky(
      lower,
      D.map((a, m) => -dot(a, along) - dot(slopes[m], across)),
    );
  return step?.map((x) => Math.max(-2, Math.min(2, x)));
}

/** Each step is halved until the objective falls, or else dropped. */
export function improveComponents(model: Model, start: Fit): Fit {
  let fit = start;
  let warped = model.warped(fit);
  for (let l = 0; l < fit.C.length; l++) {
    const step = direction(model, fit, warped, l);
    for (let share = 1; step && share > 0.1; share /= 2) {
      const C = fit.C.with(
        l,
        movedComponent(
          fit.C[l],
          fit.delimiters[l],
          step.map((x) => x * share),
        ),
      );
      const scores = model.centred(C, fit.scores);
      const tried = model.warped({ C, scores });
      const objective = model.objective(tried, fit);
      if (!(objective < fit.objective)) continue;
      [fit, warped] = [{ ...fit, C, scores, objective }, tried];
      break;
    }
  }
  return fit;
}

/**
 * A box of scores within which w' keeps its floor. Where two components meet,
 * each may use half of the room that is left.
 */
function boxAround(
  { room }: Model,
  C: number[][],
  s: number[],
): { lower: number[]; upper: number[] } {
  const [lower, upper] = [s.map(() => -Infinity), s.map(() => Infinity)];
  for (let k = 0; k < room.length; k++) {
    let [left, sharers] = [room[k], 0];
    for (let l = 0; l < s.length; l++) {
      left += s[l] * (C[l][k + 1] - C[l][k]);
      sharers += +(C[l][k + 1] !== C[l][k]);
    }
    for (let l = 0; l < s.length; l++) {
      const rise = C[l][k + 1] - C[l][k];
      const limit = s[l] - Math.max(left, 0) / sharers / rise;
      if (rise > 0) lower[l] = Math.max(lower[l], limit);
      if (rise < 0) upper[l] = Math.min(upper[l], limit);
    }
  }
  return { lower, upper };
}

/** Every curve of every fit in one batch: shaders/register/self_model.wesl. */
export async function improveScores(
  run: Run,
  model: Model,
  fits: Fit[],
): Promise<Fit[]> {
  const { t, curves, weights } = model;
  // Centred and scaled, values and their squares keep their digits in f32.
  const unit = mean(curves.map(standardDeviation));
  const levels = curves.map(mean);
  const reduced = (y: number, i: number): number => (y - levels[i]) / unit;
  const values = curves.map((x, i) => x.map((y) => reduced(y, i)));
  const problems = fits.flatMap(({ C, scores, scales, mu }) => {
    const columns = [
      t,
      ...[0, 1].flatMap((derivative) =>
        C.map((c) => model.component(c, derivative)),
      ),
    ];
    return values.map((x, i) => ({
      columns,
      response: mu.map((m) => reduced(scales[i] * m, i)),
      weights,
      tables: [t, x],
      start: scores[i],
      ...boxAround(model, C, scores[i]),
    }));
  });
  const size = fits[0].C.length;
  const program = { shader, constants: { POINTS: `${t.length}u` } };
  const minima = await fitWarps(
    run,
    {
      program,
      size,
      maxIterations: 6,
      firstDamping: 0.05,
      rowCost: 60 + size * size,
    },
    problems,
  );
  return fits.map((fit, f) => {
    const scores = curves.map(
      (_, i) => minima[f * curves.length + i].parameters,
    );
    return { ...fit, scores: model.centred(fit.C, scores) };
  });
}
