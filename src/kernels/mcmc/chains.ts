/**
 * Runs chains x data sets as a series of bounded jobs: shaders/mcmc/chain.wesl.
 * Between two jobs all of a chain is on the host.
 */
import { streamKey } from "../../numerics/random.js";
import { range } from "../../numerics/summaries.js";
import type { Precision, Program } from "../../runtime/job.js";
import { keep } from "../../runtime/job.js";
import type { Run } from "../../runtime/run.js";
import { runJob } from "../../runtime/scheduler.js";
import { Share } from "../../runtime/shards.js";
import { type Batch, jobFor, segmentsOf } from "./segments.js";
import { type ChainResult, emptyResult } from "./storage.js";

/** Each for one chain. After warm-up it takes `draws * thin` iterations. */
export interface Schedule {
  chains: number;
  warmup: number;
  draws: number;
  thin: number;
}

/** One data set. */
export interface Target {
  /** Keys its random numbers, so that they do not depend on the batch. */
  id: string | number;
  data: ArrayLike<number>;
  /** The whole state of a chain before its first iteration. */
  start(chain: number): ArrayLike<number>;
  /** Recorded columns whose draws are stored. */
  stored: number;
  /** Further columns, of which only the mean and the variance are kept. */
  tracked?: number;
  /** Scratch numbers for one iteration. */
  workSize?: number;
  /** Rough operations for one iteration. */
  cost: number;
}

export interface Sampler {
  /** Its entry point `advance` takes iterations. */
  program: Program;
  /** An entry point to run for each chain before the first iteration. */
  begin?: string;
  /** An entry point to run for each data set after each warm-up iteration. */
  tune?: string;
  /** With precision "auto", moves the rest of the run to f64. */
  needsF64?(state: Float64Array): boolean;
}

/** For each data set, its chains. */
export async function runChains(
  run: Run,
  sampler: Sampler,
  targets: Target[],
  schedule: Schedule,
  precision: Precision = run.precision,
): Promise<ChainResult[][]> {
  const { chains } = schedule;
  const only =
    targets.length === 1 ? keep(Float64Array.from(targets[0].data)) : undefined;
  const everyChain = targets.flatMap((target) =>
    range(chains).map((chain) => ({ target, chain })),
  );
  // Chains that are tuned together stay in one shard.
  const size = sampler.tune ? chains : 1;
  const units = range(everyChain.length / size).map((k) =>
    everyChain.slice(k * size, (k + 1) * size),
  );
  const share = Share.claim(run);
  const parts = await share.map(units, async (own) => {
    const all = own.flat().map(({ target, chain }) => ({
      target,
      result: emptyResult(target, chain, schedule.draws),
      key: streamKey(run.seed, `chain ${chain}`, target.id),
    }));
    await advance(run, { sampler, schedule, all, only }, targets, precision);
    return own.map((_, k) =>
      all.slice(k * size, (k + 1) * size).map(({ result }) => result),
    );
  });
  share.end();
  const results = parts.flat();
  return targets.map((_, t) => results.slice(t * chains, (t + 1) * chains));
}

async function advance(
  run: Run,
  batch: Batch,
  targets: Target[],
  precision: Precision,
): Promise<void> {
  const { sampler, schedule, all } = batch;
  const { warmup, thin } = schedule;
  const total = warmup + schedule.draws * thin;
  for (const segment of segmentsOf(schedule, sampler, targets)) {
    const { first, end } = segment;
    await run.quietly(async (progress) => {
      // The job's progress is a part of the chains'.
      const part: Run = Object.create(run);
      part.noteTile = run.noteTile.bind(run);
      part.progress = (stage, done, items) =>
        progress(
          stage,
          Math.round(first + (done / items) * (end - first)),
          total,
        );
      await runJob(part, jobFor(batch, segment), precision);
    });
    const isCoarse = all.some(({ result }) => sampler.needsF64?.(result.state));
    if (isCoarse && run.mayRerun) precision = "f64";
    else if (isCoarse && precision === "f32" && end === total)
      run.warn(
        "The log density is too large for f32 to resolve its changes. Use precision auto or f64.",
      );
  }
}
