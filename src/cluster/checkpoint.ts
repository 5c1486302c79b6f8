/**
 * A folder with a manifest, and a log of finished tiles from each process that
 * has used it. Logs only grow, so a crash can tear nothing but a last record.
 */
import { createHash, randomUUID } from "node:crypto";
import * as fs from "node:fs";
import { join } from "node:path";
import { InputError } from "../data/errors.js";
import { fileError } from "../io/source.js";
import type {
  Kept,
  Outputs,
  Precision,
  Program,
  Tile,
} from "../runtime/job.js";
import { programKey, shadersOf } from "../runtime/link.js";
import type { Checkpoint, StoredTile } from "../runtime/scale.js";
import { differences, type Identity } from "./identity.js";
import { appendRecord, checkStoreVersion, recordsIn } from "./records.js";

type Label = Omit<StoredTile, "load"> & { job: string };

const MANIFEST = "checkpoint.json";
const CHECKPOINT_VERSION = 1;
const SYNC_MS = 1000;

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
  const text = JSON.stringify([precision, program, tile], (_, part) => {
    if (ArrayBuffer.isView(part)) return sha256(part as Uint8Array);
    return part?.shader || (part?.id && part.data) ? hashOf(part) : part;
  });
  return sha256(text).slice(0, 22);
}

function checkManifest(folder: string, identity: Identity): void {
  const path = join(folder, MANIFEST);
  let manifest: { formatVersion?: number; identity?: Identity };
  try {
    manifest = JSON.parse(fs.readFileSync(path, "utf8"));
  } catch {
    throw new InputError(
      `${path} is damaged. Remove the folder to start afresh.`,
    );
  }
  checkStoreVersion(path, manifest?.formatVersion, CHECKPOINT_VERSION);
  const changed = differences(manifest.identity ?? {}, identity);
  if (changed.length === 0) return;
  throw new InputError(
    `The checkpoint in ${folder} is from a run with other data or options (${changed.join(", ")}). Use another folder, or remove this one.`,
  );
}

function writeManifest(folder: string, identity: Identity): void {
  if (
    fs
      .readdirSync(folder)
      .some((name) => !/^(\.|checkpoint\.|tiles-)/.test(name))
  ) {
    throw new InputError(
      `${folder} holds other files and is no checkpoint. Name a new or empty folder.`,
    );
  }
  const draft = join(folder, `checkpoint.${randomUUID()}.part`);
  fs.writeFileSync(
    draft,
    JSON.stringify({ formatVersion: CHECKPOINT_VERSION, identity }, null, 2),
    { flush: true },
  );
  fs.renameSync(draft, join(folder, MANIFEST));
}

/**
 * Opens or creates a checkpoint, for the option `checkpoint` of any call.
 * A folder that was made with another `identity` is refused. Whatever that is,
 * a stored tile is used only for the very inputs that it was computed from.
 */
export function openCheckpoint(
  folder: string,
  identity: Identity = {},
): Checkpoint {
  const files: number[] = [];
  const jobs = new Map<string, StoredTile[]>();
  try {
    fs.mkdirSync(folder, { recursive: true });
    if (!fs.existsSync(join(folder, MANIFEST))) writeManifest(folder, identity);
    checkManifest(folder, identity);
    for (const name of fs
      .readdirSync(folder)
      .filter((file) => file.endsWith(".log"))) {
      files.push(fs.openSync(join(folder, name), "r"));
      for (const { label, read } of recordsIn<Label>(files.at(-1)!)) {
        if (!jobs.has(label.job)) jobs.set(label.job, []);
        jobs
          .get(label.job)!
          .push({ ...label, load: read as StoredTile["load"] });
      }
    }
  } catch (error) {
    throw error instanceof InputError
      ? error
      : fileError("use the checkpoint", folder, error);
  }

  let log: number | undefined;
  let synced = performance.now();
  return {
    fingerprint,
    tilesOf: (job) => jobs.get(job) ?? [],
    save(job: string, tile, outputs: Outputs) {
      try {
        if (log === undefined)
          files.push(
            (log = fs.openSync(
              join(folder, `tiles-${randomUUID()}.log`),
              "ax",
            )),
          );
        appendRecord(log, { job, ...tile }, outputs);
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
      files.splice(0).forEach((file) => fs.closeSync(file));
      jobs.clear();
      log = undefined;
    },
  };
}
