/** The GPU back end: uploads a tile, runs its stages, reads it back. */
import selfTest from "../../../shaders/lib/self_test.wesl";
import { BackendError } from "../../data/errors.js";
import type {
  Backend,
  Numbers,
  Outputs,
  Program,
  TileSize,
  Work,
} from "../job.js";
import { programKey } from "../link.js";
import { ARRAYS, type ArrayKind, asKind, planTile } from "../plan.js";
import { Recent } from "../recent.js";
import type { Adapter } from "./adapters.js";
import { Device, type Limits, USAGE } from "./device.js";
import { compileForGpu, type GpuProgram } from "./pipelines.js";
import { Pace, StageRunner } from "./stages.js";

const TILE_BYTES = 64 * 2 ** 20;
const KEPT_BYTES = 256 * 2 ** 20;
const SUBMISSIONS_PER_TILE = 16;
/** Operations in a first submission: safe on the slowest adapter of its kind. */
const FIRST_ALLOWANCE = { hardware: 1e9, software: 2e7 };
/**
 * Invocations that run side by side. With fewer, slow items would teach the pace
 * that the GPU is slow, and it would be given one at a time for good.
 */
const SIDE_BY_SIDE = { hardware: 4096, software: 0 };
const STORAGE = USAGE.STORAGE | USAGE.COPY_SRC | USAGE.COPY_DST;

export class GpuBackend implements Backend {
  readonly name = "gpu";
  /** One tile is packed or read back while another runs. */
  readonly concurrency = 2;
  private readonly programs = new Recent<string, Promise<GpuProgram>>(128);
  private readonly paces = new Recent<string, Pace>(128);
  private readonly kept = new Recent<number, GPUBuffer>(KEPT_BYTES);

  private constructor(
    readonly adapter: Adapter,
    readonly device: Device,
  ) {}

  static async open(
    adapter: Adapter,
    limits?: Partial<Limits>,
  ): Promise<GpuBackend> {
    const backend = new GpuBackend(adapter, await Device.open(adapter, limits));
    if (await backend.finishesLongLoops()) return backend;
    backend.destroy();
    throw new BackendError(
      `${adapter.name} cuts long loops short and would give wrong results. Update its driver.`,
    );
  }

  /** Old versions of Mesa stop silently after 65,535 iterations. */
  private async finishesLongLoops(): Promise<boolean> {
    const steps = 70_000;
    const { counted } = await this.run({
      program: { shader: selfTest },
      tile: {
        buffers: { counted: Uint32Array.of(steps, 0, 0) },
        stages: [{ entry: "count", count: 1 }],
        read: ["counted"],
      },
      precision: "f32",
      cost: steps,
      totalCost: steps,
      signal: new AbortController().signal,
      onProgress: () => undefined,
    });
    return counted[1] === steps;
  }

  private paceOf(program: Program): Pace {
    const kind = this.adapter.software ? "software" : "hardware";
    return this.paces.obtain(
      programKey(program),
      () => new Pace(FIRST_ALLOWANCE[kind], SIDE_BY_SIDE[kind]),
    );
  }

  tileSize(program: Program): TileSize {
    const { allowance, sideBySide } = this.paceOf(program);
    return {
      cost: SUBMISSIONS_PER_TILE * allowance,
      invocations: sideBySide,
      bytes: Math.min(TILE_BYTES, this.device.limits.bufferBytes),
    };
  }

  async run(work: Work): Promise<Outputs> {
    const { device } = this;
    const plan = await planTile(work, (program) =>
      this.programs.obtain(programKey(program), () =>
        compileForGpu(device, program),
      ),
    );
    const buffers = new Map<string, GPUBuffer>();
    const owned: GPUBuffer[] = [];
    try {
      await device.guarded(() => {
        for (const { name, kind, source } of plan.buffers) {
          if (typeof source === "object" && "id" in source) {
            const make = (): GPUBuffer => this.fill(source.data, kind);
            buffers.set(
              name,
              this.kept.obtain(source.id, make, 4 * source.data.length),
            );
          } else {
            const isScratch = typeof source === "object" && "each" in source;
            owned.push(
              this.fill(isScratch ? source.each * source.groups : source, kind),
            );
            buffers.set(name, owned.at(-1)!);
          }
        }
      });
      const runner = new StageRunner(
        device,
        buffers,
        this.paceOf(work.program),
        work.signal,
      );
      await runner.run(plan.phases, work.onProgress);

      work.onAdapter?.(this.adapter.name);
      const wanted = plan.buffers.filter(({ name }) =>
        work.tile.read.includes(name),
      );
      const copies = await device.download(
        wanted.map(({ name, source }) => ({
          buffer: buffers.get(name)!,
          bytes:
            4 *
            (typeof source === "number" ? source : (source as Numbers).length),
        })),
      );
      return Object.fromEntries(
        wanted.map(({ name, kind }, i) => [name, new ARRAYS[kind](copies[i])]),
      );
    } finally {
      owned.forEach((buffer) => buffer.destroy());
    }
  }

  private fill(source: Numbers | number, kind: ArrayKind): GPUBuffer {
    const length = typeof source === "number" ? source : source.length;
    const buffer = this.device.createBuffer(4 * length, STORAGE);
    if (typeof source !== "number")
      this.device.upload(buffer, asKind(source, kind));
    return buffer;
  }

  destroy(): void {
    this.device.gpu.destroy();
  }
}
