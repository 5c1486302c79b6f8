/** The CPU back end: shaders compiled to WASM SIMD, a tile to a thread. */
import { BackendError } from "../../data/errors.js";
import { threadsThatFit, whyNoRoom } from "../address-space.js";
import type { Backend, Outputs, Precision, Program, Work } from "../job.js";
import { linkProgram, programKey } from "../link.js";
import { planTile } from "../plan.js";
import { takeTurns } from "../platform.js";
import { Recent } from "../recent.js";
import { compileShader } from "./compiler/compile.js";
import { type Executable, Machine, type Task } from "./machine.js";
import { NoThreads, Pool } from "./pool.js";

/** A job below this cost is over before a thread could have answered. */
const SMALL_JOB = 5e6;
const WORTH_A_MESSAGE = 5e7;
/** About 50 ms of one core. */
const TILE_COST = 4e8;
const TILE_BYTES = 8 * 2 ** 20;

const executables = new Recent<string, Promise<Executable>>(128);
let compiledSoFar = 0;

function compile(
  program: Program,
  precision: Precision,
  checked: boolean,
): Promise<Executable> {
  return executables.obtain(
    `${precision} ${checked} ${programKey(program)}`,
    async () => {
      const { syntax, bindings } = await linkProgram(program, "cpu", precision);
      const { bytes, image } = compileShader(
        syntax,
        bindings,
        precision,
        checked,
      );
      const module = await WebAssembly.compile(bytes);
      return { id: ++compiledSoFar, module, bindings, image };
    },
  );
}

export class CpuBackend implements Backend {
  readonly name = "cpu";
  readonly concurrency: number;
  /** The threads that can run, and why they are fewer than were asked for. */
  threads: number;
  shortfall?: string;
  private pool?: Pool;
  private machine?: Machine;

  constructor(
    wanted: number,
    private readonly checkBounds = false,
  ) {
    const threads = Math.min(wanted, threadsThatFit({ runWasm: true }));
    this.threads = Math.max(1, threads);
    if (this.threads < wanted)
      this.shortfall = `Only ${this.threads} of ${wanted} threads ran: ${whyNoRoom()}.`;
    // One tile more than threads, so that packing overlaps with computing.
    this.concurrency = this.threads + 1;
    if (threads > 0) this.pool = new Pool(threads);
  }

  tileSize(
    _program: Program,
    totalCost: number,
  ): { cost: number; bytes: number } {
    // Four tiles a thread even out the load, if each is worth its messages.
    const share = totalCost / this.threads;
    const even = Math.max(
      SMALL_JOB,
      share / 4,
      Math.min(1.1 * share, WORTH_A_MESSAGE),
    );
    return { cost: Math.min(TILE_COST, even), bytes: TILE_BYTES };
  }

  async run(work: Work): Promise<Outputs> {
    const { precision, tile } = work;
    const plan = await planTile(work, (program) =>
      compile(program, precision, this.checkBounds),
    );
    const kept: Record<string, number> = {};
    const buffers = plan.buffers.map(({ name, kind, source }) => {
      if (typeof source === "number") return { name, kind, length: source };
      if ("each" in source) return { name, kind, length: source.each };
      if ("id" in source) kept[name] = source.id;
      const data = "id" in source ? source.data : source;
      return { name, kind, length: data.length, data };
    });
    const task: Task = {
      precision,
      phases: plan.phases,
      buffers,
      read: tile.read,
    };
    return this.runTask(task, kept, work).catch((error) => {
      if (!(error instanceof RangeError && /alloc/.test(error.message)))
        throw error;
      throw new BackendError(`Out of memory: ${whyNoRoom()}.`);
    });
  }

  private async runTask(
    task: Task,
    kept: Record<string, number>,
    work: Work,
  ): Promise<Outputs> {
    if (this.pool && work.totalCost > SMALL_JOB) {
      try {
        return await this.pool.run(task, kept, work);
      } catch (error) {
        if (!(error instanceof NoThreads)) throw error;
        this.pool?.stop();
        this.pool = undefined;
        this.threads = 1;
        this.shortfall = `Work ran on the calling thread: ${error.message}.`;
      }
    }
    await takeTurns();
    this.machine ??= new Machine();
    return this.machine.run(task, work.onProgress);
  }

  destroy(): void {
    this.pool?.stop();
  }
}
