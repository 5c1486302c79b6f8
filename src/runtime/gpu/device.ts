/** A GPU device with default limits, whose failures are never silent. */
import { BackendError } from "../../data/errors.js";
import { DeviceFailure } from "../job.js";
import type { Adapter } from "./adapters.js";
import { waitForDevice } from "./polling.js";

/** Flags of the WebGPU specification; Node does not define them globally. */
export const USAGE = {
  MAP_READ: 1,
  COPY_SRC: 4,
  COPY_DST: 8,
  UNIFORM: 64,
  STORAGE: 128,
};

export interface Limits {
  bufferBytes: number;
  groupsPerDispatch: number;
}

/** What a device has done so far. */
export interface Traffic {
  submissions: number;
  readBacks: number;
  bytesUp: number;
  bytesDown: number;
  /** The most invocations in one dispatch. */
  widest: number;
}

const SCOPES = ["validation", "out-of-memory", "internal"] as const;

export class Device {
  /** Why the device was lost, once it has been. */
  lost?: string;
  readonly limits: Limits;
  readonly traffic: Traffic = {
    submissions: 0,
    readBacks: 0,
    bytesUp: 0,
    bytesDown: 0,
    widest: 0,
  };

  private constructor(
    readonly gpu: GPUDevice,
    limits: Partial<Limits>,
  ) {
    this.limits = {
      bufferBytes: gpu.limits.maxStorageBufferBindingSize,
      groupsPerDispatch: gpu.limits.maxComputeWorkgroupsPerDimension,
      ...limits,
    };
    void gpu.lost.then(
      ({ message, reason }) => (this.lost = message || reason),
    );
  }

  static async open(
    adapter: Adapter,
    limits: Partial<Limits> = {},
  ): Promise<Device> {
    const gpu = await adapter
      .request()
      .then((found) => found?.requestDevice())
      .catch((error: Error) => error);
    if (!gpu || gpu instanceof Error) {
      throw new BackendError(
        `${adapter.name} gave no device. ${gpu?.message ?? ""}`,
      );
    }
    return new Device(gpu, limits);
  }

  /** WebGPU throws nothing on its own: failed work just leaves zeros. */
  async guarded<Result>(work: () => Result | Promise<Result>): Promise<Result> {
    SCOPES.forEach((scope) => this.gpu.pushErrorScope(scope));
    const outcome = (async () => work())();
    const popped = SCOPES.map(() => this.gpu.popErrorScope().catch(() => null));
    const [[settled], [internal, memory, invalid]] = await waitForDevice(
      Promise.all([Promise.allSettled([outcome]), Promise.all(popped)]),
    );
    // A call on a lost device can fail just before the loss is announced.
    if (settled.status === "rejected")
      await new Promise((resume) => setTimeout(resume, 20));
    if (this.lost) throw new DeviceFailure("lost", this.lost);
    if (memory) throw new DeviceFailure("memory", memory.message);
    const error = invalid ?? internal;
    if (error) throw new Error(`WebGPU: ${error.message}`);
    return outcome;
  }

  createBuffer(bytes: number, usage: number): GPUBuffer {
    if (bytes > this.limits.bufferBytes && usage & USAGE.STORAGE) {
      const limit = this.limits.bufferBytes;
      throw new DeviceFailure(
        "memory",
        `a buffer of ${bytes} bytes is over the limit of ${limit}`,
      );
    }
    // Never empty, and long enough for one element of any struct.
    return this.gpu.createBuffer({ size: Math.max(256, bytes), usage });
  }

  upload(buffer: GPUBuffer, data: ArrayBufferView): void {
    const bytes = new Uint8Array(data.buffer, data.byteOffset, data.byteLength);
    // Dawn crashes on shared memory.
    const unshared = data.buffer instanceof ArrayBuffer ? bytes : bytes.slice();
    if (bytes.length > 0) {
      this.gpu.queue.writeBuffer(
        buffer,
        0,
        unshared as Uint8Array<ArrayBuffer>,
      );
    }
    this.traffic.bytesUp += bytes.length;
  }

  /** Reads the first `bytes` of several buffers in one round trip. */
  async download(
    sources: { buffer: GPUBuffer; bytes: number }[],
  ): Promise<ArrayBuffer[]> {
    const copies: GPUBuffer[] = [];
    try {
      await this.guarded(() => {
        const encoder = this.gpu.createCommandEncoder();
        for (const { buffer, bytes } of sources) {
          const copy = this.createBuffer(
            bytes,
            USAGE.MAP_READ | USAGE.COPY_DST,
          );
          encoder.copyBufferToBuffer(buffer, 0, copy, 0, bytes);
          copies.push(copy);
          this.traffic.bytesDown += bytes;
        }
        this.gpu.queue.submit([encoder.finish()]);
        this.traffic.readBacks++;
        return Promise.all(copies.map((copy) => copy.mapAsync(USAGE.MAP_READ)));
      });
      return await this.guarded(() =>
        copies.map((copy, i) =>
          copy.getMappedRange().slice(0, sources[i].bytes),
        ),
      );
    } finally {
      copies.forEach((copy) => copy.destroy());
    }
  }
}
