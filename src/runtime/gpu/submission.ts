/** Gathers dispatches and sends them to the device together. */
import { type PlannedStage, writeUniform } from "../plan.js";
import { type Device, USAGE } from "./device.js";
import type { GpuProgram, Pipeline } from "./pipelines.js";

/** The alignment of a uniform binding, and the most that a struct may take. */
const SLOT = 256;
const SLOTS = 2048;

export interface Dispatch {
  stage: PlannedStage<GpuProgram>;
  pipeline: Pipeline;
  groups: number;
  launch: Record<string, number>;
}

export class Submitter {
  /** Rough operations in the dispatches that wait. */
  cost = 0;
  private readonly waiting: Dispatch[] = [];
  private readonly bindGroups = new Map<Pipeline, GPUBindGroup[]>();
  private uniforms?: GPUBuffer;

  constructor(
    private readonly device: Device,
    private readonly buffers: Map<string, GPUBuffer>,
  ) {}

  get isFull(): boolean {
    return this.waiting.length >= SLOTS / 4;
  }

  add(dispatch: Dispatch, cost: number): void {
    this.waiting.push(dispatch);
    this.cost += cost;
  }

  /** Runs what waits, and returns the milliseconds that it took. */
  async flush(): Promise<number> {
    const { gpu, traffic } = this.device;
    const dispatches = this.waiting.splice(0);
    this.cost = 0;
    if (dispatches.length === 0) return 0;
    const started = performance.now();
    await this.device.guarded(() => {
      gpu.queue.submit([this.encode(dispatches)]);
      traffic.submissions++;
      return gpu.queue.onSubmittedWorkDone();
    });
    return performance.now() - started;
  }

  private encode(dispatches: Dispatch[]): GPUCommandBuffer {
    const { device } = this;
    this.uniforms ??= device.createBuffer(
      SLOTS * SLOT,
      USAGE.UNIFORM | USAGE.COPY_DST,
    );
    const values = new DataView(new ArrayBuffer(4 * SLOT * dispatches.length));
    let used = 0;
    const encoder = device.gpu.createCommandEncoder();
    const pass = encoder.beginComputePass();
    for (const { stage, pipeline, groups, launch } of dispatches) {
      pass.setPipeline(pipeline.pipeline);
      this.bindGroupsOf(pipeline).forEach((bindGroup, index) => {
        const uniforms = pipeline.groups[index].bindings.filter(
          ({ fields }) => fields,
        );
        const offsets = uniforms.map((binding) => {
          const fields = binding.name === "launch" ? launch : stage.uniforms;
          writeUniform(values, used, binding, fields, "f32");
          return (used += SLOT) - SLOT;
        });
        pass.setBindGroup(index, bindGroup, offsets);
      });
      pass.dispatchWorkgroups(groups);
      device.traffic.widest = Math.max(
        device.traffic.widest,
        groups * stage.compiled.lanes,
      );
    }
    pass.end();
    device.upload(this.uniforms, new Uint8Array(values.buffer, 0, used));
    return encoder.finish();
  }

  private bindGroupsOf(pipeline: Pipeline): GPUBindGroup[] {
    const bindGroups =
      this.bindGroups.get(pipeline) ??
      pipeline.groups.map(({ layout, bindings }) => {
        const entries = bindings.map(({ name, binding, fields }) => ({
          binding,
          resource: fields
            ? { buffer: this.uniforms!, size: SLOT }
            : { buffer: this.buffers.get(name)! },
        }));
        return this.device.gpu.createBindGroup({ layout, entries });
      });
    this.bindGroups.set(pipeline, bindGroups);
    return bindGroups;
  }

  destroy(): void {
    this.uniforms?.destroy();
  }
}
