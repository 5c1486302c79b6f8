/** One call of the library: its engine, seed, warnings and record. */
import { version } from "../../package.json";
import { InputError } from "../data/errors.js";
import { checkInteger, checkNumber } from "../data/options.js";
import {
  type Engine,
  type EngineOptions,
  EngineState,
  sharedEngine,
} from "./engine.js";
import type { Precision } from "./job.js";
import { takeTurns } from "./platform.js";
import type { Checkpoint, Cluster, Notes, Sharding } from "./scale.js";

export interface Progress {
  /** What is under way, such as "fitting". */
  stage: string;
  done: number;
  total: number;
}

/** What every long call takes. */
export interface RunOptions extends EngineOptions {
  /** Default: an engine shared by all calls with the same engine options. */
  engine?: Engine;
  /** A whole number from 0. Default 1. */
  seed?: number;
  signal?: AbortSignal;
  onProgress?: (progress: Progress) => void;
  /** Finished tiles are saved here, and taken from here if they are there already. */
  checkpoint?: Checkpoint;
  /** Tiles run on these, and not on this machine. */
  workers?: Cluster;
  /** Megabytes that a streaming call should stay within. Default 2048. */
  memory?: number;
  /** @internal */
  sharding?: Sharding;
}

/** How a result was computed. */
export interface RunRecord {
  backend: "cpu" | "gpu";
  adapter: string | null;
  /** "mixed" if some work ran in f32 and some in f64. */
  precision: Precision | "mixed";
  /** The CPU threads at hand. A warning says why, if they are fewer than were asked for. */
  threads: number;
  seed: number;
  version: string;
  seconds: { read: number; compute: number };
}

/** What every result has. */
export interface Result {
  run: RunRecord;
  warnings: string[];
}

const RUNTIME_MEGABYTES = 200;

export class Run {
  /** @internal */
  readonly engine: EngineState;
  readonly seed: number;
  readonly signal?: AbortSignal;
  /** The precision that jobs run in unless they ask for f64. */
  readonly precision: Precision;
  /** Whether an item for which f32 was not enough is run again in f64. */
  readonly mayRerun: boolean;
  /** For steps that f32 cannot settle, such as line searches: f64, unless f32 was asked for. */
  readonly finePrecision: Precision;
  /** For one pass whose numbers are the result: f64, unless f32 or the GPU was asked for. */
  readonly resultPrecision: Precision;
  readonly checkpoint?: Checkpoint;
  readonly workers?: Cluster;
  /** Bytes that data and results may take; the rest is for the runtime itself. */
  readonly spareBytes: number;
  private sharding?: Sharding;
  /** Time spent waiting for streamed input. */
  readSeconds = 0;
  private onProgress?: (progress: Progress) => void;
  private readonly warnings = new Set<string>();
  private readonly precisions = new Set<Precision>();
  private readonly started = performance.now();
  private adapter: string | null = null;

  constructor(options: RunOptions = {}) {
    const engine = options.engine ?? sharedEngine(options);
    if (!(engine instanceof EngineState)) {
      throw new InputError("Option engine must come from createEngine().");
    }
    this.engine = engine;
    this.seed = checkInteger("seed", options.seed ?? 1, { min: 0 });
    this.signal = options.signal;
    this.onProgress = options.onProgress;
    this.precision = engine.precision === "f64" ? "f64" : "f32";
    this.mayRerun = engine.precision === "auto";
    this.finePrecision = this.mayRerun ? "f64" : this.precision;
    this.resultPrecision =
      this.mayRerun && engine.backend !== "gpu" ? "f64" : this.precision;
    this.checkpoint = options.checkpoint;
    this.workers = options.workers;
    this.sharding = options.sharding;
    if (typeof (this.checkpoint ?? this.workers ?? {}) !== "object") {
      throw new InputError(
        "Options checkpoint and workers come from openCheckpoint() and connectCluster() in warpstat/cluster.",
      );
    }
    const memory = checkNumber("memory", options.memory ?? 2048, {
      min: RUNTIME_MEGABYTES + 56,
    });
    this.spareBytes = (memory - RUNTIME_MEGABYTES) * 2 ** 20;
    this.signal?.throwIfAborted();
  }

  takeSharding(): Sharding | undefined {
    const { sharding } = this;
    this.sharding = undefined;
    return sharding;
  }

  get notes(): Notes {
    return {
      warnings: [...this.warnings],
      precisions: [...this.precisions],
      adapter: this.adapter,
    };
  }

  addNotes({ warnings, precisions, adapter }: Notes): void {
    for (const warning of warnings) this.warn(warning);
    for (const precision of precisions)
      this.noteTile(precision, adapter ?? undefined);
  }

  warn(message: string): void {
    this.warnings.add(message);
  }

  progress(stage: string, done: number, total: number): void {
    this.onProgress?.({ stage, done, total });
  }

  /** For long loops on the host: lets an abort through. */
  async breathe(): Promise<void> {
    await takeTurns();
    this.signal?.throwIfAborted();
  }

  /** Runs many small jobs without their progress reports. */
  async quietly<Value>(
    work: (progress: Run["progress"]) => Promise<Value>,
  ): Promise<Value> {
    const { onProgress } = this;
    this.onProgress = undefined;
    try {
      return await work((stage, done, total) =>
        onProgress?.({ stage, done, total }),
      );
    } finally {
      this.onProgress = onProgress;
    }
  }

  noteTile(precision: Precision, adapter?: string): void {
    this.precisions.add(precision);
    this.adapter = adapter ?? this.adapter;
  }

  /** Adds the run record and the warnings to a method's fields. */
  finish<Fields extends object>(fields: Fields): Fields & Result {
    const [only = this.precision] = this.precisions;
    const elapsed = (performance.now() - this.started) / 1000;
    const { threads, shortfall } = this.engine.cpu;
    if (shortfall) this.warn(shortfall);
    const run: RunRecord = {
      backend: this.adapter === null ? "cpu" : "gpu",
      adapter: this.adapter,
      precision: this.precisions.size > 1 ? "mixed" : only,
      threads,
      seed: this.seed,
      version,
      seconds: { read: this.readSeconds, compute: elapsed - this.readSeconds },
    };
    return { ...fields, run, warnings: [...this.warnings] };
  }
}
