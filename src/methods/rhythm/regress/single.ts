/** Bayesian cosinors and extended cosinors, each subject by itself (section 3.2.1). */
import { counted, listSome } from "../../../data/errors.js";
import { checkChoice, checkLevel, checkNumber } from "../../../data/options.js";
import { wrap } from "../../../numerics/angles.js";
import { pooled } from "../../../numerics/convergence.js";
import { Random, streamKey } from "../../../numerics/random.js";
import { range, sum } from "../../../numerics/summaries.js";
import { type Result, Run, type RunOptions } from "../../../runtime/run.js";
import { traceDensity } from "../../../trace/density/density.js";
import { bridge, type Evidence } from "../../mcmc/bridge.js";
import type { ChainOptions, TuningOptions } from "../../mcmc/options.js";
import {
  pointFrom,
  type PosteriorFit,
  type Start,
} from "../../mcmc/posterior.js";
import { samplePosteriors } from "../../mcmc/sample.js";
import type { ParameterSummary } from "../../mcmc/summary.js";
import type { Cleaning } from "../clean/types.js";
import type { Cohort } from "../cohort.js";
import type { RhythmStatus, Transform } from "../recording.js";
import { heldOutError, residualsFrom, spreadOver } from "./predict.js";
import { preprocessingFrom } from "./preprocess.js";
import {
  singleCurve,
  singleData,
  singleModel,
  singleStart,
} from "./single-model.js";
import { cosinorOf, PERIOD, readSubjects } from "./subjects.js";
import type { HeldOutError, PreprocessingOptions } from "./types.js";

export interface RhythmSamplingOptions
  extends RunOptions, ChainOptions, TuningOptions, PreprocessingOptions {
  /** Default "extended". */
  model?: "extended" | "cosinor";
  /** The sd of the half-normal priors of the two levels. Default 5. */
  priorScale?: number;
  /** Adds `evidence`, by bridge sampling. */
  marginalLikelihood?: boolean;
}

export interface SampledRhythm {
  id: string;
  status: RhythmStatus;
  /** An acrophase's interval may pass 0 or 24. */
  parameters: ParameterSummary[];
  divergences: number;
  evidence: Evidence | null;
  warnings: string[];
}

export interface SampledRhythms extends Result {
  cleaning: Cleaning;
  model: "extended" | "cosinor";
  transform: Transform;
  level: number;
  /** In the order of their ids, then those that could not be fitted. */
  subjects: SampledRhythm[];
  /** Summed over the fitted subjects. */
  evidence: Evidence | null;
  heldOut: HeldOutError | null;
}

/** Subjects whose draws are in memory at once. */
const BATCH = 256;

function drawsOf(
  { draws }: PosteriorFit,
  names: string[],
): Record<string, number>[] {
  const columns = names.map((name) => pooled(draws[name]));
  return range(columns[0].length).map((k) =>
    Object.fromEntries(names.map((name, j) => [name, columns[j][k]])),
  );
}

/** The lag from the linear cosinor's peak, as a clock hour. */
function onTheClock(lag: ParameterSummary, peak: number): ParameterSummary {
  const shift = wrap(peak + lag.mean, PERIOD) - lag.mean;
  const [mean, median, low, high] = [
    lag.mean,
    lag.median,
    lag.low,
    lag.high,
  ].map((x) => x + shift);
  return { ...lag, name: "acrophase", mean, median, low, high };
}

function total(subjects: SampledRhythm[]): Evidence | null {
  const each = subjects.flatMap(({ evidence }) => evidence ?? []);
  if (each.length === 0 || each.length < subjects.length) return null;
  return {
    logMarginalLikelihood: sum(each.map((one) => one.logMarginalLikelihood)),
    se: Math.sqrt(sum(each.map(({ se }) => se * se))),
  };
}

export async function sampleRhythms(
  cohort: Cohort,
  options: RhythmSamplingOptions = {},
): Promise<SampledRhythms> {
  const kind = checkChoice("model", options.model, ["extended", "cosinor"]);
  const isExtended = kind === "extended";
  const model = singleModel(
    isExtended,
    checkNumber("priorScale", options.priorScale ?? 5, { above: 0 }),
  );
  const [preprocessing, level] = [
    preprocessingFrom(options),
    checkLevel(options.level),
  ];
  // Real subjects have long, bent ridges, which need small steps and many draws.
  const { draws = 2000, targetAcceptance = 0.95 } = options;
  const tuned = { ...options, draws, targetAcceptance };
  const run = new Run(options);
  const { subjects, excluded, cleaning } = await readSubjects(
    run,
    cohort,
    preprocessing,
  );
  const rows: SampledRhythm[] = [];
  const residuals: Float64Array[] = [];
  for (let first = 0; first < subjects.length; first += BATCH) {
    const batch = subjects.slice(first, first + BATCH);
    const [cosinors, sets, ids] = [
      batch.map(cosinorOf),
      batch.map(singleData),
      batch.map(({ id }) => id),
    ];
    const start = (chain: number, i: number): Start =>
      singleStart(
        cosinors[i],
        isExtended,
        new Random(streamKey(run.seed, "rhythm start", ids[i]), chain),
      );
    const fits = await samplePosteriors(
      run,
      model,
      sets,
      { ...tuned, sampler: "nuts", start },
      ids,
    );
    for (const [i, fit] of fits.entries()) {
      const peak = cosinors[i].acrophase;
      const needsDraws =
        options.marginalLikelihood || preprocessing.holdout > 0;
      const draws =
        needsDraws && fit.status === "ok"
          ? drawsOf(fit, Object.keys(model.parameters))
          : [];
      let evidence: Evidence | undefined;
      if (options.marginalLikelihood && draws.length > 0) {
        const density = traceDensity(model, sets[i]);
        // In f32 a draw can round onto its bound.
        const points = draws.map((draw) =>
          pointFrom(
            density,
            Object.fromEntries(
              Object.entries(draw).map(([name, x]) => [name, x * (1 - 1e-12)]),
            ),
          ),
        );
        evidence = await bridge(
          run,
          density,
          density.pack(sets[i]),
          points,
          ids[i],
        );
        if (!evidence)
          fit.warnings.push("Bridge sampling failed. Raise draws.");
      }
      const curves = spreadOver(draws.length, 50).map((k) =>
        singleCurve(draws[k], peak),
      );
      if (curves.length > 0)
        residuals.push(residualsFrom(curves, batch[i].heldOut));
      rows.push({
        id: ids[i],
        status: fit.status,
        parameters: fit.parameters.map((each) =>
          each.name === "lag" ? onTheClock(each, peak) : each,
        ),
        divergences: fit.diagnostics.divergences,
        evidence: evidence ?? null,
        warnings: fit.warnings,
      });
    }
  }
  const doubtful = rows
    .filter(({ warnings }) => warnings.length > 0)
    .map(({ id }) => id);
  if (doubtful.length > 0)
    run.warn(
      `The chains of ${counted(doubtful.length, "subject")} diverged or have not settled: ${listSome(doubtful)}. Their own warnings say more.`,
    );
  const blank = {
    parameters: [],
    divergences: 0,
    evidence: null,
    warnings: [],
  };
  return run.finish({
    cleaning,
    model: kind,
    transform: preprocessing.transform,
    level,
    subjects: [
      ...rows,
      ...excluded.map((subject) => ({ ...subject, ...blank })),
    ],
    evidence: total(rows),
    heldOut: heldOutError(residuals),
  });
}
