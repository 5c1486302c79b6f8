/**
 * A folder with a manifest, and a log of finished tiles from each process that
 * has used it. Logs only grow, so a crash can tear nothing but a last record.
 */
import { createHash, randomUUID } from "node:crypto";
import * as fs from "node:fs";
import { join } from "node:path";
import { InputError } from "../data/errors.js";
import { fileError } from "../io/source.js";
import { sum } from "../numerics/summaries.js";
import type {
  Kept,
  Outputs,
  Precision,
  Program,
  Tile,
} from "../runtime/job.js";
import { programKey, shadersOf } from "../runtime/link.js";
import type { Checkpoint, Effort, StoredTile } from "../runtime/scale.js";
import { BUILD, COMPILER } from "./build.js";
import { Account, type Maker } from "./checkpoint-account.js";
import type { Identity } from "./identity.js";
import { claimFolder } from "./manifest.js";
import { appendRecord, recordsIn } from "./records.js";

export interface CheckpointOptions {
  /** Hears what has to be computed again, and what was not stored. */
  onNotice?: (message: string) => void;
  /** Keys of the identity that need not be the same. @internal */
  mayChange?: readonly string[];
}

type Label = Omit<StoredTile, "load"> & Maker & { job: string };

const SYNC_MS = 1000;
/** Samplers and bootstraps give 0.1 to 1 MB for each second of a core, and a Cholesky factor 70. */
const MOST_BYTES_PER_SECOND = 2e6;
const OPERATIONS_PER_SECOND = 1e9;
/** For tiles that do not pay, so that a small run is stored whole. */
const SPARE_BYTES = 1e5;

const hashes = new WeakMap<Program | Kept, string>();
const sha256 = (data: string | NodeJS.ArrayBufferView): string =>
  createHash("sha256").update(data).digest("base64");

/** A new version of a kernel has a new hash, so its tiles are computed afresh. */
function hashOf(part: Program | Kept): string {
  if (!hashes.has(part)) {
    const content =
      "id" in part
        ? part.data
        : programKey(part) +
          shadersOf(part)
            .map(({ code }) => code)
            .join();
    hashes.set(part, sha256(content));
  }
  return hashes.get(part)!;
}

function fingerprint(
  program: Program,
  tile: Tile,
  precision: Precision,
): string {
  const text = JSON.stringify(
    [COMPILER, precision, program, tile],
    (_, part) => {
      if (ArrayBuffer.isView(part)) return sha256(part as Uint8Array);
      return part?.shader || (part?.id && part.data) ? hashOf(part) : part;
    },
  );
  return sha256(text).slice(0, 22);
}

/**
 * Its operations on one core tell what a tile saves, also on a GPU. The clock corrects
 * a count that is too low, but only tenfold: it also runs while a tile waits or is compiled.
 */
function isWorthStoring(bytes: number, { seconds, cost }: Effort): boolean {
  const counted = cost / OPERATIONS_PER_SECOND;
  const saved = Math.max(counted, Math.min(seconds, 10 * counted));
  return bytes <= MOST_BYTES_PER_SECOND * saved;
}

/**
 * Opens or creates a checkpoint, for the option `checkpoint` of any call.
 * A folder that was made with another `identity` is refused. Whatever that is,
 * a stored tile is used only for the very inputs that it was computed from.
 */
export function openCheckpoint(
  folder: string,
  identity: Identity = {},
  options: CheckpointOptions = {},
): Checkpoint {
  let account = new Account(folder);
  const files: number[] = [];
  const jobs = new Map<string, StoredTile[]>();
  try {
    claimFolder(folder, identity, options.mayChange);
    for (const name of fs
      .readdirSync(folder)
      .filter((file) => file.endsWith(".log"))) {
      files.push(fs.openSync(join(folder, name), "r"));
      for (const { label, read } of recordsIn<Label>(files.at(-1)!)) {
        account.find(label);
        if (!jobs.has(label.job)) jobs.set(label.job, []);
        const load = (): Outputs | undefined => {
          const outputs = read() as Outputs | undefined;
          if (outputs) account.take();
          return outputs;
        };
        jobs.get(label.job)!.push({ ...label, load });
      }
    }
  } catch (error) {
    throw error instanceof InputError
      ? error
      : fileError("use the checkpoint", folder, error);
  }

  // Hours of work may be lost with it, so this is said even to those who did not ask.
  if (account.opening) (options.onNotice ?? console.warn)(account.opening);

  let log: number | undefined;
  let spare = SPARE_BYTES;
  let synced = performance.now();
  return {
    fingerprint,
    tilesOf: (job) => jobs.get(job) ?? [],
    save(job, describe, outputs, effort) {
      const bytes = sum(Object.values(outputs).map((x) => x.byteLength));
      const pays = isWorthStoring(bytes, effort);
      const isStored = pays || bytes <= spare;
      if (isStored && !pays) spare -= bytes;
      account.compute(effort.stage, isStored);
      if (!isStored) return;
      const label = { job, ...describe(), build: BUILD, compiler: COMPILER };
      try {
        if (log === undefined)
          files.push(
            (log = fs.openSync(
              join(folder, `tiles-${randomUUID()}.log`),
              "ax",
            )),
          );
        appendRecord(log, label, outputs);
        if (performance.now() - synced < SYNC_MS) return;
        fs.fdatasyncSync(log);
        synced = performance.now();
      } catch (error) {
        // Nothing may follow a torn record.
        log = undefined;
        throw fileError("write to the checkpoint", folder, error);
      }
    },
    close() {
      if (account.closing) options.onNotice?.(account.closing);
      account = new Account(folder);
      files.splice(0).forEach((file) => fs.closeSync(file));
      jobs.clear();
      log = undefined;
    },
  };
}
