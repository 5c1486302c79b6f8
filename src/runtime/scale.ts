/** What a run can be given so that it outlasts a process or spreads over machines. */
import type { Backend, Outputs, Precision, Program, Tile } from "./job.js";

/** From `openCheckpoint` in warpstat/cluster. */
export interface Checkpoint {
  close(): void;
  /** A hash of all that a tile's outputs depend on. @internal */
  fingerprint(program: Program, tile: Tile, precision: Precision): string;
  /** @internal */
  tilesOf(job: string): StoredTile[];
  /** `describe` hashes the tile, and is called only if that is worth storing. @internal */
  save(
    job: string,
    describe: () => Omit<StoredTile, "load">,
    outputs: Outputs,
    effort: Effort,
  ): void;
}

/** What a tile took. */
export interface Effort {
  /** The job's name. */
  stage: string;
  seconds: number;
  /** Rough arithmetic operations. */
  cost: number;
}

export interface StoredTile {
  first: number;
  count: number;
  fingerprint: string;
  adapter?: string;
  /** Undefined if what was stored is damaged. */
  load(): Outputs | undefined;
}

/** From `connectCluster` in warpstat/cluster. */
export interface Cluster {
  close(): Promise<void>;
  /** Undefined if the program cannot travel as data. @internal */
  backendFor(program: Program): Backend | undefined;
}

/**
 * One of several processes that each compute some of a method's independent
 * units (subjects, blocks of pairs, chains), or the process that merges them.
 */
export interface Sharding {
  /** Counted from 0; undefined when merging. */
  index?: number;
  count: number;
  save(unit: number, part: unknown): void;
  /** When merging: the stored units in rising order, and one of them. */
  units(): number[];
  load(unit: number): unknown;
  /** A shard stores these, and a merge adds the stored ones to them. */
  exchange(notes: Notes): Notes[];
}

export interface Notes {
  warnings: string[];
  precisions: Precision[];
  adapter: string | null;
}

/** Ends a shard's run once its units are stored. */
export class ShardFinished extends Error {}
