/** Owns the threads and the GPU device, and chooses between them. */
import { BackendError, InputError } from "../data/errors.js";
import { badOption, checkChoice, checkInteger } from "../data/options.js";
import { CpuBackend } from "./cpu/backend.js";
import {
  type Adapter,
  discoverAdapters,
  findHardware,
} from "./gpu/adapters.js";
import { GpuBackend } from "./gpu/backend.js";
import type { Limits } from "./gpu/device.js";
import type { Precision } from "./job.js";
import { coreCount } from "./platform.js";

export interface EngineOptions {
  /**
   * "auto" (default) takes a hardware GPU for large jobs, and otherwise the CPU.
   * "gpu" takes any adapter, software included, or fails with the reason.
   */
  backend?: "auto" | "gpu" | "cpu";
  /**
   * "auto" (default) runs in f32, and again in f64 on the CPU for any item that
   * needs it. "f32" never runs again. "f64" runs everything on the CPU.
   */
  precision?: "auto" | "f32" | "f64";
  /** CPU threads. Default: one for each core. */
  threads?: number;
  /** An adapter from `listDevices`, by index or by part of its name. */
  device?: number | string;
}

/** Threads and a GPU device to share between calls. */
export interface Engine {
  /** Frees them early. An idle engine never keeps the process alive. */
  destroy(): void;
}

/** Settings with which tests force the rare paths. @internal */
export interface Tuning {
  limits?: Partial<Limits>;
  /** The most items in a tile. */
  tileItems?: number;
  /** An index out of range traps on the CPU; a GPU would let it pass. */
  checkBounds?: boolean;
  /** Stands in for a hardware GPU. */
  hardware?: Adapter;
}

/** Operations that pay for opening a GPU, and for a trip to an open one. */
const WORTH_OPENING = 5e9;
const WORTH_A_TRIP = 1e8;
/** An estimate of the GPU invocations that match one SIMD thread of a CPU. */
const INVOCATIONS_PER_THREAD = 256;

/** What a job asks for: operations, items, and invocations for one item. */
interface Demand {
  cost: number;
  items: number;
  width(): number;
}

/** @internal */
export class EngineState implements Engine {
  readonly backend: "auto" | "gpu" | "cpu";
  readonly precision: "auto" | "f32" | "f64";
  readonly threads: number;
  readonly cpu: CpuBackend;
  private readonly device?: number | string;
  private gpu?: Promise<GpuBackend | undefined>;
  private destroyed = false;

  constructor(
    options: EngineOptions = {},
    readonly tuning: Tuning = {},
  ) {
    const backend = checkChoice("backend", options.backend, [
      "auto",
      "gpu",
      "cpu",
    ]);
    this.device = options.device;
    this.backend =
      backend === "auto" && this.device !== undefined ? "gpu" : backend;
    this.precision = checkChoice("precision", options.precision, [
      "auto",
      "f32",
      "f64",
    ]);
    this.threads = checkInteger("threads", options.threads ?? coreCount(), {
      min: 1,
      max: 1024,
    });
    if (this.backend === "gpu" && this.precision === "f64") {
      throw new InputError(
        "WebGPU has no f64: use backend cpu, or precision auto.",
      );
    }
    if (this.backend === "cpu" && this.device !== undefined) {
      throw new InputError(
        "Option device picks a GPU, so it cannot go with backend cpu.",
      );
    }
    this.cpu = new CpuBackend(this.threads, tuning.checkBounds);
  }

  async choose(
    demand: Demand,
    precision: Precision,
  ): Promise<CpuBackend | GpuBackend> {
    if (this.destroyed)
      throw new BackendError("This engine has been destroyed.");
    if (this.backend === "cpu" || precision === "f64") return this.cpu;
    if (this.backend === "auto" && !(await this.paysOnGpu(demand)))
      return this.cpu;
    return (await this.openGpu()) ?? this.cpu;
  }

  /** A few long chains are costly, but would leave most of a GPU idle. */
  private async paysOnGpu({ cost, items, width }: Demand): Promise<boolean> {
    if (cost < (this.gpu ? WORTH_A_TRIP : WORTH_OPENING)) return false;
    if (!(await this.hardware())) return false;
    const busyThreads = Math.min(items, this.threads);
    return items * width() >= INVOCATIONS_PER_THREAD * busyThreads;
  }

  /** Whether no job will go to a GPU, however large. */
  async isCpuOnly(): Promise<boolean> {
    if (this.backend !== "auto") return this.backend === "cpu";
    return this.precision === "f64" || !(await this.hardware());
  }

  /** The open device, or a new one if it was lost. */
  async openGpu(): Promise<GpuBackend | undefined> {
    const opening = (this.gpu ??= this.connect());
    const gpu = await opening;
    if (!gpu?.device.lost) return gpu;
    if (this.gpu === opening) this.gpu = this.connect();
    return this.gpu;
  }

  private async connect(): Promise<GpuBackend | undefined> {
    const { limits } = this.tuning;
    if (this.backend === "gpu")
      return GpuBackend.open(await this.chosenAdapter(), limits);
    const adapter = await this.hardware();
    return adapter && GpuBackend.open(adapter, limits).catch(() => undefined);
  }

  private async hardware(): Promise<Adapter | undefined> {
    return this.tuning.hardware ?? findHardware();
  }

  private async chosenAdapter(): Promise<Adapter> {
    const { adapters, reason } = await discoverAdapters();
    if (adapters.length === 0) {
      throw new BackendError(
        `No GPU adapter: ${reason}. Use backend cpu or auto.`,
      );
    }
    const wanted = String(this.device ?? 0).toLowerCase();
    const adapter = /^\d+$/.test(wanted)
      ? adapters[Number(wanted)]
      : adapters.find(({ name }) => name.toLowerCase().includes(wanted));
    if (adapter) return adapter;
    const known = adapters.map(({ name }, index) => `${index} (${name})`);
    throw badOption("device", this.device, `one of ${known.join(", ")}`);
  }

  destroy(): void {
    this.destroyed = true;
    this.cpu.destroy();
    this.gpu?.then((gpu) => gpu?.destroy()).catch(() => undefined);
  }
}

export function createEngine(options: EngineOptions = {}): Engine {
  return new EngineState(options);
}

const shared = new Map<string, EngineState>();

/** The engine for calls that name none: one for each set of options. @internal */
export function sharedEngine({
  backend,
  precision,
  threads,
  device,
}: EngineOptions): EngineState {
  const options = { backend, precision, threads, device };
  const key = JSON.stringify(options);
  if (!shared.has(key)) shared.set(key, new EngineState(options));
  return shared.get(key)!;
}
