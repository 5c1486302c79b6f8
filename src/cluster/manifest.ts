/** A checkpoint's `checkpoint.json`, which says what run the folder belongs to. */
import { randomUUID } from "node:crypto";
import * as fs from "node:fs";
import { join } from "node:path";
import { InputError } from "../data/errors.js";
import { checkFormatVersion } from "../data/format-version.js";
import { differences, type Identity } from "./identity.js";

const MANIFEST = "checkpoint.json";
const CHECKPOINT_VERSION = 1;

function readIdentity(path: string): Identity {
  let manifest: { identity?: Identity } | undefined;
  try {
    manifest = JSON.parse(fs.readFileSync(path, "utf8"));
  } catch {
    // It is refused below.
  }
  checkFormatVersion(path, manifest, CHECKPOINT_VERSION);
  if (manifest?.identity) return manifest.identity;
  throw new InputError(
    `${path} is damaged, or is not warpstat's. Remove the folder to start afresh.`,
  );
}

function writeManifest(folder: string, identity: Identity): void {
  const names = fs.readdirSync(folder);
  if (names.some((name) => !/^(\.|checkpoint\.|tiles-)/.test(name)))
    throw new InputError(
      `${folder} holds other files and is no checkpoint. Name a new or empty folder.`,
    );
  const draft = join(folder, `checkpoint.${randomUUID()}.part`);
  fs.writeFileSync(
    draft,
    JSON.stringify({ formatVersion: CHECKPOINT_VERSION, identity }, null, 2),
    { flush: true },
  );
  fs.renameSync(draft, join(folder, MANIFEST));
}

/** Makes the folder this run's, or refuses it as another's. The keys in `mayChange` are not compared. */
export function claimFolder(
  folder: string,
  identity: Identity,
  mayChange: readonly string[] = [],
): void {
  const path = join(folder, MANIFEST);
  fs.mkdirSync(folder, { recursive: true });
  if (!fs.existsSync(path)) writeManifest(folder, identity);
  const changed = differences(readIdentity(path), identity).filter(
    (key) => !mayChange.includes(key),
  );
  if (changed.length > 0)
    throw new InputError(
      `The checkpoint in ${folder} is from a run with other data or options (${changed.join(", ")}). Use another folder, or remove this one.`,
    );
}
