/**
 * Six starts for the extended cosinor: the cosinor's, four from a grid, and a
 * square wave. The first five race on coarse bins, and only those that end
 * distinct and near the lead go on to the full data.
 */
import type { Minimum } from "../../kernels/lsq/layout.js";
import { minimise } from "../../kernels/lsq/nonlinear.js";
import { COARSE_BINS, searchStarts } from "../../kernels/rhythm/starts.js";
import { unwrapNear } from "../../numerics/angles.js";
import type { Run } from "../../runtime/run.js";
import type { CosinorFit } from "./cosinor.js";
import { boundsFor, EXTENDED } from "./extended-model.js";
import { evenPhases, type Folded } from "./fold.js";
import { rebin } from "./rebin.js";
import { fitSquareWave } from "./square-wave.js";

const RACE_BINS = 96;
/** Steeper edges than this lie within one of the race's bins. */
const RACE_LOG_BETA = Math.log(128);
const RACE = { ...EXTENDED, tolerance: 1e-6, maxIterations: 30 };
/** A start goes on if its RSS is within this share of the leader's. */
const MARGIN = 0.02;
const SQUARE_LOG_BETA = Math.log(600);

/** The one start that other packages use. */
function cosinorStart({ coefficients: [mesor, c, s] }: CosinorFit): number[] {
  const amplitude = Math.hypot(c, s);
  return [mesor - amplitude, 2 * amplitude, 0, Math.log(2), Math.atan2(s, c)];
}

function isSameValley(
  [, , alpha, logBeta, peak]: number[],
  other: number[],
): boolean {
  return (
    Math.abs(alpha - other[2]) < 0.01 &&
    Math.abs(logBeta - other[3]) < 0.1 &&
    Math.abs(unwrapNear(peak, other[4]) - other[4]) < 0.01
  );
}

/** `between` is the sum of squares of the race's bin means. */
function survivors(
  day: Folded,
  race: Minimum[],
  between: number,
  gridStarts: number[][],
): number[][] {
  // In standardised units the total sum of squares is n.
  const leadingGain = between - race[0].loss;
  const margin = MARGIN * (day.n - leadingGain);
  const starts: number[][] = [];
  for (const { loss, parameters } of race) {
    const isNew = starts.every((start) => !isSameValley(start, parameters));
    if (isNew && loss <= race[0].loss + Math.abs(margin))
      starts.push(parameters);
  }
  const [minimum, amplitude] = gridStarts.at(-1)!;
  const bins = day.isBinned ? day : rebin(day, 1440);
  const wave = fitSquareWave(bins, day.n, minimum + amplitude / 2);
  if (wave && wave.gain >= leadingGain - margin) {
    starts.push([
      wave.low,
      wave.high - wave.low,
      Math.cos(wave.halfWidth),
      SQUARE_LOG_BETA,
      wave.peak,
    ]);
  }
  return starts;
}

export async function promisingStarts(
  run: Run,
  days: Folded[],
  cosinors: CosinorFit[],
  signed: boolean,
): Promise<number[][][]> {
  const bounds = days.map((day) => boundsFor(day, signed));
  const gridStarts = await searchStarts(
    run,
    days.map((day, i) => ({
      leastMinimum: bounds[i].lower[0],
      n: day.n,
      ...rebin(day, COARSE_BINS, 0.5),
    })),
  );
  const problems = days.map((day, i) => {
    const { count, mean } = rebin(day, RACE_BINS);
    let between = 0;
    for (let b = 0; b < RACE_BINS; b++) between += count[b] * mean[b] ** 2;
    return {
      columns: evenPhases(RACE_BINS).columns,
      response: mean,
      weights: count,
      starts: [cosinorStart(cosinors[i]), ...gridStarts[i]],
      lower: bounds[i].lower,
      upper: bounds[i].upper.with(3, RACE_LOG_BETA),
      between,
    };
  });
  const races = await minimise(run, RACE, problems);
  return days.map((day, i) => {
    const starts = survivors(day, races[i], problems[i].between, gridStarts[i]);
    // A short day is not worth a race: the coarse bins would only distort it.
    return day.mean.length > RACE_BINS
      ? starts
      : [...problems[i].starts, ...starts];
  });
}
