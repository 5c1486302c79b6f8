/** Centred draws of the registration sampler, as summaries and bands. */
import type { Curve } from "../../../data/curves.js";
import type { Schedule } from "../../../kernels/mcmc/chains.js";
import { interpolateCubic } from "../../../numerics/cubic-spline.js";
import { interpolate } from "../../../numerics/interpolation.js";
import {
  mean,
  quantileOfSorted,
  range,
  sorted,
  standardDeviation,
} from "../../../numerics/summaries.js";
import type { Run } from "../../../runtime/run.js";
import { describeDraws, type Draws } from "../../mcmc/summary.js";
import { stretch } from "../curves.js";
import { type Avb, centringTimes } from "./avb.js";
import { sample } from "./sampler.js";
import type { Band, VariationalPosterior } from "./types.js";

/** Pointwise, from the draws at each point. */
export function bandOf(columns: ArrayLike<number>[], level: number): Band {
  const ordered = columns.map(sorted);
  return {
    mean: ordered.map(mean),
    sd: ordered.map((draws) => standardDeviation(draws) || 0),
    low: ordered.map((draws) => quantileOfSorted(draws, (1 - level) / 2)),
    high: ordered.map((draws) => quantileOfSorted(draws, (1 + level) / 2)),
  };
}

export async function samplePosterior(
  run: Run,
  fit: Avb,
  curves: Curve[],
  settings: Schedule & { level: number; moves: boolean; center: boolean },
): Promise<VariationalPosterior> {
  const { unit, warper } = fit;
  const { points, grid } = warper;
  const N = curves.length;
  const chains = await sample(run, fit, settings, settings.moves);
  const firstWarp = 7 + points + 2 * N;
  const warpColumns =
    chains[0].length > firstWarp
      ? range(N).map((i) => firstWarp + 2 * points * i)
      : [];

  // Every draw is centred, in place.
  for (const columns of settings.center && warpColumns.length > 0
    ? chains
    : []) {
    for (let d = 0; d < settings.draws; d++) {
      const read = (first: number): number[] =>
        grid.map((j) => columns[first + j][d]);
      const write = (first: number, values: ArrayLike<number>): void =>
        grid.forEach((j) => (columns[first + j][d] = values[j]));
      const warps = warpColumns.map(read);
      const times = centringTimes(warps, grid);
      warpColumns.forEach((first, i) =>
        write(first, interpolate(grid, warps[i], times)),
      );
      for (const first of [7, ...warpColumns.map((at) => at + points)])
        write(first, interpolateCubic(grid, read(first), times));
    }
    await run.breathe();
  }
  const band = (first: number, factor: number): Band => {
    const pooled = grid.map((j) => {
      const all = new Float64Array(chains.length * settings.draws);
      chains.forEach((columns, c) =>
        all.set(columns[first + j], c * settings.draws),
      );
      return all.map((x) => x * factor);
    });
    return bandOf(pooled, settings.level);
  };
  const draws: Draws = {};
  const name = (
    label: string,
    column: number,
    map: (x: number) => number,
  ): void => {
    draws[label] = chains.map((columns) => columns[column].map(map));
  };
  ["eta", "lambda", "tau0", "tau1"].forEach((label, k) =>
    name(label, k, (x) => (k < 3 ? x / unit ** 2 : x)),
  );
  if (fit.noise) name("noiseVariance", 6, (tau) => unit ** 2 / tau);
  range(N).forEach((i) =>
    name(`z0[${i + 1}]`, 7 + points + i, (x) => x * unit),
  );
  range(N).forEach((i) => name(`z1[${i + 1}]`, 7 + points + N + i, (x) => x));
  return {
    parameters: describeDraws(run, draws, { level: settings.level }),
    draws,
    target: band(7, unit),
    warps: warpColumns.map((first, i) => {
      const { t } = curves[i];
      const { mean, sd, low, high } = band(first, 1);
      const clock = (h: number[]): number[] => stretch(h, grid, t);
      return {
        mean: clock(mean),
        sd: sd.map((x) => (x * (t.at(-1)! - t[0])) / (points - 1)),
        low: clock(low),
        high: clock(high),
      };
    }),
    registered: warpColumns.map((first) => band(first + points, unit)),
  };
}
