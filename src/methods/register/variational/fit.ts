/** Chooses where a variational fit starts, since local optima are common. */
import type { Curve } from "../../../data/curves.js";
import { evenGrid } from "../../../numerics/interpolation.js";
import { median } from "../../../numerics/summaries.js";
import type { Run } from "../../../runtime/run.js";
import { meanSpan, spreadOf, stretch } from "../curves.js";
import { alignedBy, type Avb, checkSweeps, sweepFromStart } from "./avb.js";
import { noiseShare, smoothedCoarsely } from "../rough.js";
import type { AvbOptions } from "./types.js";

/** The share of noise in the curvature from which curves count as rough. */
const ROUGH = 0.1;
const PILOT_SWEEPS = 60;

/** A scale far from the rest is the sign of a local optimum. */
export function outlying(scales: number[]): boolean[] {
  const centre = median(scales);
  const gaps = scales.map((z) => Math.abs(z - centre));
  const limit = Math.max(4 * 1.4826 * median(gaps), 0.3 * Math.abs(centre));
  return gaps.map((gap) => gap > limit);
}

/** The warps of a short fit to smoothed curves. */
async function pilotWarps(
  run: Run,
  curves: Curve[],
  { gammaW, lambdaW, warpDerivative, maxIterations }: AvbOptions,
): Promise<AvbOptions["startWarps"]> {
  const pilot = await sweepFromStart(run, smoothedCoarsely(curves), {
    gammaW,
    lambdaW,
    warpDerivative,
    // Smoothed curves bear a close fit, which escapes more local optima.
    gammaR: (3 / spreadOf(curves)) ** 2,
    maxIterations: Math.min(PILOT_SWEEPS, checkSweeps(maxIterations)),
  });
  const { grid } = pilot.warper;
  const from = evenGrid(...meanSpan(curves), grid.length);
  return Object.fromEntries(
    alignedBy(pilot).warps.map((h, i) => [
      curves[i].id,
      { from, to: stretch(h, grid, curves[i].t) },
    ]),
  );
}

export async function fitAvb(
  run: Run,
  curves: Curve[],
  options: AvbOptions,
): Promise<Avb> {
  const isRough = noiseShare(curves, 2) > ROUGH;
  const isFree =
    options.warp !== false && !options.startWarps && !options.schedule;
  const fromPilot = async (): Promise<Avb> => {
    const startWarps = await pilotWarps(run, curves, options);
    const started = { ...options, startWarps, schedule: [] };
    return sweepFromStart(run, curves, started, isRough);
  };
  let fit = await (isFree && isRough
    ? fromPilot()
    : sweepFromStart(run, curves, options, isRough));
  const isTrapped = fit.converged && outlying(fit.scales).includes(true);
  if (isFree && !isRough && isTrapped) {
    const other = await fromPilot();
    if (other.trace.at(-1)! > fit.trace.at(-1)!) fit = other;
  }
  if (!fit.converged)
    run.warn(
      `The bound was still changing after ${fit.trace.length} sweeps. Raise maxIterations.`,
    );
  return fit;
}
