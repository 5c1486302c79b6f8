/** One data set's posterior by NUTS or ChEES: its starts, and its account. */
import { counted, InputError } from "../../data/errors.js";
import type { Schedule } from "../../kernels/mcmc/chains.js";
import type {
  HamiltonianChain,
  Tuning,
} from "../../kernels/mcmc/hamiltonian.js";
import type { Random } from "../../numerics/random.js";
import { mean, sum } from "../../numerics/summaries.js";
import type { Density } from "../../trace/density/density.js";
import { convergenceWarnings, type Draws, nameDraws } from "./summary.js";
import { type ParameterSummary, summariseDraws } from "./summary.js";

/** Values of some parameters, on their own scale. */
export type Start = Record<string, number | ArrayLike<number>>;

export interface SamplerDiagnostics {
  /** Iterations after warm-up that diverged, over all chains. */
  divergences: number;
  /** Those that reached the longest trajectory allowed. */
  saturated: number;
  chains: {
    status: HamiltonianChain["status"];
    stepSize: number;
    meanAcceptance: number;
    meanSteps: number;
    divergences: number;
  }[];
}

export interface PosteriorFit {
  /** "failed" if no chain found a point where the density is finite. */
  status: "ok" | "failed";
  parameters: ParameterSummary[];
  /** With `lp__`, the log density, and `divergent__`. */
  draws: Draws;
  diagnostics: SamplerDiagnostics;
  warnings: string[];
}

/** Unconstrained. What `start` leaves out is uniform on (-2, 2). */
export function pointFrom(
  { dimension, coordinates, types }: Density,
  start: Start,
  random?: Random,
): Float64Array {
  const point = new Float64Array(dimension);
  for (const at of Object.values(coordinates).flat())
    point[at] = random?.uniform(-2, 2) ?? 0;
  for (const [name, given] of Object.entries(start)) {
    if (!Object.hasOwn(types, name))
      throw new InputError(
        `Option start names ${name}, which is no parameter.`,
      );
    const size = types[name].shape.reduce((a, b) => a * b, 1);
    const value =
      typeof given === "number" ? Array(size).fill(given) : Array.from(given);
    const free = types[name].unconstrain(value);
    if (value.length !== size || !free.every(Number.isFinite))
      throw new InputError(
        `Option start must give ${name} ${counted(size, "value")} strictly within its range.`,
      );
    coordinates[name].forEach((at, i) => (point[at] = free[i]));
  }
  return point;
}

/** ChEES starts its chains in up to eight groups, for the nested R-hat. */
export function superchainSize({ sampler, chains }: Schedule & Tuning): number {
  if (sampler !== "chees") return 1;
  const groups = [8, 7, 6, 5, 4].find((count) => chains % count === 0);
  return groups ? chains / groups : 1;
}

export function diagnose(
  all: HamiltonianChain[],
  { draws, thin, maxDepth }: Schedule & Tuning,
): { diagnostics: SamplerDiagnostics; warnings: string[] } {
  const divergences = sum(all.map((chain) => chain.divergences));
  const saturated = sum(all.map((chain) => chain.saturated));
  const iterations = all.length * draws * thin;
  const [restarted, failed] = ["restarted", "no-start"].map(
    (status) => all.filter((chain) => chain.status === status).length,
  );
  const warnings = [
    failed > 0 &&
      `${counted(failed, "chain")} found no point with a finite density and gradient, and gave no draws. Check the model, or give a start.`,
    restarted > 0 &&
      `The density was not finite where ${counted(restarted, "chain")} began, so a random start was used.`,
    divergences > 0 &&
      `${divergences} of ${iterations} transitions diverged, so part of the posterior may have been missed. Raise targetAcceptance, or reparameterise the model.`,
    saturated > 0.01 * iterations &&
      `${saturated} of ${iterations} transitions reached the limit of 2^${maxDepth} steps, so the chains move slowly. Raise maxDepth, or reparameterise the model.`,
  ].filter((warning) => warning !== false);
  const chains = all.map((chain) => ({
    status: chain.status,
    stepSize: chain.stepSize,
    meanAcceptance: mean(chain.acceptance),
    meanSteps: mean(chain.steps),
    divergences: chain.divergences,
  }));
  return { diagnostics: { divergences, saturated, chains }, warnings };
}

export function describePosterior(
  { names, circular }: Density,
  all: HamiltonianChain[],
  settings: Schedule & Tuning & { level: number },
): PosteriorFit {
  const { diagnostics, warnings } = diagnose(all, settings);
  const chains = all.filter(({ status }) => status !== "no-start");
  if (chains.length === 0)
    return {
      status: "failed",
      parameters: [],
      draws: {},
      diagnostics,
      warnings,
    };
  const draws = nameDraws(
    names,
    chains.map((chain) => chain.draws),
  );
  const size = chains.length === all.length ? superchainSize(settings) : 1;
  const parameters = summariseDraws(draws, {
    level: settings.level,
    circular: names.filter((_, j) => circular[j]),
    superchainSize: size > 1 ? size : undefined,
  });
  draws.lp__ = chains.map((chain) => chain.logDensity);
  draws.divergent__ = chains.map((chain) => chain.divergent);
  warnings.push(...convergenceWarnings(parameters));
  return { status: "ok", parameters, draws, diagnostics, warnings };
}
