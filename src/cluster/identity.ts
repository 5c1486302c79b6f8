/** What makes two runs the same run. */
import { createHash } from "node:crypto";
import { createReadStream, readdirSync, statSync } from "node:fs";
import { join } from "node:path";
import { InputError } from "../data/errors.js";
import { fileError } from "../io/source.js";

/** Any JSON values, such as options and hashes of inputs. */
export type Identity = Record<string, unknown>;

/** Of the contents, so a file may be moved or renamed. In a folder, names count. */
export async function hashInput(
  path: string,
  signal?: AbortSignal,
): Promise<string> {
  const hash = createHash("sha256");
  try {
    const stats = path === "-" ? undefined : statSync(path);
    if (stats?.isDirectory()) {
      for (const name of readdirSync(path).sort()) {
        const file = join(path, name);
        if (!name.startsWith(".") && statSync(file).isFile())
          hash.update(`${name} ${await hashInput(file, signal)}`);
      }
    } else if (stats?.isFile()) {
      for await (const chunk of createReadStream(path, {
        highWaterMark: 2 ** 20,
        signal,
      }))
        hash.update(chunk);
    } else {
      throw new InputError(
        "Checkpoints and shards need files that can be read again, not a pipe.",
      );
    }
  } catch (error) {
    throw error instanceof InputError || signal?.aborted
      ? error
      : fileError("read", path, error);
  }
  return hash.digest("hex");
}

/** The keys in which two identities differ. */
export function differences(a: Identity, b: Identity): string[] {
  return Object.keys({ ...a, ...b }).filter(
    (key) => JSON.stringify(a[key]) !== JSON.stringify(b[key]),
  );
}
