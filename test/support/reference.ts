import { readFileSync } from "node:fs";
import { resolve } from "node:path";

/** A path under the folder of real data and reference values. */
export function shared(path) {
  const root = process.env.WARPSTAT_REFERENCE;
  if (!root) {
    throw new Error(
      "Set WARPSTAT_REFERENCE to the folder with data/ and reference/.",
    );
  }
  return resolve(root, path);
}

export function reference(name) {
  return JSON.parse(readFileSync(shared(`reference/${name}`), "utf8"));
}

/** The stored rhythm values come from packages that take every row as it stands. */
export const AS_PEERS = { clean: "none" };
