/** A spiked covariance whose axes and eigenvalues drift from period to period (Meng, 2021). */
import { InputError, listSome } from "../../../data/errors.js";
import {
  checkChoice,
  checkInteger,
  checkNumber,
} from "../../../data/options.js";
import { groupRows, parseNumber } from "../../../data/table.js";
import { type Axes, principalAxes } from "../../../kernels/dense/axes.js";
import { pathLayout } from "../../../kernels/stiefel/primitives.js";
import {
  columnMeans,
  type Rows,
  transpose,
} from "../../../numerics/row-matrices.js";
import { mean, range, sum } from "../../../numerics/summaries.js";
import { type Result, Run } from "../../../runtime/run.js";
import { scheduleFrom } from "../../mcmc/options.js";
import { describeDraws } from "../../mcmc/summary.js";
import { centred, compressed } from "../axes.js";
import { type Centring, countsOf } from "../centring.js";
import { byColumns, checkMatrix, checkRank } from "../geometry.js";
import { type Baselines, baselinesOf } from "./baselines.js";
import { concentrationStart, warnIfDiffuse } from "./concentrations.js";
import { addCovariance, overallDraws, periodDraws } from "./dynamic-draws.js";
import {
  dynamicModel,
  EIGENVALUE_PRIORS,
  type EigenvaluePrior,
  hyperparametersOf,
} from "./dynamic-model.js";
import { describePeriods, type DynamicPeriod } from "./dynamic-paths.js";
import { type NutsOptions, runNuts, type Sampled } from "./nuts.js";

export interface DynamicCovarianceOptions extends NutsOptions, Centring {
  /** A label for each row. Numbers and ISO dates are sorted; other labels follow their first appearance. */
  periods: string[];
  /** Default 1. */
  rank?: number;
  /** Of the eigenvalues' paths. Default "ar". */
  prior?: EigenvaluePrior;
  /** Of the exponential prior on ab[1]. Default 100 times the variables. */
  priorMean?: number;
  /** The moving-window baseline takes this many periods on each side. Default 2. */
  window?: number;
  /** Also give market betas, their dispersion and the volatility. */
  betas?: boolean;
  /** Periods whose covariance matrix is wanted, with its draws. */
  at?: string[];
  /**
   * Of loadings and betas. "normal" keeps only their means and variances, on the device.
   * Default "quantiles", unless the draws would pass 256 MB.
   */
  bands?: "quantiles" | "normal";
  names?: string[];
}

export interface DynamicCovarianceFit extends Sampled, Result {
  names: string[];
  prior: EigenvaluePrior;
  periods: DynamicPeriod[];
  /** PCA of each period, of a moving window, and of all rows. */
  baselines: Baselines;
  bands: "quantiles" | "normal";
}

const MOST_STORED = 2 ** 25;
const DEFAULTS = { warmup: 500, draws: 500 };

