import { execFile } from "node:child_process";
import { mkdirSync, symlinkSync } from "node:fs";
import { join, resolve } from "node:path";
import { promisify } from "node:util";
import { CLI, scratch } from "./cli.js";

/** Runs code in an empty folder in which warpstat is installed. */
export function userFolder() {
  const cwd = scratch();
  const bin = join(cwd, "node_modules/.bin");
  mkdirSync(bin, { recursive: true });
  symlinkSync(resolve("."), join(cwd, "node_modules/warpstat"));
  symlinkSync(CLI, join(bin, "warpstat"));
  const options = {
    cwd,
    env: { ...process.env, PATH: `${bin}:${process.env.PATH}` },
    maxBuffer: 2 ** 28,
  };
  const run = promisify(execFile);
  return {
    cwd,
    sh: (code) => run("bash", ["-eo", "pipefail", "-c", code], options),
    js: (code) =>
      run(process.execPath, ["--input-type=module", "-e", code], options),
  };
}
