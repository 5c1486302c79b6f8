/** Files are written whole or not at all. */
import { InputError } from "../data/errors.js";
import { nodeModule } from "../runtime/platform.js";
import { fileError } from "./source.js";

export type Content = Iterable<string | Uint8Array>;

const draftOf = (path: string): string => `${path}.${process.pid}.part`;

/** Fails now, before any computing, if the file could not be written later. */
export function checkWritable(path: string): void {
  const fs = nodeModule("fs");
  try {
    if (fs.statSync(path, { throwIfNoEntry: false })?.isDirectory())
      throw { code: "EISDIR" };
    fs.accessSync(nodeModule("path").dirname(path), fs.constants.W_OK);
  } catch (error) {
    throw fileError("write", path, error);
  }
}

/** Writes beside each target, and renames only when all are complete. */
export async function writeFiles(
  files: [path: string, content: Content][],
  signal?: AbortSignal,
): Promise<void> {
  const fs = nodeModule("fs").promises;
  const targets = files.map(([path]) => nodeModule("path").resolve(path));
  const twice = files.find((_, i) => targets.indexOf(targets[i]) < i);
  if (twice) throw new InputError(`Two outputs are both named ${twice[0]}.`);
  for (const [path] of files) checkWritable(path);
  try {
    for (const [path, content] of files) {
      await fs
        .writeFile(draftOf(path), content, { signal, flush: true })
        .catch((error) => {
          signal?.throwIfAborted();
          throw error.code ? fileError("write", path, error) : error;
        });
    }
    for (const [path] of files) await fs.rename(draftOf(path), path);
  } finally {
    await Promise.all(
      files.map(([path]) => fs.rm(draftOf(path), { force: true })),
    );
  }
}

/** For a file that is written while it is computed: `write` fills a draft. */
export async function withDraft<Value>(
  path: string,
  write: (draft: string) => Promise<Value>,
): Promise<Value> {
  const fs = nodeModule("fs").promises;
  checkWritable(path);
  try {
    const value = await write(draftOf(path));
    await fs.rename(draftOf(path), path);
    return value;
  } catch (error) {
    throw (error as NodeJS.ErrnoException)?.syscall
      ? fileError("write", path, error)
      : error;
  } finally {
    await fs.rm(draftOf(path), { force: true });
  }
}
