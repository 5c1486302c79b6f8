/** Runs a tile's stages in submissions of bounded length. */
import { PENDING, type Phase, type Round, roundsOf } from "../plan.js";
import type { Device } from "./device.js";
import type { GpuProgram } from "./pipelines.js";
import { Submitter } from "./submission.js";

/** Far below the two seconds after which Windows resets a GPU. */
const TARGET_MS = 75;

/** The operations that fit in one submission, learned from the wall clock. */
export class Pace {
  constructor(
    public allowance: number,
    readonly sideBySide = 0,
  ) {}

  observe(cost: number, milliseconds: number): void {
    // A submission that is much too small shows only the latency.
    if (cost < this.allowance / 4 && milliseconds < TARGET_MS) return;
    const fitting = (cost * TARGET_MS) / Math.max(milliseconds, 1);
    this.allowance = Math.min(
      4 * this.allowance,
      Math.max(this.allowance / 4, fitting),
    );
  }
}

export class StageRunner {
  private readonly submitter: Submitter;

  constructor(
    private readonly device: Device,
    private readonly buffers: Map<string, GPUBuffer>,
    private readonly pace: Pace,
    private readonly signal: AbortSignal,
  ) {
    this.submitter = new Submitter(device, buffers);
  }

  async run(
    phases: Phase<GpuProgram>[],
    onProgress: (share: number) => void,
  ): Promise<void> {
    try {
      for (const round of roundsOf(phases, onProgress))
        await this.runStage(round);
      await this.flush(true);
    } finally {
      this.submitter.destroy();
    }
  }

  private async runStage(round: Round<GpuProgram>): Promise<void> {
    const { cost, count, steps = 1 } = round.stage;
    for (let done = 0; done < steps;) {
      const affordable = Math.floor(this.pace.allowance / (cost * count));
      const budget = Math.max(1, Math.min(affordable, steps - done));
      await this.dispatch(round, budget, done);
      done += budget;
      if (done === steps) break;
      // Later slices may be short only because most items have finished.
      await this.flush(done === budget);
      if (!(await this.isPending())) break;
      round.report(done / steps);
    }
  }

  private async dispatch(
    { stage, round, report }: Round<GpuProgram>,
    budget: number,
    done: number,
  ): Promise<void> {
    const { submitter, pace, device } = this;
    const pipeline = await stage.compiled.pipeline(stage.entry);
    const perGroup = stage.perThread ? stage.compiled.lanes : 1;
    const groupCost = stage.cost * budget * Math.min(perGroup, stage.count);
    const fewest = Math.ceil(pace.sideBySide / stage.compiled.lanes);
    for (let base = 0; base < stage.count;) {
      const groups = Math.min(
        Math.ceil((stage.count - base) / perGroup),
        Math.max(fewest, Math.ceil(pace.allowance / groupCost)),
        device.limits.groupsPerDispatch,
      );
      const launch = { base, count: stage.count, budget, done, round };
      submitter.add({ stage, pipeline, groups, launch }, groups * groupCost);
      base += groups * perGroup;
      if (submitter.isFull || submitter.cost >= pace.allowance) {
        await this.flush(done === 0);
        report(
          (done + budget * Math.min(1, base / stage.count)) /
            (stage.steps ?? 1),
        );
      }
    }
  }

  private async flush(isTypical: boolean): Promise<void> {
    this.signal.throwIfAborted();
    const { cost } = this.submitter;
    const milliseconds = await this.submitter.flush();
    if (isTypical || milliseconds > TARGET_MS)
      this.pace.observe(cost, milliseconds);
  }

  private async isPending(): Promise<boolean> {
    const buffer = this.buffers.get(PENDING)!;
    const [flag] = await this.device.download([{ buffer, bytes: 4 }]);
    this.device.upload(buffer, new Uint32Array(1));
    return new Uint32Array(flag)[0] !== 0;
  }
}
