/** Tiles and their outputs as they travel through Redis. */
import type {
  Outputs,
  Precision,
  Program,
  Stage,
  Tile,
  Work,
} from "../runtime/job.js";
import { BUILD } from "./build.js";
import { decode, encode } from "./codec.js";
import { fromData, isPlain, type ProgramData, toData } from "./recipes.js";

/** Each build has a queue of its own, so workers never meet another's tiles. */
export const QUEUE = `warpstat-${BUILD}`;

/**
 * The queue cannot let a waiting job expire. So a job holds no values: its
 * work lies under this key, and lasts only while its sender renews it.
 */
export const workKey = (job: string): string => `warpstat:work:${job}`;

/** How long work and answers outlive their sender. */
export const LEASE_SECONDS = 60;

/** What a job on the queue holds. */
export interface Envelope {
  build: string;
  /** The list on which its sender waits for the answer. */
  replyTo: string;
}

export interface TileMessage extends Envelope {
  work: Buffer;
}

export interface Answer {
  id: string;
  outputs: Outputs;
  adapter?: string;
}

export interface ReceivedWork {
  program: Program;
  tile: Tile;
  precision: Precision;
  cost: number;
}

/** The most numbers in one tile's buffers. */
const MOST_NUMBERS = 2 ** 28;

function mapStages(
  tile: Tile,
  change: (stage: Stage) => Stage,
): Tile["stages"] {
  return tile.stages.map((step) =>
    "times" in step
      ? { times: step.times, stages: step.stages.map(change) }
      : change(step),
  );
}

export function toMessage(
  { program, tile, precision, cost }: Work,
  replyTo: string,
): TileMessage {
  const buffers = Object.entries(tile.buffers).map(([name, source]) => [
    name,
    typeof source === "object" && "id" in source ? source.data : source,
  ]);
  const stages = mapStages(tile, (stage) => ({
    ...stage,
    program: stage.program && (toData(stage.program) as never),
  }));
  const sent = { ...tile, stages, buffers: Object.fromEntries(buffers) };
  const work = encode({
    program: toData(program),
    tile: sent,
    precision,
    cost,
  });
  return { build: BUILD, replyTo, work };
}

function expect(holds: boolean, what: string): void {
  if (!holds) throw new Error(`${what} is not valid`);
}

const isCount = (value: unknown): boolean =>
  Number.isInteger(value) &&
  (value as number) >= 0 &&
  (value as number) < 2 ** 31;

function lengthOf(source: Tile["buffers"][string]): number {
  if (typeof source === "number") return isCount(source) ? source : NaN;
  if (ArrayBuffer.isView(source)) return source.length;
  return "each" in source &&
    isCount(source.each) &&
    isCount(source.groups) &&
    !("id" in source)
    ? source.each
    : NaN;
}

/** Throws, with the reason, unless the message is a well-formed tile of this build. */
export function fromMessage(message: TileMessage): ReceivedWork {
  if (message?.build !== BUILD) {
    const theirs =
      typeof message?.build === "string"
        ? message.build.slice(0, 40)
        : "unknown";
    throw new Error(
      `it is from warpstat version ${theirs}, and this worker runs ${BUILD}`,
    );
  }
  expect(
    /^warpstat:answers:[\w-]+$/.test(message.replyTo),
    "its return address",
  );
  const { program, tile, precision, cost } = decode(
    message.work,
  ) as ReceivedWork;
  expect(precision === "f32" || precision === "f64", "its precision");
  expect(cost >= 0 && cost < Infinity, "its cost");
  expect(
    Object.values(tile.buffers).reduce(
      (sum: number, source) => sum + lengthOf(source),
      0,
    ) <= MOST_NUMBERS,
    "the size of its buffers",
  );
  expect(
    tile.read.every((name) => Object.hasOwn(tile.buffers, name)),
    "what it reads back",
  );
  expect(
    tile.stages.every((step) => !("times" in step) || isCount(step.times)),
    "a repeat",
  );
  const stages = mapStages(tile, (stage) => {
    expect(
      isCount(stage.count) &&
        isCount(stage.steps ?? 1) &&
        isPlain(stage.entry) &&
        (stage.cost ?? 0) < Infinity,
      "a stage",
    );
    return {
      ...stage,
      program: stage.program && fromData(stage.program as never),
    };
  });
  return {
    program: fromData(program as unknown as ProgramData),
    tile: { ...tile, stages },
    precision,
    cost,
  };
}
