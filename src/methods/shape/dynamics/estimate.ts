/** Maximum likelihood, from the simplest covariance up to the one asked for. */
import { InputError } from "../../../data/errors.js";
import type { Rows } from "../../../numerics/row-matrices.js";
import { range } from "../../../numerics/summaries.js";
import type { Run } from "../../../runtime/run.js";
import {
  cyclicCovariance,
  smoothed,
  temporalCount,
  trendDesign,
} from "./covariances.js";
import { maximise } from "./em.js";
import { type Expectation, expectations, type Trial } from "./likelihood.js";
import { type Estimate, polish, trialOf } from "./polish.js";
import { multiplied, type Series } from "./series.js";
import { tangentFit } from "./tangent.js";
import type { Structure } from "./types.js";
import { whiten } from "./whiten.js";

const WARM_UP_STEPS = 10;

async function warmUp(
  run: Run,
  starts: Trial[],
  design: Rows,
): Promise<Trial[]> {
  let trials = starts;
  for (let step = 0; step < WARM_UP_STEPS; step++) {
    const now = trials;
    const found = await run.quietly(() =>
      expectations(run, now, run.precision),
    );
    trials = now.map((trial, i) =>
      maximise(trial, found[i], design, "isotropic"),
    );
  }
  return trials;
}

/**
 * EM on a complex or general Sigma_S, in turn with quasi-Newton steps on the rest. Under the
 * recursion an EM step is approximate, so it is taken only if the likelihood rises.
 */
async function freeSpatial(
  run: Run,
  series: Series,
  structure: Structure,
  start: Estimate,
  maxIterations: number,
): Promise<Estimate> {
  const design = trendDesign(structure.trend, series.times);
  const expect = async (trial: Trial): Promise<Expectation> =>
    (await run.quietly(() => expectations(run, [trial], run.finePrecision)))[0];
  let [best, iterations] = [start, 0];
  while (iterations < maxIterations) {
    let trial = trialOf(structure, best);
    let found = await expect(trial);
    const before = iterations;
    for (; iterations < maxIterations; iterations++) {
      const next = maximise(trial, found, design, structure.spatial);
      const there = await expect(next);
      if (!(there.logLik > found.logLik + 1e-8)) break;
      [trial, found] = [next, there];
      run.progress("EM", iterations + 1, maxIterations);
    }
    if (iterations === before) break;
    best = await polish(run, series, structure, [
      { ...best, data: trial.data, mean: trial.mean },
    ]);
  }
  if (iterations === maxIterations)
    run.warn(
      `A ${structure.spatial} Sigma_S has nearly flat directions, so EM was stopped after ${maxIterations} steps. More steps may raise the log-likelihood a little.`,
    );
  return { ...best, iterations };
}

export interface Effort {
  starts: number;
  maxIterations: number;
}

export async function estimate(
  run: Run,
  series: Series,
  structure: Structure,
  effort: Effort,
): Promise<Estimate> {
  const { spatial, trend } = structure;
  const count = series.times.length;
  const design = trendDesign(trend, series.times);
  const data = whiten(series.frames, cyclicCovariance(series.order));
  const { mean } = tangentFit(data, design);
  // The data say little about a rotation of the mean over time, so the starts differ in that.
  const starts = range(trend === 0 || trend === "free" ? 1 : effort.starts).map(
    (s) => {
      const angle = (t: number): number =>
        ((-1) ** s * 0.3 * Math.ceil(s / 2) * t) / count;
      return {
        data,
        mean: smoothed(
          mean.map((z, t) =>
            multiplied(z, Math.cos(angle(t)), Math.sin(angle(t))),
          ),
          design,
        ),
      };
    },
  );
  const independent: Structure = {
    ...structure,
    temporal: "independent",
    order: 0,
    likelihood: "recursive",
  };
  const blank = {
    temporal: [],
    cyclic: spatial === "cyclic" ? [0.3] : [],
    logLik: NaN,
    converged: false,
    iterations: 0,
  };
  const warmed = await warmUp(run, starts, design);
  let best = await polish(
    run,
    series,
    independent,
    warmed.map((trial) => ({ ...blank, ...trial })),
  );

  const isFree = spatial === "complex" || spatial === "general";
  if (isFree && structure.likelihood !== "exact")
    best = await freeSpatial(
      run,
      series,
      independent,
      best,
      effort.maxIterations,
    );
  if (structure.temporal !== "independent") {
    // Turned to agree, the means of independent frames start the correlated fit.
    const aligned =
      trend === "free" && spatial === "isotropic" ? mean : best.mean;
    best = await polish(run, series, structure, [
      {
        ...best,
        mean: aligned,
        temporal: Array(temporalCount(structure, count)).fill(0),
      },
    ]);
    if (isFree)
      best = await freeSpatial(
        run,
        series,
        structure,
        best,
        effort.maxIterations,
      );
  }
  if (!Number.isFinite(best.logLik))
    throw new InputError(
      'The likelihood is out of range. Use precision "auto", or a simpler covariance.',
    );
  return best;
}
