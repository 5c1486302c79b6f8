import { defineConfig } from "vitest/config";
import { embed } from "./scripts/embed.js";

const MINUTE = 60_000;

function suite(name: string, include: string, minutes: number) {
  return {
    plugins: [{ name: "embed", enforce: "pre" as const, load: embed }],
    test: {
      name,
      include: [include],
      setupFiles: ["test/support/setup.ts"],
      testTimeout: minutes * MINUTE,
      hookTimeout: minutes * MINUTE,
      // Files share a process, and with it engines and compiled shaders.
      isolate: false,
    },
  };
}

export default defineConfig({
  test: {
    maxWorkers: Number(process.env.WARPSTAT_TEST_WORKERS ?? 2),
    projects: [
      suite("unit", "test/unit/**/*.test.ts", 3),
      suite("reference", "test/reference/**/*.test.ts", 6),
      suite("browser", "test/browser/**/*.test.ts", 4),
      suite("examples", "test/examples/**/*.test.ts", 4),
      suite("release", "test/release/**/*.test.ts", 4),
      suite("cluster", "test/cluster/**/*.test.ts", 4),
      suite("package", "test/package/**/*.test.ts", 10),
      suite("validate", "test/validate/**/*.test.ts", 240),
    ],
  },
});
