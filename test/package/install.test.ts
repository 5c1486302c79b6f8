// Installs the package outside the checkout, as a user would.
import { execFileSync } from "node:child_process";
import { existsSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { gzipSync } from "node:zlib";
import { buildSync } from "esbuild";
import { afterAll, expect, it } from "vitest";
import { fitRhythms, simulateRhythms } from "../../src/entries/rhythm.js";
import { openPage, serve } from "../support/browser.js";
import { scratch } from "../support/cli.js";
import { freePort, start, until } from "../support/processes.js";

const run = (cwd, command, ...args) =>
  execFileSync(command, args, { cwd, encoding: "utf8", timeout: 400_000 });

const packed = mkdtempSync(join(tmpdir(), "warpstat-"));
afterAll(() => rmSync(packed, { recursive: true }));
const tarball = join(
  packed,
  run(".", "npm", "pack", "--silent", "--pack-destination", packed).trim(),
);

const PROGRAM = `
  import { readCurves } from "warpstat/io";
  import { fitRhythms, type RhythmFits } from "warpstat/rhythm";
  const fits: RhythmFits = await fitRhythms(await readCurves("cohort.csv"));
  console.log(JSON.stringify(fits.subjects));`;

it.each([
  ["a tarball", tarball, true],
  ["a tarball without webgpu", tarball, false],
  ["git", `git+file://${resolve(".")}`, true],
])("runs the main job when installed from %s", (_, source, hasWebgpu) => {
  const cwd = scratch({
    "package.json": '{ "type": "module" }',
    "main.ts": PROGRAM,
  });
  run(
    cwd,
    "npm",
    "install",
    "--silent",
    "--prefer-offline",
    source,
    ...(hasWebgpu ? [] : ["--omit=optional"]),
  );
  expect(existsSync(join(cwd, "node_modules/webgpu"))).toBe(hasWebgpu);

  const warpstat = (line) =>
    run(cwd, join(cwd, "node_modules/.bin/warpstat"), ...line.split(" "));
  warpstat("simulate rhythm --subjects 30 --days 2 --out cohort.csv");
  const { subjects } = JSON.parse(warpstat("rhythm fit cohort.csv --json"));
  expect(subjects.map(({ status }) => status)).toEqual(Array(30).fill("ok"));
  expect(/not installed/.test(warpstat("devices"))).toBe(!hasWebgpu);

  run(
    cwd,
    resolve("node_modules/.bin/tsc"),
    ..."--strict --module nodenext --target es2022 main.ts".split(" "),
  );
  expect(JSON.parse(run(cwd, process.execPath, "main.js"))).toEqual(subjects);
});

const PAGE = `<!doctype html><link rel="icon" href="data:,"><script type="module" src="./main.js"></script>`;
const fitIn = (from) => `
  import { fitRhythms, simulateRhythms } from "${from}";
  fitRhythms(simulateRhythms({ subjects: 30, days: 2 })).then(({ subjects }) => (globalThis.subjects = subjects));`;

it("runs in a new Vite project with no configuration, and in a plain page", async () => {
  const cwd = scratch({
    "package.json": "{}",
    "index.html": PAGE,
    "main.js": fitIn("warpstat/rhythm"),
  });
  run(
    cwd,
    "npm",
    "install",
    "--silent",
    "--prefer-offline",
    "--omit=optional",
    tarball,
  );
  const vite = resolve("node_modules/vite/bin/vite.js");
  run(cwd, process.execPath, vite, "build", "--logLevel", "error");
  const { subjects } = await fitRhythms(
    simulateRhythms({ subjects: 30, days: 2 }),
  );
  const expectFit = async (url) => {
    const { page } = await openPage(url, { webgpu: false });
    const found = await (
      await page.waitForFunction("globalThis.subjects", { timeout: 90_000 })
    ).jsonValue();
    expect(found.map(({ rss }) => rss)).toBeNear(
      subjects.map(({ rss }) => rss),
      { rel: 1e-6 },
    );
    expect(page.workers().length).toBeGreaterThan(0);
  };
  await expectFit(await serve(join(cwd, "dist")));

  const port = await freePort();
  const { said } = start(
    process.execPath,
    [vite, "--host", "127.0.0.1", "--port", `${port}`],
    { cwd },
  );
  await until(() => /ready in/.test(said.out), "Vite");
  await expectFit(`http://127.0.0.1:${port}/`);

  writeFileSync(
    join(cwd, "main.js"),
    fitIn("./node_modules/warpstat/dist/rhythm.js"),
  );
  await expectFit(await serve(cwd));

  // All of warpstat/rhythm, with the chunks that it loads later.
  const stdin = {
    contents: 'export * from "warpstat/rhythm"',
    resolveDir: cwd,
  };
  const { outputFiles } = buildSync({
    stdin,
    bundle: true,
    minify: true,
    format: "esm",
    write: false,
  });
  const kilobytes = gzipSync(outputFiles[0].contents).length / 1000;
  console.log(`warpstat/rhythm: ${kilobytes.toFixed(0)} kB gzipped`);
  expect(kilobytes).toBeLessThan(200);
});
