/** Adapted variational Bayes (Earls and Hooker, 2017, 3.2). Time is in grid steps. */
import type { Curve } from "../../../data/curves.js";
import { checkInteger, checkNumber } from "../../../data/options.js";
import { pointwiseMean } from "../../../data/registration.js";
import { interpolate } from "../../../numerics/interpolation.js";
import type { Run } from "../../../runtime/run.js";
import { begin, positive } from "./start.js";
import type { AvbOptions } from "./types.js";
import {
  type Amplitudes,
  partOf,
  updateAmplitudes,
  updateSmooth,
} from "./updates.js";
import type { Warper, WarpTask } from "./warper.js";

export interface Avb extends Amplitudes {
  warper: Warper;
  /** Values are divided by this. */
  unit: number;
  observed: number[][];
  /** The observed curves, or their smooth estimates. */
  curves: number[][];
  gammaW: number[];
  modes: number[][];
  /** eta_X, lambda_X, tau_Y. */
  noise?: number[];
  trace: number[];
  converged: boolean;
}

const STAGE = 10;

export function tasksOf(
  { warper, curves, targetHat, shifts, scales, modes }: Avb,
  gammaW: number[],
): WarpTask[] {
  const f = warper.penalties.fromHat(targetHat);
  return curves.map((curve, i) => ({
    curve,
    target: f.map((x) => shifts[i] + scales[i] * x),
    gammaW: gammaW[i],
    modes: modes[i],
  }));
}

/** hbar^-1 on the grid: warps read at these times average to the identity (A.3). */
export function centringTimes(warps: number[][], grid: number[]): Float64Array {
  return interpolate(pointwiseMean(warps), grid, grid);
}

/** Everything but the warps, given the warps. Returns the bound. */
function updateGivenWarps(fit: Avb, gammaW: number[]): number {
  const { warper } = fit;
  const { grid, penalties } = warper;
  let roughness = 0;
  const warps = fit.modes.map((modes, i) => {
    const logPaces = warper.logPaces(modes);
    roughness += warper.roughness(modes, gammaW[i], logPaces);
    return warper.warp(modes, logPaces);
  });
  const hats = fit.curves.map((curve, i) =>
    penalties.toHat(warper.read(curve, warps[i])),
  );
  const A = penalties.values.map(
    (k, j) =>
      k /
      (1 / warper.weights.gammaR + (fit.noise ? 1 / fit.noise[partOf(j)] : 0)),
  );
  const { bound, ...amplitudes } = updateAmplitudes(penalties, A, hats, fit);
  Object.assign(fit, amplitudes);
  if (fit.noise) {
    const f = penalties.fromHat(fit.targetHat);
    const unwarped = warps.map((h) =>
      warper.read(f, interpolate(h, grid, grid)),
    );
    Object.assign(
      fit,
      updateSmooth(penalties, fit.observed, unwarped, fit, fit.noise),
    );
  }
  return bound - roughness / 2;
}

/** Returns whether some curve had all its steps refused. */
async function stepWarps(
  run: Run,
  fit: Avb,
  gammaW: number[],
  isFar: boolean,
): Promise<boolean> {
  // Near the optimum one Gauss-Newton step a sweep keeps up with the target.
  const tasks = tasksOf(fit, gammaW);
  const minima = await (isFar
    ? fit.warper.step(run, tasks, 12, 1e-4)
    : fit.warper.step(run, tasks, 2));
  fit.modes = minima.map(({ status, parameters }, i) =>
    status === "bad-start" ? tasks[i].modes : parameters,
  );
  return minima.some(
    ({ status, parameters }, i) =>
      status !== "converged" &&
      parameters.every(
        (x, m) => Math.fround(x) === Math.fround(tasks[i].modes[m]),
      ),
  );
}

/**
 * The target and the warps hold each other in place, so plain sweeps creep along
 * their common drift. A sweep starts ahead of the last, by Nesterov's momentum.
 */
function ahead(now: Avb, before: Avb, streak: number): Avb {
  const share = streak / (streak + 3);
  const on = (x: number[], old: number[]): number[] =>
    x.map((y, k) => y + share * (y - old[k]));
  return {
    ...now,
    modes: now.modes.map((modes, i) => on(modes, before.modes[i])),
    targetHat: on(now.targetHat, before.targetHat),
    shifts: on(now.shifts, before.shifts),
    scales: on(now.scales, before.scales),
  };
}

export const checkSweeps = (given?: number): number =>
  checkInteger("maxIterations", given ?? 500, { min: 1 });

export async function sweepFromStart(
  run: Run,
  curves: Curve[],
  options: AvbOptions,
  isRough = false,
): Promise<Avb> {
  let fit = begin(curves, options, isRough);
  const { trace } = fit;
  const maxIterations = checkSweeps(options.maxIterations);
  const tolerance = checkNumber("tolerance", options.tolerance ?? 1e-6, {
    min: 0,
  });
  const moves = options.warp !== false;
  const stages = options.schedule?.map((stiff) =>
    fit.gammaW.map((own) => Math.max(own, positive("schedule", stiff))),
  ) ?? [fit.gammaW.map((own) => 10 * own)];
  // Noisy curves are smoothed for a while before they are warped.
  const delay = fit.noise ? STAGE : 0;
  const settled = delay + STAGE * stages.length;
  let [before, streak, stuck] = [fit, 0, false];

  while (trace.length < maxIterations && !fit.converged) {
    const sweep = trace.length;
    run.progress("registering", sweep, maxIterations);
    const gammaW =
      stages[Math.floor(Math.max(0, sweep - delay) / STAGE)] ?? fit.gammaW;
    const next = ahead(fit, before, streak);
    if (moves && sweep >= delay)
      stuck = await stepWarps(
        run,
        next,
        gammaW,
        stuck || sweep - delay < STAGE,
      );
    else await run.breathe();
    const bound = updateGivenWarps(next, gammaW);
    // Momentum that lowers the bound is dropped, and the sweep is done again.
    if (streak > 0 && !(bound >= trace[sweep - 1])) {
      streak = 0;
      continue;
    }
    [before, fit] = [fit, next];
    // The noisy model's bound is not monotone, so it cannot judge momentum.
    if (moves && !fit.noise && sweep > settled) streak++;
    trace.push(bound);
    fit.converged =
      sweep > settled &&
      Math.abs(bound - trace[sweep - 1]) <= tolerance * Math.abs(bound);
  }
  run.progress("registering", maxIterations, maxIterations);
  return fit;
}

/** The warps, the curves under them, and the times at which the target is then read. */
export function alignedBy(
  { warper, modes, curves }: Avb,
  center = true,
): { warps: number[][]; registered: number[][]; times: ArrayLike<number> } {
  const { grid } = warper;
  const raw = modes.map((own) => warper.warp(own));
  const times = center ? centringTimes(raw, grid) : grid;
  const warps = raw.map((h) => Array.from(interpolate(grid, h, times)));
  return {
    warps,
    times,
    registered: curves.map((curve, i) => warper.read(curve, warps[i])),
  };
}
