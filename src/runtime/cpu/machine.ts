/** Runs compiled tiles on the current thread. */
import type { Numbers, Outputs, Precision } from "../job.js";
import {
  ARRAYS,
  type ArrayKind,
  PENDING,
  type Phase,
  type Round,
} from "../plan.js";
import { roundsOf, writeUniform } from "../plan.js";
import { Recent } from "../recent.js";
import type { Binding } from "../wgsl/bindings.js";

export interface Executable {
  id: number;
  module: WebAssembly.Module;
  bindings: Binding[];
  /** The start of memory: binding table, constants and variables. */
  image: Uint8Array;
}

export interface Task {
  precision: Precision;
  phases: Phase<Executable>[];
  /** Each holds `data`, or is filled with zeros. */
  buffers: { name: string; kind: ArrayKind; length: number; data?: Numbers }[];
  read: string[];
}

const PAGE = 65_536;
const MOST_PAGES = 65_536;
const UNIFORM_BYTES = 1024;
/** Operations between two progress reports of a resumable stage. */
const SLICE_COST = 1e9;

const align = (bytes: number): number => Math.ceil(bytes / 64) * 64;

export class Machine {
  private memory?: WebAssembly.Memory;
  private instances = new Recent<number, WebAssembly.Instance>(64);
  private views: Record<string, Numbers> = {};
  private loaded?: Executable;
  private uniformsAt = 0;
  private bytes = 0;

  run(task: Task, onProgress: (share: number) => void): Outputs {
    this.layOut(task);
    for (const round of roundsOf(task.phases, onProgress)) {
      this.runStage(round, task.precision);
    }
    return Object.fromEntries(
      task.read.map((name) => [name, this.views[name].slice()]),
    );
  }

  private layOut({ phases, buffers }: Task): void {
    const images = phases.flatMap(({ stages }) =>
      stages.map((s) => s.compiled.image.length),
    );
    this.uniformsAt = align(Math.max(0, ...images));
    let end = this.uniformsAt + 4 * UNIFORM_BYTES;
    const starts = buffers.map(({ kind, length }) => {
      const start = end;
      end += align(length * ARRAYS[kind].BYTES_PER_ELEMENT);
      return start;
    });
    this.views = {};
    this.loaded = undefined;
    if (end + PAGE > this.bytes) {
      // Replaced, not grown: growing detaches the buffer (see pool.ts).
      // The old one goes first, since there may not be room for both.
      this.instances = new Recent(64);
      this.memory = undefined;
      this.bytes = 0;
      const pages = Math.min(MOST_PAGES, 2 * Math.ceil(end / PAGE) + 16);
      // Without a maximum, V8 reserves 4 GB for the memory to grow into.
      this.memory = new WebAssembly.Memory({ initial: pages, maximum: pages });
      this.bytes = pages * PAGE;
    }
    buffers.forEach(({ name, kind, length, data }, i) => {
      const view = new ARRAYS[kind](this.memory!.buffer, starts[i], length);
      if (data) view.set(data);
      else view.fill(0);
      this.views[name] = view;
    });
  }

  private runStage(
    { stage, round, report }: Round<Executable>,
    precision: Precision,
  ): void {
    const { compiled, count, steps = 1 } = stage;
    const instance = this.instances.obtain(
      compiled.id,
      () =>
        new WebAssembly.Instance(compiled.module, {
          env: { memory: this.memory! },
        }),
    );
    const entry = instance.exports[stage.entry] as (group: number) => void;
    if (!entry)
      throw new Error(`The shader has no entry point ${stage.entry}.`);
    const pending = this.views[PENDING];
    const most = Math.ceil(SLICE_COST / stage.cost);
    const between = Math.ceil(most / steps);
    let bound = -1;
    // Workgroups share one scratch, so each is finished before the next begins.
    for (let group = 0; group < count; group++) {
      for (let done = 0; done < steps;) {
        const budget = Math.min(most, steps - done);
        if (bound !== done)
          this.bind(
            compiled,
            stage.uniforms,
            { base: 0, count, budget, done, round },
            precision,
          );
        bound = done;
        pending[0] = 0;
        entry(group);
        done = pending[0] ? done + budget : steps;
        if (done < steps || (count - 1 - group) % between === 0)
          report((group + done / steps) / count);
      }
    }
  }

  private bind(
    compiled: Executable,
    uniforms: Record<string, number>,
    launch: Record<string, number>,
    precision: Precision,
  ): void {
    const { buffer } = this.memory!;
    if (this.loaded?.id !== compiled.id)
      new Uint8Array(buffer).set(compiled.image);
    this.loaded = compiled;
    const view = new DataView(buffer);
    let uniformAt = this.uniformsAt;
    compiled.bindings.forEach((binding, i) => {
      const storage = binding.fields ? undefined : this.views[binding.name];
      view.setUint32(8 * i, storage?.byteOffset ?? uniformAt, true);
      view.setUint32(8 * i + 4, storage?.byteLength ?? UNIFORM_BYTES, true);
      if (storage) return;
      const values = binding.name === "launch" ? launch : uniforms;
      writeUniform(view, uniformAt, binding, values, precision);
      uniformAt += UNIFORM_BYTES;
    });
  }
}