export async function fitDynamicCovariance(
  input: Rows,
  options: DynamicCovarianceOptions,
): Promise<DynamicCovarianceFit> {
  const run = new Run(options);
  const p = checkMatrix("The data", input)[0].length;
  if (options?.periods?.length !== input.length)
    throw new InputError(
      `Option periods needs a label for each of the ${input.length} rows.`,
    );
  const members = [...groupRows(options.periods.map(String))];
  if (members.every(([id]) => /^\d{4}-(\d\d|Q\d)(-\d\d)?$/.test(id)))
    members.sort(([a], [b]) => (a < b ? -1 : 1));
  else if (members.every(([id]) => Number.isFinite(parseNumber(id))))
    members.sort(([a], [b]) => parseNumber(a)! - parseNumber(b)!);
  const count = members.length;
  if (count < 3)
    throw new InputError(
      `The data have ${count} periods, and the model needs at least 3.`,
    );
  const r = checkRank(
    "rank",
    options.rank ?? 1,
    p - 1,
    "fewer than the variables",
  );
  const prior = checkChoice("prior", options.prior, EIGENVALUE_PRIORS);
  const priorMean = checkNumber("priorMean", options.priorMean ?? 100 * p, {
    above: 0,
  });
  const reach = checkInteger("window", options.window ?? 2, { min: 0 });

  const ids = members.map(([id]) => id);
  const wanted = (options.at ?? []).map((id) => ids.indexOf(String(id)));
  if (wanted.includes(-1))
    throw new InputError(
      `Option at takes some of the periods ${listSome(ids)}, not ${options.at!.join(", ")}.`,
    );
  const layout = pathLayout(p, r, count, options.betas);
  const schedule = scheduleFrom(options, DEFAULTS);
  const kept = schedule.chains * schedule.draws;
  const isLarge = wanted.length === 0 && layout.size * kept > MOST_STORED;
  const bands = checkChoice(
    "bands",
    options.bands ?? (isLarge ? "normal" : "quantiles"),
    ["quantiles", "normal"],
  );
  if (wanted.length > 0 && bands === "normal")
    throw new InputError(
      'Option at needs the draws of the loadings, so bands must be "quantiles".',
    );
  if ((wanted.length * p * p * kept) / 2 > 8 * MOST_STORED)
    throw new InputError(
      `${kept} draws of ${wanted.length} covariances of ${p} variables would pass 2 GB. Take fewer periods or draws.`,
    );

  const blocks: Rows[] = [];
  const own: Axes[] = [];
  for (const [id, indices] of members) {
    const given = indices.map((i) => input[i]);
    blocks.push(
      await compressed(
        run,
        options.center === false ? given : centred(given, columnMeans(given)),
      ),
    );
    own.push(await principalAxes(run, blocks.at(-1)!));
    const { values } = own.at(-1)!;
    if (!(sum(values.slice(r)) > 1e-6 * values[0]))
      throw new InputError(
        `Period ${id} has ${given.length} rows, with no variance beyond rank ${r}. Lower the rank, or merge periods.`,
      );
  }
  const sizes = countsOf(
    run,
    members.map(([, indices]) => indices.length),
    p,
    options,
  );
  const baselines = baselinesOf(blocks, sizes, r, reach);
  const { period, window, pooled } = baselines;

  let end = 0;
  const periods = blocks.map((block, t) => ({
    n: sizes[t],
    first: end,
    end: (end += block.length),
  }));
  const scales = range(r).map((j) =>
    mean(period.map(({ eigenvalues }) => eigenvalues[j])),
  );
  const trailing = own.map(({ values }) => sum(values.slice(r)));
  const data = {
    rows: blocks.flat(),
    leading: own.flatMap(({ values }) => values.slice(0, r)),
    trailing,
  };
  const hyper = hyperparametersOf(prior);
  const path = new Float64Array(layout.size);
  path.set(
    window.flatMap(({ loadings }) => byColumns(loadings)),
    layout.frames,
  );
  const start = {
    path,
    relative: period.flatMap(({ eigenvalues }) =>
      eigenvalues.map((x, j) => (x / scales[j] + 1) / 2),
    ),
    noise: trailing.map((x, t) => x / (sizes[t] * (p - r))),
    ...concentrationStart(20 * p, r),
    ...hyper,
  };
  const tuned = { ...options, maxDepth: options.maxDepth ?? 8 };
  const found = await runNuts(
    run,
    dynamicModel(periods, scales, prior, {
      anchors: transpose(window[0].loadings),
      betas: options.betas,
      priorMean,
    }),
    data,
    () => start,
    tuned,
    {
      ...DEFAULTS,
      cancelling: Math.max(
        ...own.map(({ values }, t) => values[0] / start.noise[t]),
      ),
      tracked: bands === "normal" ? layout.size - layout.frames : 0,
    },
  );
  found.warnings.forEach((warning) => run.warn(warning));
  const { chains, level, diagnostics } = found;

  const sampled = { ids, chains, count: found.count, level, scales, layout };
  const overall = overallDraws(sampled, prior);
  const draws = { ...overall, ...periodDraws(sampled) };
  const described = describePeriods(sampled, draws);
  for (const t of wanted)
    described[t].covariance = addCovariance(draws, t, p, r, level);
  const parameters = describeDraws(run, overall, { level });
  warnIfDiffuse(run, parameters, p, r);
  const steadiness = parameters[0].mean;
  if (steadiness > 4 * priorMean)
    run.warn(
      `ab[1] is ${(steadiness / priorMean).toFixed(1)} times its prior mean, so the prior holds it down and the loadings may be steadier than this says. Try a priorMean of ${Math.ceil(2 * steadiness)}.`,
    );
  if (options.betas && pooled.dispersion > 3)
    run.warn(
      "The first factor's loadings average nearly 0, so it is no market factor and its betas mean little.",
    );
  return run.finish({
    names: options.names ?? range(p).map((i) => `${i + 1}`),
    prior,
    parameters,
    periods: described,
    baselines,
    bands,
    draws,
    diagnostics,
    level,
  });
}
