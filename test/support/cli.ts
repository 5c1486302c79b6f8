import { spawnSync } from "node:child_process";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { expect, onTestFinished } from "vitest";

export const CLI = resolve("dist/cli.js");

/** Runs the built command. Code generation is off, as under a strict CSP. */
export function warpstat(args, { cwd, input, env, timeout = 300_000 } = {}) {
  const words = typeof args === "string" ? args.split(" ") : args;
  const node = ["--disallow-code-generation-from-strings", CLI];
  return spawnSync(process.execPath, [...node, ...words], {
    cwd,
    input,
    env: { ...process.env, ...env },
    encoding: "utf8",
    maxBuffer: 2 ** 28,
    timeout,
  });
}

/** The `--json` result of a command that must succeed. */
export function warpstatJson(args, options) {
  const words = typeof args === "string" ? args.split(" ") : args;
  const { status, stdout, stderr } = warpstat([...words, "--json"], options);
  expect(status, stderr).toBe(0);
  return JSON.parse(stdout);
}

/** A folder with these files, removed when the test ends. */
export function scratch(files = {}) {
  const folder = mkdtempSync(join(tmpdir(), "warpstat-"));
  onTestFinished(() => rmSync(folder, { recursive: true, force: true }));
  for (const [name, content] of Object.entries(files)) {
    writeFileSync(join(folder, name), content);
  }
  return folder;
}
