/** The contract between a kernel and the scheduler. */

/** An imported `.wesl` file. */
export interface Shader {
  name: string;
  code: string;
  imports: () => Shader[];
}

/** A shader with all that is fixed when it is compiled. */
export interface Program {
  shader: Shader;
  /** WGSL literals, imported as `constants::NAME`. */
  constants?: Record<string, string>;
  /** For `@if(NAME)`. The runtime adds CPU and F64. */
  conditions?: Record<string, boolean>;
  /** Generated WGSL, imported as `package::generated::NAME`. */
  generated?: Record<string, string>;
  /** How a worker on another machine writes each generated module for itself. */
  recipes?: Record<string, Recipe>;
  /** Invocations in a GPU workgroup: a power of two. Default 64. */
  lanes?: number;
}

/** A writer listed in src/cluster/recipes.ts, and its plain arguments. */
export interface Recipe {
  writer: string;
  args: unknown[];
}

export type Precision = "f32" | "f64";
export type Reals = Float32Array | Float64Array;
export type Numbers = Reals | Uint32Array | Int32Array;

/** Read-only data that a back end holds on to between tiles and jobs. */
export interface Kept {
  id: number;
  data: Numbers;
}

let keptSoFar = 0;

/** The array must not change afterwards. */
export function keep(data: Numbers): Kept {
  return { id: ++keptSoFar, data };
}

/**
 * Room for each workgroup that lasts for one stage, and does not start at zero.
 * A CPU thread needs only one share: the shader finds its own with `scratchSlot`.
 */
export interface Scratch {
  each: number;
  groups: number;
}

/** One entry point, run once for each of `count` workgroups or threads. */
export interface Stage {
  entry: string;
  count: number;
  /** Default "workgroup". A thread must check `launch.count` itself. */
  each?: "workgroup" | "thread";
  /** Rough operations for one of `count` (for one step, if resumable). */
  cost?: number;
  /**
   * Makes the stage resumable, and bounds its steps. The entry point takes
   * `launch.budget` steps, and calls `askToResume()` if it has not finished.
   */
  steps?: number;
  /** Overrides the tile's uniforms. */
  uniforms?: Record<string, number>;
  /** Overrides the job's program. Buffers are shared by name. */
  program?: Program;
}

/** Stages run in turn `times` times, with no read-back; see `launch.round`. */
export interface Repeat {
  times: number;
  stages: Stage[];
}

/** A piece of a job that runs on one device or thread. It is plain data. */
export interface Tile {
  /** By name in the shader. A number asks for that many zeros. */
  buffers: Record<string, Numbers | Kept | Scratch | number>;
  /** Fields of the shader's uniform structs. */
  uniforms?: Record<string, number>;
  stages: (Stage | Repeat)[];
  /** The buffers to bring back. */
  read: string[];
}

export type Outputs = Record<string, Numbers>;

/** Memory for one large buffer of a tile. It is reused, so it does not start at zero. */
export type Room = (length: number) => Reals;

/** A batch of independent items. */
export interface Job {
  /** For progress reports: "fitting". */
  name: string;
  program: Program;
  items: number;
  /** Rough arithmetic operations for an item. */
  cost: number | ((item: number) => number);
  /** Device memory for an item, in f32. */
  bytes: number | ((item: number) => number);
  /** Packs items. It may be called again for the same items after a failure. */
  tile(first: number, count: number, precision: Precision, room: Room): Tile;
  /** Takes a tile's results. Tiles end in any order. */
  collect(first: number, count: number, outputs: Outputs): void;
}

/** Zeros in the working precision. */
export function reals(precision: Precision, length: number): Reals {
  return precision === "f64"
    ? new Float64Array(length)
    : new Float32Array(length);
}

export interface TileSize {
  cost: number;
  bytes: number;
  /** A tighter bound on the bytes of inputs and outputs. */
  movedBytes?: number;
  /** Invocations that take no longer than one does, and so may exceed the cost. */
  invocations?: number;
}

/** What the scheduler needs of a back end. */
export interface Backend {
  name: "cpu" | "gpu" | "cluster";
  /** Tiles to have under way at once. */
  concurrency: number;
  /** The largest tile to aim for now, in a job of this total cost. */
  tileSize(program: Program, totalCost: number): TileSize;
  run(work: Work): Promise<Outputs>;
}

export interface Work {
  program: Program;
  tile: Tile;
  precision: Precision;
  cost: number;
  totalCost: number;
  signal: AbortSignal;
  /** The share of the tile that is done. */
  onProgress(share: number): void;
  /** Names the GPU that ran it, if one did. */
  onAdapter?(name: string): void;
}

/** A tile failed through no fault of its own. */
export class DeviceFailure extends Error {
  constructor(
    readonly kind: "lost" | "memory",
    message: string,
  ) {
    super(message);
  }
}
