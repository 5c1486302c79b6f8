/** Registers the seen part of a curve to the start of a template (Earls and Hooker, 5.1). */
import type { Curve } from "../../../data/curves.js";
import { interpolateCubic } from "../../../numerics/cubic-spline.js";
import { interpolate } from "../../../numerics/interpolation.js";
import { dot, sum } from "../../../numerics/summaries.js";
import type { Run } from "../../../runtime/run.js";
import { once, stretch } from "../curves.js";
import { onEvenGrid } from "./start.js";
import type { Warper } from "./warper.js";

export interface Piece {
  registered: number[];
  /** The logarithm of the clock time that each step of the template takes. */
  logSteps: number[];
  distance: number;
}

const ROUNDS = 12;

/** z0 + z1 f closest to the curve in the metric A. */
function fitted({ penalties }: Warper, f: number[], curve: number[]): number[] {
  const [fHat, hat] = [penalties.toHat(f), penalties.toHat(curve)];
  const Af = fHat.map((x, j) => (j ? x * penalties.values[j] : 0));
  const scale = dot(Af, hat) / dot(Af, fHat) || 0;
  const shift = (hat[0] - scale * fHat[0]) / Math.sqrt(f.length);
  return f.map((x) => shift + scale * x);
}

export interface PieceTask {
  seen: Pick<Curve, "t" | "value">;
  template: number[];
}

/** One fit for each task, whose template is cut to the warper's points. */
export async function registerPieces(
  run: Run,
  warper: Warper,
  wanted: PieceTask[],
  gammaW: number,
): Promise<Piece[]> {
  const { points, grid } = warper;
  const evenly = once((seen: PieceTask["seen"]) => onEvenGrid(seen, points));
  const curves = wanted.map(({ seen }) => evenly(seen));
  let modes = wanted.map(() => Array<number>(points - 2).fill(0));
  const registered = (k: number): number[] =>
    warper.read(curves[k], warper.warp(modes[k]));
  const target = (k: number): number[] =>
    fitted(warper, wanted[k].template.slice(0, points), registered(k));
  for (let round = 0; round < ROUNDS; round++) {
    const tasks = modes.map((own, k) => ({
      curve: curves[k],
      target: target(k),
      gammaW,
      modes: own,
    }));
    modes = (await warper.step(run, tasks, round < 3 ? 8 : 3, 1e-5)).map(
      ({ parameters }) => parameters,
    );
  }
  return modes.map((own, k) => {
    const { seen } = wanted[k];
    const logStep = Math.log((seen.t.at(-1)! - seen.t[0]) / (points - 1));
    const back = interpolate(
      warper.warp(own),
      grid,
      stretch(seen.t, seen.t, grid),
    );
    return {
      registered: registered(k),
      logSteps: warper.logPaces(own).map((w) => w + logStep),
      distance: sum(
        interpolateCubic(grid, target(k), back).map(
          (y, j) => (y - seen.value[j]) ** 2,
        ),
      ),
    };
  });
}
