/** What tells one build of warpstat from another, even under one version number. */
import { createHash } from "node:crypto";
import { version } from "../../package.json";
import shaderCode from "../../shaders/lib/launch.wesl?all-shaders";
import { CODE_HASHES } from "../runtime/code-hashes.js";

const shortHash = (parts: unknown[]): string =>
  createHash("sha256").update(JSON.stringify(parts)).digest("hex").slice(0, 8);

/** Of the compiler, with all that links and runs a kernel. */
export const COMPILER = shortHash(CODE_HASHES);

/** The package's version, and a hash of its kernels and compiler. */
export const BUILD = `${version}+${shortHash([shaderCode, COMPILER])}`;

/** What to call the build of a file or worker that names none. */
export const FIRST_RELEASE = "0.1.0 as first released";
