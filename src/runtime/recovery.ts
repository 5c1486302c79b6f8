/** What to do about a tile that a device failed. The host still has its inputs. */
import { BackendError } from "../data/errors.js";
import type { Backend, DeviceFailure } from "./job.js";
import type { Run } from "./run.js";

const MOST_DEVICE_LOSSES = 3;

export class Recovery {
  /** The most items to put in a tile from now on. */
  mostItems: number;
  gpuGivenUp = false;
  private readonly lost = new Set<Backend>();

  constructor(
    private readonly run: Run,
    private readonly jobName: string,
  ) {
    this.mostItems = run.engine.tuning.tileItems ?? Infinity;
  }

  /** Prepares for another try of `count` items, or throws. */
  from(failure: DeviceFailure, backend: Backend, count: number): void {
    if (failure.kind === "memory" && count > 1) {
      this.mostItems = Math.min(this.mostItems, Math.floor(count / 2));
      return;
    }
    if (
      failure.kind === "lost" &&
      this.lost.add(backend).size <= MOST_DEVICE_LOSSES
    ) {
      this.run.warn(
        "The GPU device was lost; its unfinished work was run again.",
      );
      return;
    }
    const problem = `The GPU failed while ${this.jobName}: ${failure.message}.`;
    if (this.run.engine.backend === "gpu")
      throw new BackendError(`${problem} Use backend auto or cpu.`);
    this.run.warn(`${problem} The CPU did the rest.`);
    this.gpuGivenUp = true;
  }
}
