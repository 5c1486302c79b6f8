/** Sees each tile through to its answer, or to the reason why there will be none. */
import { randomUUID } from "node:crypto";
import { setTimeout as sleep } from "node:timers/promises";
import { BackendError } from "../data/errors.js";
import type { Answer, TileMessage } from "./messages.js";
import { describeRefusal, isRefusal } from "./server.js";
import type { TileQueue } from "./tile-queue.js";
import type { Watch } from "./watch.js";

interface Waiting {
  /** Its job on the queue. */
  id: string;
  message: TileMessage;
  wasRefused: boolean;
  /** Checks in a row at which the queue did not have it. */
  absences: number;
  /** Times that it was sent again since any worker last answered. */
  losses: number;
  resolve(answer: Answer): void;
  reject(error: unknown): void;
}

const CHECK_MS = 1000;
/** Checks in a row with a refusal and no answer. A server that is full for a moment recovers sooner. */
const MOST_REFUSALS = 4;
/** A restart loses a tile once. A server that goes on losing it is evicting. */
const MOST_LOSSES = 2;

export class Dispatcher {
  private readonly waiting = new Map<string, Waiting>();
  private readonly closed = new AbortController();
  private readonly timer: NodeJS.Timeout;
  private refusal?: Error;
  private refusals = 0;

  constructor(
    private readonly queue: TileQueue,
    private readonly watch: Watch,
  ) {
    void this.repeat(() => this.listen());
    void this.repeat(() => this.check());
    this.timer = setInterval(() => {
      const fault = watch.tick(this.waiting.size > 0);
      if (fault) this.fail(new BackendError(fault));
    }, CHECK_MS);
  }

  async answerTo(message: TileMessage, signal: AbortSignal): Promise<Answer> {
    this.closed.signal.throwIfAborted();
    signal.throwIfAborted();
    const tile = { message, losses: 0 } as Waiting;
    const onAbort = (): void => tile.reject(signal.reason);
    signal.addEventListener("abort", onAbort);
    try {
      return await new Promise<Answer>((resolve, reject) => {
        void this.send(Object.assign(tile, { resolve, reject }));
      });
    } catch (error) {
      void this.queue.withdraw(tile.id);
      throw error;
    } finally {
      this.waiting.delete(tile.id);
      signal.removeEventListener("abort", onAbort);
    }
  }

  async close(): Promise<void> {
    this.closed.abort(new BackendError("The cluster has been closed."));
    clearInterval(this.timer);
    const ids = [...this.waiting.keys()];
    this.fail(this.closed.signal.reason);
    await Promise.race([
      Promise.all(ids.map((id) => this.queue.withdraw(id))).then(() =>
        this.queue.dropAnswers(),
      ),
      sleep(500, undefined, { ref: false }),
    ]);
    await this.queue.close();
  }

  private fail(error: unknown): void {
    for (const tile of this.waiting.values()) tile.reject(error);
  }

  private async repeat(step: () => Promise<void>): Promise<void> {
    while (!this.closed.signal.aborted) {
      await step().catch((error) => {
        this.note(error);
        return sleep(100);
      });
    }
  }

  /** A lost connection is for the watch to judge. */
  private note(error: unknown): void {
    if (isRefusal(error)) this.refusal = error;
  }

  /** Under a new id each time: the queue would take the remains of a lost job for the job. */
  private async send(tile: Waiting): Promise<void> {
    Object.assign(tile, { id: randomUUID(), wasRefused: false, absences: 0 });
    this.waiting.set(tile.id, tile);
    await this.queue.send(tile.id, tile.message).catch((error) => {
      this.note(error);
      tile.wasRefused = true;
    });
  }

  private async listen(): Promise<void> {
    const answer = await this.queue.nextAnswer();
    this.watch.heardServer();
    if (!answer) return;
    this.watch.heardWorker();
    this.refusals = 0;
    for (const tile of this.waiting.values()) tile.losses = 0;
    this.waiting.get(answer.id)?.resolve(answer);
  }

  private async check(): Promise<void> {
    await sleep(CHECK_MS, undefined, { signal: this.closed.signal });
    const tiles = [...this.waiting.values()];
    const steps = tiles.map((tile) => this.checkTile(tile));
    if (tiles.length > 0)
      steps.push(this.queue.renew(tiles.map(({ id }) => id)));
    for (const step of await Promise.allSettled(steps))
      if (step.status === "rejected") this.note(step.reason);
    const { refusal } = this;
    this.refusal = undefined;
    this.refusals = refusal ? this.refusals + 1 : 0;
    if (refusal && this.refusals >= MOST_REFUSALS)
      this.fail(new BackendError(describeRefusal(this.watch.address, refusal)));
  }

  /** The queue retries for dead workers. What Redis refuses or loses is sent again from here. */
  private async checkTile(tile: Waiting): Promise<void> {
    const { id, wasRefused } = tile;
    const { isKnown, failure } = await this.queue.stateOf(id);
    this.watch.heardServer();
    if (failure !== undefined)
      return tile.reject(
        new BackendError(`A worker could not run a tile: ${failure}`),
      );
    tile.absences = isKnown ? 0 : tile.absences + 1;
    // At one absence, its answer may be on the way.
    if ((!wasRefused && tile.absences < 2) || !this.waiting.has(id)) return;
    if (!wasRefused && ++tile.losses > MOST_LOSSES)
      return tile.reject(new BackendError(await this.watch.describeLosses()));
    this.waiting.delete(id);
    void this.queue.withdraw(id);
    await this.send(tile);
  }
}
