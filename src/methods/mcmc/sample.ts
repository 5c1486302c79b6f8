/** Draws from a log density written in TypeScript. */
import { counted, InputError, listSome } from "../../data/errors.js";
import { checkInteger, checkLevel } from "../../data/options.js";
import { runHamiltonian } from "../../kernels/mcmc/hamiltonian.js";
import { Random, streamKey } from "../../numerics/random.js";
import { groupRows } from "../../data/table.js";
import { type Result, Run, type RunOptions } from "../../runtime/run.js";
import {
  type DensityModel,
  shapeOf,
  traceDensity,
} from "../../trace/density/density.js";
import type { DataSet, DataValue } from "../../trace/density/graph.js";
import {
  type ChainOptions,
  scheduleFrom,
  tuningFrom,
  type TuningOptions,
} from "./options.js";
import {
  describePosterior,
  pointFrom,
  type PosteriorFit,
} from "./posterior.js";
import { type Start, superchainSize } from "./posterior.js";

export interface SampleOptions extends RunOptions, ChainOptions, TuningOptions {
  /** Default "nuts". "chees" defaults to 128 chains of 500 + 100 iterations. */
  sampler?: "nuts" | "chees";
  /** Default: uniform on (-2, 2) on the unconstrained scale. */
  start?: Start | ((chain: number, dataSet: number) => Start);
}

export type SampleResult = PosteriorFit & Result;

export interface SampleResults extends Result {
  /** In the order of the data sets. */
  fits: PosteriorFit[];
}

/** For methods that have a run of their own. `ids` key the random numbers. */
export async function samplePosteriors(
  run: Run,
  model: DensityModel,
  dataSets: readonly DataSet[],
  options: SampleOptions,
  ids?: readonly string[],
): Promise<PosteriorFit[]> {
  const tuning = tuningFrom(options);
  const isChees = tuning.sampler === "chees";
  const defaults = isChees ? { chains: 128, warmup: 500, draws: 100 } : {};
  const schedule = scheduleFrom(options, defaults);
  if (isChees) checkInteger("chains of ChEES", schedule.chains, { min: 8 });
  const settings = { ...tuning, ...schedule, level: checkLevel(options.level) };
  const { start = {} } = options;
  const fits = Array<PosteriorFit>(dataSets.length);
  for (const members of groupRows(dataSets.map(shapeOf)).values()) {
    const density = traceDensity(model, dataSets[members[0]]);
    const posteriors = members.map((set) => ({
      id: ids?.[set] ?? set,
      data: density.pack(dataSets[set]),
      start(chain: number) {
        const leader = chain - (chain % superchainSize(settings));
        const key = streamKey(run.seed, "start", ids?.[set] ?? set);
        const given = typeof start === "function" ? start(leader, set) : start;
        return pointFrom(density, given, new Random(key, leader));
      },
    }));
    const results = await runHamiltonian(run, density, posteriors, settings);
    for (const [i, chains] of results.entries()) {
      fits[members[i]] = describePosterior(density, chains, settings);
      await run.breathe();
    }
  }
  return fits;
}

/** Samples one posterior. */
export async function sample<Parameter extends string, Name extends string>(
  model: DensityModel<Parameter, Name>,
  data: Record<Name, DataValue> = {} as Record<Name, DataValue>,
  options: SampleOptions = {},
): Promise<SampleResult> {
  const run = new Run(options);
  const [fit] = await samplePosteriors(run, model, [data], options);
  for (const warning of fit.warnings) run.warn(warning);
  return run.finish(fit);
}

/** Samples the same model on each data set, all chains side by side. */
export async function sampleEach<Parameter extends string, Name extends string>(
  model: DensityModel<Parameter, Name>,
  dataSets: readonly Record<Name, DataValue>[],
  options: SampleOptions = {},
): Promise<SampleResults> {
  if (!Array.isArray(dataSets))
    throw new InputError("sampleEach needs a list of data sets.");
  const run = new Run(options);
  const fits = await samplePosteriors(run, model, dataSets, options);
  const doubtful = fits.flatMap(({ warnings }, i) =>
    warnings.length > 0 ? [`${i + 1}`] : [],
  );
  if (doubtful.length > 0)
    run.warn(
      `See the warnings of ${counted(doubtful.length, "data set")}: ${listSome(doubtful)}.`,
    );
  return run.finish({ fits });
}
