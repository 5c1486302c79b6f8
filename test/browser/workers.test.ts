// The built package, laid out as npm installs it, behind each way of serving it.
import { cpSync, writeFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { buildSync } from "esbuild";
import { build } from "vite";
import { expect, it } from "vitest";
import { openPage, serve } from "../support/browser.js";
import { scratch } from "../support/cli.js";
import { freePort, start, until } from "../support/processes.js";

const STRICT = {
  "content-security-policy": "script-src 'self' 'wasm-unsafe-eval'",
};

const program = (from) => `
  import { fitRhythms, simulateRhythms } from "${from("rhythm")}";
  import { readCurves } from "${from("io")}";
  (async () => {
    const { run, warnings, subjects } = await fitRhythms(simulateRhythms({ subjects: 30, days: 2 }), { threads: 2 });
    // Long enough for a second thread to scan it.
    const rows = Array.from({ length: 18_000 }, (_, t) => "a," + t + ",1," + "x".repeat(1000) + "\\n");
    const [curve] = await readCurves(new Blob(["id,t,value,note\\n", ...rows]), { threads: 2 });
    globalThis.result = { threads: run.threads, warnings, status: subjects[0].status, rows: curve.t.length };
  })();`;

function project(from = (entry) => `warpstat/${entry}`) {
  const cwd = scratch({
    "package.json": "{}",
    "index.html": `<!doctype html><link rel="icon" href="data:,"><script type="module" src="./main.js"></script>`,
    "main.js": program(from),
  });
  for (const name of ["dist", "package.json"])
    cpSync(name, join(cwd, "node_modules/warpstat", name), { recursive: true });
  return cwd;
}

function bundled(options) {
  const cwd = project();
  buildSync({
    absWorkingDir: cwd,
    entryPoints: ["main.js"],
    bundle: true,
    outdir: "out",
    logLevel: "error",
    ...options,
  });
  cpSync(join(cwd, "index.html"), join(cwd, "out/index.html"));
  return join(cwd, "out");
}

async function visit(url) {
  const { page, errors } = await openPage(url, { webgpu: false });
  const result = await page.waitForFunction("globalThis.result");
  const found = await result.jsonValue();
  expect(found).toMatchObject({ status: "ok", rows: 18_000 });
  return { ...found, errors, workers: page.workers().length };
}

it.each([
  [
    "Vite's dev server",
    async () => {
      const port = await freePort();
      const vite = resolve("node_modules/vite/bin/vite.js");
      const { said } = start(
        process.execPath,
        [vite, "--host", "127.0.0.1", "--port", `${port}`],
        { cwd: project() },
      );
      await until(() => /ready in/.test(said.out), "Vite");
      return `http://127.0.0.1:${port}/`;
    },
  ],
  [
    "vite build and a strict policy",
    async () => {
      const root = project();
      await build({ root, configFile: false, logLevel: "error" });
      return serve(join(root, "dist"), STRICT);
    },
  ],
  [
    "esbuild's chunks",
    () => serve(bundled({ format: "esm", splitting: true })),
  ],
  ["esbuild's plain script", () => serve(bundled({ minify: true }))],
  [
    "a static server and a strict policy",
    () =>
      serve(
        project((entry) => `./node_modules/warpstat/dist/${entry}.js`),
        STRICT,
      ),
  ],
  [
    "another origin",
    async () => {
      const cdn = await serve("dist", { "access-control-allow-origin": "*" });
      const cwd = project();
      writeFileSync(
        join(cwd, "main.js"),
        program((entry) => `${cdn}${entry}.js`),
      );
      return serve(cwd);
    },
  ],
])("starts workers, with no failed request, under %s", async (_, url) => {
  const { workers, ...found } = await visit(await url());
  expect(found).toMatchObject({ threads: 2, warnings: [], errors: [] });
  expect(workers).toBeGreaterThanOrEqual(2);
});

it("says so when a policy forbids workers", async () => {
  expect(
    await visit(await serve(bundled({ format: "esm" }), STRICT)),
  ).toMatchObject({
    threads: 1,
    warnings: [expect.stringMatching(/calling thread.*worker-src blob:/)],
  });
});
