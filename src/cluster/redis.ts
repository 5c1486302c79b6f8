/** Connections to Redis. No message ever holds the URL, which may hold a password. */
import type * as BullMq from "bullmq";
import type { ChainableCommander, Redis } from "ioredis";
import { BackendError, InputError } from "../data/errors.js";

export interface Connector {
  bullmq: typeof BullMq;
  /** "host:port" */
  address: string;
  /** Each reconnects by itself for as long as it is open. */
  connect(): Promise<Redis>;
  disconnect(): void;
}

const CONNECT_MS = 10_000;

export async function redisAt(url: string): Promise<Connector> {
  const parsed = URL.canParse(url) ? new URL(url) : undefined;
  if (!parsed?.hostname || !["redis:", "rediss:"].includes(parsed.protocol)) {
    throw new InputError(
      "Option redis must be a URL such as redis://:password@host:6379, or rediss://... for TLS.",
    );
  }
  const [bullmq, { Redis }] = await Promise.all([
    import("bullmq"),
    import("ioredis"),
  ]).catch(() => {
    throw new BackendError(
      "Several machines need two more packages: npm install bullmq ioredis",
    );
  });
  const address = `${parsed.hostname}:${parsed.port || 6379}`;
  const clients: Redis[] = [];
  const disconnect = (): void =>
    clients.splice(0).forEach((client) => client.disconnect());

  async function connect(): Promise<Redis> {
    const client = new Redis(url, {
      lazyConnect: true,
      maxRetriesPerRequest: null,
      connectTimeout: CONNECT_MS,
    });
    clients.push(client);
    let cause = "there was no answer";
    client.on("error", (error: Error) => (cause = error.message));
    const deadline = setTimeout(() => client.disconnect(), CONNECT_MS);
    try {
      await client.connect();
      return client;
    } catch {
      disconnect();
      throw new BackendError(
        `Cannot use Redis at ${address}: ${parsed!.password ? cause.replaceAll(parsed!.password, "***") : cause}`,
      );
    } finally {
      clearTimeout(deadline);
    }
  }
  return { bullmq, address, connect, disconnect };
}

/** Runs a MULTI or a pipeline, and throws the reply of the first command that failed. */
export async function transact(commands: ChainableCommander): Promise<void> {
  const replies = await commands.exec().catch((error) => {
    throw error.previousErrors?.[0] ?? error;
  });
  for (const [error] of replies ?? []) if (error) throw error;
}
