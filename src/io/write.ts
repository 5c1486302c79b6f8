/** Files are written whole or not at all. */
import { InputError } from "../data/errors.js";
import { nodeModule } from "../runtime/platform.js";
import { fileError } from "./source.js";

export type Content = Iterable<string | Uint8Array>;

interface Draft {
  path: string;
  target: string;
}

/** A link is followed, so that it stays a link. Node's own realpath would take "link/.." as text. */
function targetOf(path: string): string {
  const { existsSync, realpathSync } = nodeModule("fs");
  const { basename, dirname, join } = nodeModule("path");
  return existsSync(path)
    ? realpathSync.native(path)
    : join(realpathSync.native(dirname(path)), basename(path));
}

/** Fails now, before any computing, if the file could not be written later. */
export function checkWritable(path: string): void {
  const fs = nodeModule("fs");
  try {
    const old = fs.statSync(path, { throwIfNoEntry: false });
    if (old && !old.isFile())
      throw { code: old.isDirectory() ? "EISDIR" : "EFTYPE" };
    fs.accessSync(
      nodeModule("path").dirname(targetOf(path)),
      fs.constants.W_OK,
    );
  } catch (error) {
    throw fileError("write", path, error);
  }
}

export function checkDistinct(paths: string[]): void {
  const targets = paths.map(targetOf);
  const twice = paths.find((_, i) => targets.indexOf(targets[i]) < i);
  if (twice) throw new InputError(`Two outputs are both named ${twice}.`);
}

const OWNER_ONLY = 0o600;

/** An empty file beside the target. In place of a file that may be private, it is private. */
function startDraft(path: string): Draft {
  const fs = nodeModule("fs");
  const target = targetOf(path);
  const draft = { path: `${target}.${process.pid}.part`, target };
  const mode = fs.existsSync(target) ? OWNER_ONLY : undefined;
  fs.writeFileSync(draft.path, "", { mode });
  return draft;
}

/** Only root may give a file away, and others only to their own groups. */
function handOver(path: string, owner: number, group: number): boolean {
  try {
    nodeModule("fs").chownSync(path, owner, group);
    return true;
  } catch {
    return false;
  }
}

const SAME_OWNER = -1;
const PERMISSIONS = 0o777;
const GROUP_PERMISSIONS = 0o070;

/** The draft takes the owner, group and permissions of the file that it replaces. */
function finishDraft({ path, target }: Draft): void {
  const fs = nodeModule("fs");
  const old = fs.statSync(target, { throwIfNoEntry: false });
  const own = fs.statSync(path);
  if (old) {
    const hasGroup =
      handOver(path, old.uid, old.gid) ||
      own.gid === old.gid ||
      handOver(path, SAME_OWNER, old.gid);
    // What one group was allowed does not pass to another.
    const allowed = hasGroup ? PERMISSIONS : PERMISSIONS & ~GROUP_PERMISSIONS;
    // Some file systems have one mode for all files, and refuse a change.
    if ((own.mode & PERMISSIONS) !== (old.mode & allowed))
      fs.chmodSync(path, old.mode & allowed);
  }
  fs.renameSync(path, target);
}

/** Drafts are renamed only when all are complete. */
async function fillDrafts(
  fills: [path: string, fill: (draft: string) => Promise<unknown>][],
): Promise<void> {
  const paths = fills.map(([path]) => path);
  paths.forEach(checkWritable);
  checkDistinct(paths);
  const drafts: Draft[] = [];
  let current = "";
  try {
    for (const [path, fill] of fills) {
      drafts.push(startDraft((current = path)));
      await fill(drafts.at(-1)!.path);
    }
    for (const [k, draft] of drafts.entries()) {
      current = paths[k];
      finishDraft(draft);
    }
  } catch (error) {
    throw (error as NodeJS.ErrnoException)?.syscall
      ? fileError("write", current, error)
      : error;
  } finally {
    for (const { path } of drafts)
      nodeModule("fs").rmSync(path, { force: true });
  }
}

export function writeFiles(
  files: [path: string, content: Content][],
  signal?: AbortSignal,
): Promise<void> {
  const write = (draft: string, content: Content): Promise<void> =>
    nodeModule("fs")
      .promises.writeFile(draft, content, { signal, flush: true })
      .catch((error) => {
        signal?.throwIfAborted();
        throw error;
      });
  return fillDrafts(
    files.map(([path, content]) => [path, (draft) => write(draft, content)]),
  );
}

/** For a file that is written while it is computed: `write` fills a draft. */
export function withDraft(
  path: string,
  write: (draft: string) => Promise<unknown>,
): Promise<void> {
  return fillDrafts([[path, write]]);
}
