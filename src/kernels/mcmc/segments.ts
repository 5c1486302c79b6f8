/** Cuts the iterations into segments, each of which is one job for all chains. */
import type { Words } from "../../numerics/threefry.js";
import type { Job, Kept, Precision, Tile } from "../../runtime/job.js";
import { Packer } from "../packing.js";
import type { Sampler, Schedule, Target } from "./chains.js";
import { absorb, type ChainResult } from "./storage.js";

/** For one chain in one job: under a second of a core, which is all that a
 * checkpoint can lose, and 4 MB of draws. */
const SEGMENT_COST = 3e9;
const SEGMENT_NUMBERS = 2 ** 20;
/** Iterations after which the precision is first judged. */
const PILOT = 100;

export interface Segment {
  first: number;
  end: number;
  /** Draws kept before it, and in it. */
  before: number;
  rows: number;
}

export function* segmentsOf(
  { warmup, draws, thin }: Schedule,
  sampler: Sampler,
  targets: Target[],
): Generator<Segment> {
  const longest = targets.reduce(
    (least, { cost, stored }) =>
      Math.min(least, SEGMENT_COST / cost, (thin * SEGMENT_NUMBERS) / stored),
    Infinity,
  );
  const total = warmup + draws * thin;
  const stops = [
    sampler.needsF64 ? Math.min(PILOT, Math.floor(warmup / 2)) : 0,
    sampler.needsF64 || sampler.tune ? warmup : 0,
    total,
  ];
  const kept = (iteration: number): number =>
    Math.floor(Math.max(0, iteration - warmup) / thin);
  for (let first = 0, end; first < total; first = end) {
    const stop = stops.find((each) => each > first)!;
    end = Math.min(stop, first + Math.max(10, Math.floor(longest)));
    yield { first, end, before: kept(first), rows: kept(end) - kept(first) };
  }
}

export interface Batch {
  sampler: Sampler;
  schedule: Schedule;
  /** Chain after chain of each data set. */
  all: { target: Target; result: ChainResult; key: Words }[];
  /** The data, if there is one set only. */
  only?: Kept;
}

/** Its `collect` brings each chain's result up to the segment's end. */
export function jobFor(
  { sampler, schedule, all, only }: Batch,
  { first, end, before, rows }: Segment,
): Job {
  const { chains, warmup, thin } = schedule;
  // Chains that are tuned together have to share a tile.
  const tune = first < warmup ? sampler.tune : undefined;
  const group = tune ? chains : 1;
  const outputSize = ({ stored, tracked = 0 }: Target): number =>
    rows * stored + 2 * tracked;
  const tile = (item: number, items: number, kind: Precision): Tile => {
    const some = all.slice(item * group, (item + items) * group);
    const [data, state] = [new Packer(), new Packer()];
    const headers: number[] = [];
    let [outputs, workSize, cost] = [0, 4, 0];
    for (const { target, result, key } of some) {
      const at = [data.add(target.data), state.add(result.state), outputs];
      headers.push(...key, ...at, target.stored);
      outputs += outputSize(target);
      workSize = Math.max(workSize, target.workSize ?? 0);
      cost += target.cost / some.length;
    }
    const count = some.length;
    const advance = { entry: "advance", count, cost };
    const stages: Tile["stages"] = [
      tune
        ? {
            times: end - first,
            stages: [advance, { entry: tune, count: items, cost }],
          }
        : { ...advance, steps: end - first },
    ];
    if (first === 0 && sampler.begin)
      stages.unshift({ entry: sampler.begin, count, cost });
    return {
      buffers: {
        headers: Uint32Array.from(headers),
        data: only ?? data.finish(kind),
        state: state.finish(kind),
        draws: Math.max(1, outputs),
        work: { each: workSize, groups: count },
      },
      uniforms: { first, end, warmup, thin, chains, workSize },
      stages,
      read: ["state", "draws"],
    };
  };
  return {
    name: "sampling",
    program: sampler.program,
    items: all.length / group,
    cost: (item) => group * (end - first) * all[item * group].target.cost,
    bytes(item) {
      const { target, result } = all[item * group];
      const own = result.state.length + (target.workSize ?? 0);
      const shared = only ? 0 : target.data.length;
      return 4 * (shared + group * (own + outputSize(target)));
    },
    tile,
    collect(item, items, { state, draws }) {
      let [stateAt, drawsAt] = [0, 0];
      for (let i = item * group; i < (item + items) * group; i++) {
        const { target, result } = all[i];
        const { length } = result.state;
        result.state.set(state.subarray(stateAt, (stateAt += length)));
        const size = outputSize(target);
        absorb(
          result,
          draws.subarray(drawsAt, (drawsAt += size)),
          before,
          rows,
        );
      }
    },
  };
}
