/** Cuts a job into tiles, runs them, and recovers from a failing device. */
import { examineFirstItem, type FirstItem } from "./first-item.js";
import {
  type Backend,
  DeviceFailure,
  type Job,
  type Precision,
  type Room,
} from "./job.js";
import { Recovery } from "./recovery.js";
import { JobLedger, type Range } from "./resume.js";
import { controllerForTiles } from "./platform.js";
import { borrowRoom } from "./room.js";
import type { Run } from "./run.js";

/** With a checkpoint, a GPU's tiles are cut to lose less in a crash. */
const CHECKPOINTED_SHARE = 0.25;

function measure(of: Job["cost"], item: number): number {
  return typeof of === "number" ? of : of(item);
}

function total(of: Job["cost"], { first, end }: Range): number {
  if (typeof of === "number") return of * (end - first);
  let sum = 0;
  for (let item = first; item < end; item++) sum += of(item);
  return sum;
}

/** Resolves when every item of the job has been collected. */
export async function runJob(
  run: Run,
  job: Job,
  precision: Precision = run.precision,
): Promise<void> {
  run.signal?.throwIfAborted();
  if (job.items > 0) await new Schedule(run, job, precision).complete();
}

class Schedule {
  private waiting: Range[];
  private readonly cost: number;
  private readonly stop = controllerForTiles();
  private readonly recovery: Recovery;
  private readonly remote?: Backend;
  private ledger?: JobLedger;
  private examined?: FirstItem;
  private done = 0;

  constructor(
    private readonly run: Run,
    private readonly job: Job,
    private readonly precision: Precision,
  ) {
    this.waiting = [{ first: 0, end: job.items }];
    this.cost = total(job.cost, this.waiting[0]);
    this.recovery = new Recovery(run, job.name);
    this.remote = run.workers?.backendFor(job.program);
    if (run.workers && !this.remote) {
      run.warn(
        `The ${job.name} ran on this machine: workers take no code, and its kernel cannot be sent as data.`,
      );
    }
  }

  async complete(): Promise<void> {
    const { run, stop } = this;
    const onAbort = (): void => stop.abort(run.signal?.reason);
    run.signal?.addEventListener("abort", onAbort);
    try {
      if (run.checkpoint) await this.resume(run.checkpoint);
      const { concurrency } = await this.choose();
      const pumps = Array.from(
        { length: Math.min(concurrency, this.job.items) },
        () => this.pump().catch((error) => stop.abort(error)),
      );
      await Promise.all(pumps);
      stop.signal.throwIfAborted();
    } finally {
      run.signal?.removeEventListener("abort", onAbort);
    }
  }

  private async resume(
    checkpoint: NonNullable<Run["checkpoint"]>,
  ): Promise<void> {
    const { run, job, precision } = this;
    const room = borrowRoom(precision);
    this.ledger = new JobLedger(checkpoint, job, precision, room.take);
    this.waiting = await this.ledger.restore(run, room.take);
    room.giveBack();
    this.done = this.waiting.reduce(
      (done, range) => done - total(1, range),
      job.items,
    );
    if (this.done > 0) run.progress(job.name, this.done, job.items);
  }

  private async choose(): Promise<Backend> {
    const { engine } = this.run;
    if (this.recovery.gpuGivenUp) return engine.cpu;
    const { cost, precision, job } = this;
    const demand = {
      cost,
      items: job.items,
      width: () => this.firstItem.invocations,
    };
    return this.remote ?? engine.choose(demand, precision);
  }

  private get firstItem(): FirstItem {
    return (this.examined ??= examineFirstItem(this.job, this.precision));
  }

  private async pump(): Promise<void> {
    const room = borrowRoom(this.precision);
    while (this.waiting.length > 0) {
      const backend = await this.choose();
      this.stop.signal.throwIfAborted();
      const range = this.cut(backend);
      if (!range) break;
      try {
        await this.runTile(backend, range, room.take);
      } catch (error) {
        if (!(error instanceof DeviceFailure)) throw error;
        this.waiting.unshift(range);
        this.recovery.from(error, backend, range.end - range.first);
      }
    }
    room.giveBack();
  }

  /** Takes as many waiting items as suit the back end, and at least one. */
  private cut(backend: Backend): Range | undefined {
    const range = this.waiting.shift();
    if (!range) return undefined;
    const size = backend.tileSize(this.job.program, this.cost);
    let { cost, bytes } = size;
    if (size.movedBytes)
      bytes = Math.min(bytes, size.movedBytes / this.firstItem.movedShare);
    const isWideEnough = (items: number): boolean =>
      !size.invocations ||
      items * this.firstItem.invocations >= size.invocations;
    if (this.ledger && backend.name === "gpu") cost *= CHECKPOINTED_SHARE;
    const last = Math.min(range.end, range.first + this.recovery.mostItems);
    let end = range.first;
    while (end < last) {
      cost -= measure(this.job.cost, end);
      bytes -= measure(this.job.bytes, end);
      const taken = end - range.first;
      if (taken > 0 && (bytes < 0 || (cost < 0 && isWideEnough(taken)))) break;
      end++;
    }
    if (end < range.end) this.waiting.unshift({ first: end, end: range.end });
    return { first: range.first, end };
  }

  private async runTile(
    backend: Backend,
    range: Range,
    room: Room,
  ): Promise<void> {
    const { run, job, precision } = this;
    const count = range.end - range.first;
    let counted = 0;
    const advance = (items: number): void => {
      this.done += items - counted;
      counted = items;
      run.progress(
        job.name,
        Math.min(job.items, +this.done.toFixed(6)),
        job.items,
      );
    };
    try {
      const tile = job.tile(range.first, count, precision, room);
      let adapter: string | undefined;
      const [cost, started] = [total(job.cost, range), performance.now()];
      const outputs = await backend.run({
        program: job.program,
        tile,
        onAdapter: (name) => (adapter = name),
        precision,
        cost,
        totalCost: this.cost,
        signal: this.stop.signal,
        onProgress: (share) => share < 1 && advance(share * count),
      });
      const seconds = (performance.now() - started) / 1000;
      const effort = { stage: job.name, seconds, cost };
      this.ledger?.save(range, tile, outputs, effort, adapter);
      job.collect(range.first, count, outputs);
      run.noteTile(precision, adapter);
    } catch (error) {
      this.done -= counted;
      throw error;
    }
    advance(count);
  }
}
