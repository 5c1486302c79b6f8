/**
 * Runs a command with a software WebGPU adapter in reach, so that the GPU tests
 * run on a bare Linux machine. Set VK_ICD_FILENAMES to test another driver.
 */
import { execFileSync, spawnSync } from "node:child_process";
import * as fs from "node:fs";
import { join, resolve } from "node:path";
import { brotliDecompressSync } from "node:zlib";

const MANIFEST = "vk_swiftshader_icd.json";
const ARCHIVE = "node_modules/@sparticuz/chromium/bin/swiftshader.tar.br";

/** A folder that holds SwiftShader and the Vulkan loader. */
function swiftShaderFolder(): string {
  // The npm package has x64 binaries only.
  if (process.arch !== "x64") return "/usr/lib/chromium";
  const folder = resolve(".cache/swiftshader");
  if (!fs.existsSync(join(folder, MANIFEST))) {
    fs.mkdirSync(folder, { recursive: true });
    const input = brotliDecompressSync(fs.readFileSync(ARCHIVE));
    execFileSync("tar", ["-x", "-C", folder], { input });
  }
  return folder;
}

const env = { ...process.env };
if (process.platform === "linux") {
  const folder = swiftShaderFolder();
  env.VK_ICD_FILENAMES ??= join(folder, MANIFEST);
  env.LD_LIBRARY_PATH = [env.LD_LIBRARY_PATH, folder].filter(Boolean).join(":");
}
const [command, ...args] = process.argv.slice(2);
const { status, error } = spawnSync(command, args, {
  env,
  stdio: "inherit",
  shell: process.platform === "win32",
});
if (error) throw error;
process.exit(status ?? 1);
