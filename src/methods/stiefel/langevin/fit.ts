/** Conjugate inference for the matrix Langevin law (Pal, Sengupta, Mitra and Banerjee, 2020). */
import { InputError, listSome } from "../../../data/errors.js";
import type { MatricesInput } from "../../../data/matrices.js";
import { checkLevel } from "../../../data/options.js";
import { groupRows } from "../../../data/table.js";
import { runFrameChains } from "../../../kernels/stiefel/chains.js";
import {
  product,
  type Rows,
  transpose,
} from "../../../numerics/row-matrices.js";
import { range } from "../../../numerics/summaries.js";
import { type Result, Run, type RunOptions } from "../../../runtime/run.js";
import { elementNames } from "../../../trace/density/density.js";
import { type ChainOptions, scheduleFrom } from "../../mcmc/options.js";
import {
  describeDraws,
  type Draws,
  type ParameterSummary,
} from "../../mcmc/summary.js";
import { checkConstant } from "../constants.js";
import {
  innerOf,
  matrixAt,
  meanMatrix,
  timesDiagonal,
  toFrames,
} from "../geometry.js";
import { derivedDraws } from "../summaries.js";
import {
  type BayesFactor,
  bayesFactorOf,
  type BayesFactorOptions,
} from "./evidence.js";
import { type LangevinMode, langevinTarget, modeOf } from "./gibbs.js";
import { conjugateOf, priorName, type PriorOptions } from "./prior.js";

export interface LangevinOptions
  extends RunOptions, ChainOptions, PriorOptions, BayesFactorOptions {
  /** A label for each frame. Each group is also fitted alone. */
  groups?: string[];
  /** Two groups, for the Bayes factor that they share one F. */
  compare?: string[];
  /** Default "series". */
  constant?: "series" | "laplace";
  /** Draw from the prior. */
  priorOnly?: boolean;
  /** Skip the sampler. */
  modeOnly?: boolean;
}

export interface LangevinPosterior {
  count: number;
  /** Under independent priors, that of the joint prior with the same centre. */
  mode: LangevinMode;
  /** f[i,j], the sorted d[j], the modal frame[i,j] = M V', and logLik. */
  parameters: ParameterSummary[];
  draws: Draws;
}

export interface LangevinFit extends LangevinPosterior, Result {
  prior: string;
  level: number;
  groups: (LangevinPosterior & { id: string })[];
  bayesFactor?: BayesFactor;
}

export async function fitLangevin(
  input: MatricesInput,
  options: LangevinOptions = {},
): Promise<LangevinFit> {
  const run = new Run(options);
  const frames = toFrames(input).values;
  const [n, p] = [frames[0].length, frames[0][0].length];
  const method = checkConstant(options.constant);
  const [schedule, level] = [
    scheduleFrom(options, { warmup: 500, draws: 2000 }),
    checkLevel(options.level),
  ];
  if (options.groups && options.groups.length !== frames.length)
    throw new InputError(
      `Option groups has ${options.groups.length} labels for ${frames.length} frames.`,
    );
  const members = groupRows(options.groups?.map(String) ?? []);
  const framesOf = (id: string): Rows[] =>
    members.get(String(id))!.map((i) => frames[i]);
  const { compare } = options;
  if (
    compare &&
    (new Set(compare).size !== 2 ||
      compare.length !== 2 ||
      !compare.every((id) => members.has(String(id))))
  )
    throw new InputError(
      `Option compare needs two of the groups (${listSome([...members.keys()]) || "none given"}), not ${compare.join(", ")}.`,
    );
  const bayesFactor =
    compare &&
    bayesFactorOf(run, framesOf(compare[0]), framesOf(compare[1]), options);

  const sets = [
    { id: "", own: frames },
    ...[...members.keys()].map((id) => ({ id, own: framesOf(id) })),
  ].map(({ id, own }) => {
    const average = meanMatrix(own);
    try {
      const posterior = conjugateOf(
        average,
        own.length,
        options,
        options.priorOnly,
      );
      const mode = modeOf(posterior, method);
      return {
        id,
        count: own.length,
        average,
        mode,
        ...langevinTarget(run, id, posterior, mode, method),
      };
    } catch (error) {
      throw id && error instanceof InputError
        ? new InputError(`Group ${id}: ${error.message}`)
        : error;
    }
  });
  const chains = options.modeOnly
    ? undefined
    : await runFrameChains(
        run,
        "langevin",
        sets.map(({ target }) => target),
        schedule,
        n / 2,
      );
  const names = [
    ...elementNames("f", [n, p]),
    ...elementNames("d", [p]),
    ...elementNames("frame", [n, p]),
    "logLik",
  ];
  const [pooled, ...groups] = sets.map(
    ({ id, count, average, mode, logConstant }, k) => {
      const draws = !chains
        ? {}
        : derivedDraws(names, chains[k], schedule.draws, (columns, i) => {
            const m = matrixAt(columns, i, n, p);
            const turned = transpose(matrixAt(columns, i, p, p, n * p));
            const d = range(p).map((j) => columns[(n + p) * p + j][i]);
            const f = product(timesDiagonal(m, d), turned);
            const logLik = count * (innerOf(f, average) - logConstant(d));
            return [
              ...f.flat(),
              ...d.sort((a, b) => b - a),
              ...product(m, turned).flat(),
              logLik,
            ];
          });
      const warn = (message: string): void =>
        run.warn(id ? `Group ${id}: ${message}` : message);
      return {
        id,
        count,
        mode,
        parameters: describeDraws({ warn }, draws, { level }),
        draws,
      };
    },
  );
  const { mode, parameters, draws } = pooled;
  return run.finish({
    count: frames.length,
    prior: priorName(options),
    level,
    mode,
    parameters,
    draws,
    groups,
    bayesFactor,
  });
}
