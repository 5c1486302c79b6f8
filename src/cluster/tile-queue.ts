/** A command's tiles in Redis: sent, kept alive, and taken away again. */
import { randomUUID } from "node:crypto";
import type { Queue } from "bullmq";
import type { Redis } from "ioredis";
import { decode } from "./codec.js";
import {
  type Answer,
  type Envelope,
  LEASE_SECONDS,
  QUEUE,
  type TileMessage,
  workKey,
} from "./messages.js";
import { type Connector, transact } from "./redis.js";

const RETRIES = {
  attempts: 3,
  removeOnComplete: true,
  removeOnFail: { age: LEASE_SECONDS },
};
/** Nobody reads the queue's log of events, which would grow to a megabyte. */
const STREAMS = { events: { maxLen: 100 } };

export class TileQueue {
  readonly replyTo = `warpstat:answers:${randomUUID()}`;
  private readonly queue: Queue<Envelope>;

  constructor(
    private readonly redis: Connector,
    private readonly connection: Redis,
    private readonly listener: Redis,
  ) {
    this.queue = new redis.bullmq.Queue<Envelope>(QUEUE, {
      connection,
      skipVersionCheck: true,
      streams: STREAMS,
    }).on("error", () => undefined);
  }

  async send(id: string, { work, ...envelope }: TileMessage): Promise<void> {
    await Promise.all([
      this.connection.set(workKey(id), work, "EX", LEASE_SECONDS),
      this.queue.add("tile", envelope, { ...RETRIES, jobId: id }),
    ]);
    await this.renew([id]);
  }

  /** Waits for a second at most. */
  async nextAnswer(): Promise<Answer | undefined> {
    const reply = await this.listener.blpopBuffer(this.replyTo, 1);
    return reply ? (decode(reply[1]) as Answer) : undefined;
  }

  async stateOf(id: string): Promise<{ isKnown: boolean; failure?: string }> {
    const state = await this.queue.getJobState(id);
    const job = state === "failed" ? await this.queue.getJob(id) : undefined;
    return { isKnown: state !== "unknown", failure: job?.failedReason };
  }

  /**
   * Puts off the expiry of these tiles and of the queue. It also writes, so as
   * to throw the refusal that keeps workers from taking tiles in a full server.
   */
  async renew(ids: string[]): Promise<void> {
    const { connection, queue } = this;
    // Workers time their search for stalled jobs by that key's own expiry.
    const { "stalled-check": _timer, ...shared } = queue.keys;
    const own = ids.flatMap((id) => [workKey(id), queue.toKey(id)]);
    const renewal = connection.pipeline();
    for (const key of [...Object.values(shared), ...own])
      renewal.expire(key, LEASE_SECONDS);
    await transact(renewal.set(`${this.replyTo}:probe`, "", "EX", 1));
  }

  /** A job that a worker holds stays until it is done. What fails here expires. */
  async withdraw(id: string): Promise<void> {
    await Promise.allSettled([
      this.connection.del(workKey(id)),
      this.queue.remove(id),
    ]);
  }

  async dropAnswers(): Promise<void> {
    await this.connection.del(this.replyTo).catch(() => undefined);
  }

  async close(): Promise<void> {
    await this.queue.close();
    this.redis.disconnect();
  }
}
