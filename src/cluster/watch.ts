/** Says why a command is waiting, and when waiting has become pointless. */
import type { Redis } from "ioredis";
import { BUILD } from "./build.js";
import { serverFacts, workerBuilds } from "./server.js";

/** Seconds of silence that mean something, and between two notices. */
const FIRST_NOTICE = 3;
const NOTICE_EVERY = 10;

/** Seconds are counted in ticks, so that a command that was suspended or busy blames nobody. */
export class Watch {
  private withoutServer = 0;
  private withoutAnswer = 0;
  private withStrangers = 0;
  private hasMetWorker = false;
  private builds: string[] = [];

  constructor(
    readonly address: string,
    private readonly connection: Redis,
    private readonly patience: number,
    private readonly onNotice?: (message: string) => void,
  ) {}

  heardServer(): void {
    this.withoutServer = 0;
  }

  heardWorker(): void {
    this.withoutAnswer = 0;
    this.hasMetWorker = true;
  }

  /** Call it every second. It returns the reason to give up, if there is one. */
  tick(isWaiting: boolean): string | undefined {
    if (!isWaiting) {
      this.withoutServer = this.withoutAnswer = this.withStrangers = 0;
      return undefined;
    }
    this.withoutAnswer++;
    if (++this.withoutServer >= FIRST_NOTICE) return this.missServer();
    void workerBuilds(this.connection).then((builds) => (this.builds = builds));
    const hasOwn = this.builds.includes(BUILD);
    this.hasMetWorker ||= hasOwn;
    if (!hasOwn && this.builds.length > 0) return this.missOwnVersion();
    this.withStrangers = 0;
    if (this.withoutAnswer % NOTICE_EVERY === 0)
      this.onNotice?.(
        hasOwn
          ? `Waiting for the workers at ${this.address} to answer.`
          : `Waiting for a worker (warpstat worker --redis URL) at ${this.address}.`,
      );
    return undefined;
  }

  private missServer(): string | undefined {
    const seconds = this.withoutServer;
    if (seconds >= this.patience)
      return `Redis at ${this.address} is gone: it has not answered for ${seconds} seconds. To wait longer for it, raise --redis-wait.`;
    if (seconds % NOTICE_EVERY === FIRST_NOTICE)
      this.onNotice?.(`Waiting for Redis to come back at ${this.address}.`);
    return undefined;
  }

  /** Workers come and go, so a run that has had one of its own waits for the next. */
  private missOwnVersion(): string | undefined {
    const seconds = ++this.withStrangers;
    const cause = `The workers at ${this.address} run another version of warpstat (${this.builds.join(", ")}) than this command (${BUILD}).`;
    if (seconds >= this.patience && !this.hasMetWorker)
      return `${cause} Start one of this version. To wait longer for it, raise --redis-wait.`;
    if (seconds % NOTICE_EVERY === 1)
      this.onNotice?.(`${cause} Waiting for one of this version.`);
    return undefined;
  }

  async describeLosses(): Promise<string> {
    const { maxmemory_policy: policy = "noeviction" } = await serverFacts(
      this.connection,
    );
    const cause =
      policy === "noeviction"
        ? "It may be restarting, or another client may be deleting keys."
        : `It is full, and its maxmemory-policy ${policy} evicts them. Set that to noeviction, and raise its maxmemory.`;
    return `Redis at ${this.address} keeps losing tiles. ${cause}`;
  }
}
