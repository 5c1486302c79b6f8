import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, it } from "vitest";
import { fitRhythms, simulateRhythms } from "../../../src/entries/rhythm.js";
import { scratch, warpstat, warpstatJson } from "../../support/cli.js";
import { cleanSubject, csvOf } from "../../support/rhythms.js";

const flat = { id: "flat", t: cleanSubject("").t, value: Array(576).fill(0) };
const csv = csvOf([cleanSubject("007"), flat]);
const NO_DRIVER = { VK_ICD_FILENAMES: "/nonexistent.json" };

it("gives the library's fits for a simulated file", async () => {
  const cwd = scratch();
  expect(
    warpstat("simulate rhythm --subjects 3 --days 2 --seed 4 --out c.csv", {
      cwd,
    }).status,
  ).toBe(0);
  const result = warpstatJson("rhythm fit c.csv", { cwd });
  const { subjects } = await fitRhythms(
    simulateRhythms({ subjects: 3, days: 2, seed: 4 }),
  );
  expect(result.subjects).toEqual(subjects);
  expect(result).toMatchObject({
    formatVersion: 1,
    warnings: [],
    run: { backend: "cpu", adapter: null, seed: 1 },
  });
});

it("pipes a table with empty cells for a flat subject, whatever the row order", () => {
  const { status, stdout, stderr } = warpstat("rhythm fit -", { input: csv });
  const [header, first, second] = stdout.split("\n");
  expect(status).toBe(0);
  expect(header).toMatch(
    /^id,status,flags,n,minimum,amplitude,alpha,beta,acrophase,mesor,rss/,
  );
  expect(first).toMatch(/^007,ok,/);
  expect(second).toMatch(/^flat,flat,,576,,,,,,,/);
  expect(stderr).toMatch(/^warning: .*flat/);

  const [names, ...rows] = csv.trim().split("\n");
  const scattered = [
    names,
    ...rows.map((_, i) => rows[(i * 577) % rows.length]),
  ].join("\n");
  expect(warpstat("rhythm fit -", { input: scattered }).stdout).toBe(stdout);
});

it.each([
  [
    "a word",
    "007,1.5,abc",
    /bad\.csv, line 1154, column 3 \(value\): "abc" is not a number/,
  ],
  ["a short row", "007,1.5", /bad\.csv, line 1154, column 3/],
  ["a long row", "007,1.5,2,3", /bad\.csv, line 1154, column/],
])("names the place of %s, and writes nothing", (_, row, message) => {
  const cwd = scratch({ "bad.csv": `${csv}${row}\n`, "out.csv": "before" });
  const { status, stderr } = warpstat("rhythm fit bad.csv --out out.csv", {
    cwd,
  });
  expect([status, stderr]).toEqual([2, expect.stringMatching(message)]);
  expect(readFileSync(join(cwd, "out.csv"), "utf8")).toBe("before");
  expect(readdirSync(cwd)).toHaveLength(2);
});

it.each([
  ["--threads two", /--threads takes a number/],
  ["--threads 0", /threads must be a whole number/],
  ["--nonsense", /unknown option/],
  ["--device 7", /device must be one of 0 \(/],
])("exits with 2 for %s", (flags, message) => {
  const { status, stderr } = warpstat(`rhythm fit - ${flags}`, { input: csv });
  expect([status, stderr]).toEqual([2, expect.stringMatching(message)]);
});

it("runs on the adapter that --device names, and exits by itself", () => {
  const [{ name }] = warpstatJson("devices").adapters;
  const { run } = warpstatJson(
    ["rhythm", "fit", "-", "--model", "cosinor", "--device", name.slice(0, 6)],
    { input: csv },
  );
  expect(run).toMatchObject({ backend: "gpu", adapter: name });
});

// Only Linux lets a test hide the machine's drivers.
it.runIf(process.platform === "linux")(
  "uses the CPU quietly without an adapter, unless told otherwise",
  () => {
    const options = { input: csvOf([cleanSubject("a")]), env: NO_DRIVER };
    expect(warpstat("rhythm fit -", options)).toMatchObject({
      status: 0,
      stderr: "",
    });
    expect(warpstatJson("devices", options)).toMatchObject({
      adapters: [],
      auto: { backend: "cpu" },
    });
    const { status, stderr } = warpstat("rhythm fit - --backend gpu", options);
    expect([status, stderr]).toEqual([
      1,
      expect.stringMatching(/^error: No GPU adapter: no graphics driver/),
    ]);
  },
);
