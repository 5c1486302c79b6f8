/** Gaussian-process registration and smoothing (Earls and Hooker, 2017). */
import type { CurveInput } from "../../../data/curves.js";
import { checkLevel } from "../../../data/options.js";
import { describeRegistration } from "../../../data/registration.js";
import { interpolateCubic } from "../../../numerics/cubic-spline.js";
import { normalQuantile } from "../../../numerics/distributions.js";
import { evenGrid, interpolate } from "../../../numerics/interpolation.js";
import { sum } from "../../../numerics/summaries.js";
import { Run } from "../../../runtime/run.js";
import { scheduleFrom } from "../../mcmc/options.js";
import {
  functionsFrom,
  listed,
  meanSpan,
  stretch,
  withoutConstant,
} from "../curves.js";
import { alignedBy, type Avb } from "./avb.js";
import { fitAvb, outlying } from "./fit.js";
import { samplePosterior } from "./posterior.js";
import { noiseShare } from "../rough.js";
import type {
  Band,
  VariationalOptions,
  VariationalRegistration,
} from "./types.js";

function targetBand(
  { warper, targetHat, targetVariances, unit }: Avb,
  times: ArrayLike<number>,
  level: number,
): Band {
  const { grid, penalties } = warper;
  const mean = interpolateCubic(grid, penalties.fromHat(targetHat), times).map(
    (f) => f * unit,
  );
  const variances = grid.map((j) =>
    sum(
      penalties.vectors.map((vector, k) => vector[j] ** 2 * targetVariances[k]),
    ),
  );
  const sd = Array.from(
    interpolate(grid, variances, times),
    (v) => Math.sqrt(v) * unit,
  );
  const z = normalQuantile((1 + level) / 2);
  return {
    mean,
    sd,
    low: mean.map((f, j) => f - z * sd[j]),
    high: mean.map((f, j) => f + z * sd[j]),
  };
}

function isEven(t: Float64Array, points: number): boolean {
  const grid = evenGrid(t[0], t.at(-1)!, points);
  const slack = (grid[1] - grid[0]) / 20;
  return (
    t.length === points && t.every((x, j) => Math.abs(x - grid[j]) < slack)
  );
}

/** Registers smooth or noisy curves by adapted variational Bayes, and then by MCMC. */
export async function registerVariational(
  inputs: readonly CurveInput[],
  options: VariationalOptions = {},
): Promise<VariationalRegistration> {
  const run = new Run(options);
  const level = checkLevel(options.level);
  const schedule = scheduleFrom(options, { warmup: 200, draws: 500 });
  const all = functionsFrom(run, inputs);
  const curves = withoutConstant(run, all);
  const fit = await fitAvb(run, curves, options);
  const { warper, unit } = fit;
  const center = options.center !== false;
  const { warps, registered, times } = alignedBy(fit, center);
  const grid = evenGrid(...meanSpan(curves), warper.points);
  const restored = (rows: number[][]): number[][] =>
    rows.map((row) => row.map((y) => y * unit));
  const smoothed = restored(fit.curves);
  const registration = describeRegistration({
    curves: curves.map((curve, i) => ({
      ...curve,
      t: Float64Array.from(stretch(grid, grid, curve.t)),
      value: Float64Array.from(smoothed[i]),
    })),
    grid,
    warps: warps.map((h, i) => ({
      from: grid,
      to: stretch(h, warper.grid, curves[i].t),
    })),
    registered: restored(registered),
  });

  const far = outlying(fit.scales);
  if (far.includes(true))
    run.warn(
      `The scale z1 is far from the rest for ${listed(registration.ids.filter((_, i) => far[i]))}. Check that they are registered, or try another schedule.`,
    );
  if (!options.noisy && noiseShare(curves, 2) > 0.5)
    run.warn(
      "The curves look noisy, and this model takes them as exact. Option noisy smooths them too.",
    );
  if (options.noisy && !curves.every(({ t }) => isEven(t, warper.points)))
    run.warn(
      `The curves were brought to ${warper.points} even times, so noiseVariance is that of the values there, and below that of the data.`,
    );
  if (!options.mcmc)
    run.warn(
      "Variational bands are too narrow, often by a factor of two or more. Use mcmc for credible bands.",
    );
  const place = new Map(curves.map(({ id }, i) => [id, i]));
  const [eta, lambda, tau0] = fit.precisions.map((x) => x / unit ** 2);
  return run.finish({
    ...registration,
    sls: registration.scores.sls,
    penalties: {
      gammaR: warper.weights.gammaR / unit ** 2,
      gammaW: fit.gammaW,
      lambdaW: warper.weights.lambdaW,
    },
    target: targetBand(fit, times, level),
    subjects: all.map(({ id }): VariationalRegistration["subjects"][number] => {
      const i = place.get(id);
      if (i === undefined)
        return { id, status: "constant", z0: null, z1: null };
      return {
        id,
        status: far[i] ? "outlying-scale" : "ok",
        z0: fit.shifts[i] * unit,
        z1: fit.scales[i],
      };
    }),
    precisions: { eta, lambda, tau0, tau1: fit.precisions[3] },
    bound: fit.trace.at(-1)!,
    trace: fit.trace,
    iterations: fit.trace.length,
    converged: fit.converged,
    noiseVariance: fit.noise ? unit ** 2 / fit.noise[2] : null,
    smoothed: fit.noise ? smoothed : null,
    posterior: options.mcmc
      ? await samplePosterior(run, fit, curves, {
          ...schedule,
          level,
          center,
          moves: options.warp !== false,
        })
      : null,
  });
}
