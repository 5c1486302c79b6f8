/** The options that every sampler shares. */
import { checkChoice, checkInteger, checkNumber } from "../../data/options.js";
import type { Schedule } from "../../kernels/mcmc/chains.js";
import type { Tuning } from "../../kernels/mcmc/hamiltonian.js";

export interface ChainOptions {
  /** Default 4. */
  chains?: number;
  /** Iterations of each chain that tune it and are dropped. Default 1000. */
  warmup?: number;
  /** Draws kept from each chain. Default 1000. */
  draws?: number;
  /** Iterations for each kept draw. Default 1. */
  thin?: number;
  /** The coverage of intervals. Default 0.95. */
  level?: number;
}

export interface TuningOptions {
  /** What the step size aims at. Default 0.8, and 0.651 for ChEES. */
  targetAcceptance?: number;
  /** A trajectory has at most 2^maxDepth steps. Default 10. */
  maxDepth?: number;
}

export function scheduleFrom(
  options: ChainOptions,
  defaults: Partial<Schedule> = {},
): Schedule {
  const pick = (name: keyof Schedule, usual: number, min: number): number =>
    checkInteger(name, options[name] ?? defaults[name] ?? usual, {
      min,
      max: 1e7,
    });
  const schedule = {
    chains: pick("chains", 4, 1),
    warmup: pick("warmup", 1000, 0),
    draws: pick("draws", 1000, 1),
    thin: pick("thin", 1, 1),
  };
  checkInteger("draws times thin", schedule.draws * schedule.thin, {
    max: 1e9,
  });
  return schedule;
}

export function tuningFrom(
  options: TuningOptions & { sampler?: string },
): Tuning {
  const sampler = checkChoice("sampler", options.sampler, ["nuts", "chees"]);
  const target = options.targetAcceptance ?? (sampler === "nuts" ? 0.8 : 0.651);
  return {
    sampler,
    targetAcceptance: checkNumber("targetAcceptance", target, {
      above: 0,
      below: 1,
    }),
    maxDepth: checkInteger("maxDepth", options.maxDepth ?? 10, {
      min: 1,
      max: 15,
    }),
  };
}
