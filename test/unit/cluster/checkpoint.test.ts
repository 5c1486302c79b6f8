import fc from "fast-check";
import * as fs from "node:fs";
import { join } from "node:path";
import { expect, it, onTestFinished, vi } from "vitest";
import { embed } from "../../../scripts/embed.js";
import { decode, encode } from "../../../src/cluster/codec.js";
import { openCheckpoint } from "../../../src/entries/cluster.js";
import { fitRhythms, simulateRhythms } from "../../../src/entries/rhythm.js";
import { EngineState } from "../../../src/runtime/engine.js";
import { scratch } from "../../support/cli.js";

const cohort = simulateRhythms({ subjects: 6, days: 2, epoch: 600 });
const logIn = (folder) =>
  join(
    folder,
    fs.readdirSync(folder).find((name) => name.endsWith(".log")),
  );

/** The subjects, and how many tiles had to be computed. */
async function fit(
  folder,
  { tileItems = 2, data = cohort, open = openCheckpoint } = {},
) {
  const engine = new EngineState({ backend: "cpu" }, { tileItems });
  onTestFinished(() => engine.destroy());
  const computed = vi.spyOn(engine.cpu, "run");
  const checkpoint = folder && open(folder);
  const { subjects } = await fitRhythms(data, {
    engine,
    bootstrap: 50,
    checkpoint,
  }).finally(() => checkpoint?.close());
  return { subjects, tiles: computed.mock.calls.length };
}

it("returns every number exactly", () => {
  const value = fc.record({
    numbers: fc.array(fc.double()),
    array: fc.float32Array(),
    words: fc.uint32Array(),
    text: fc.string(),
  });
  fc.assert(
    fc.property(
      value,
      (given) => void expect(decode(encode(given))).toEqual(given),
    ),
    { seed: 1 },
  );
});

it("computes nothing twice, however the tiles are cut", async () => {
  const [folder, plain] = [scratch(), await fit()];
  expect(await fit(folder)).toEqual(plain);
  expect(await fit(folder, { tileItems: 5 })).toEqual({
    subjects: plain.subjects,
    tiles: 0,
  });
});

it("computes again what is torn or damaged, and only that", async () => {
  const [folder, plain] = [scratch(), await fit()];
  await fit(folder);
  const whole = fs.readFileSync(logIn(folder));
  for (const share of [0.1, 0.37, 0.8, 0.999]) {
    const at = Math.floor(share * whole.length);
    for (const bytes of [
      whole.subarray(0, at),
      Buffer.from(whole).fill(~whole[at] & 255, at, at + 1),
    ]) {
      const copy = scratch({
        "checkpoint.json": fs.readFileSync(join(folder, "checkpoint.json")),
        "tiles-0.log": bytes,
      });
      const { subjects, tiles } = await fit(copy, { tileItems: 3 });
      expect(subjects).toEqual(plain.subjects);
      expect(tiles > 0 && tiles < plain.tiles).toBe(true);
    }
  }
});

it("never gives stored results for other data", async () => {
  const folder = scratch();
  await fit(folder);
  const data = cohort.with(1, {
    ...cohort[1],
    value: cohort[1].value.with(5, 999),
  });
  expect((await fit(folder, { data })).subjects).toEqual(
    (await fit(undefined, { data })).subjects,
  );
});

it("refuses another identity, a later format, and a folder of other files", () => {
  const folder = scratch();
  openCheckpoint(folder, { seed: 1 }).close();
  expect(() => openCheckpoint(folder, { seed: 2 })).toThrow(
    /other data or options \(seed\)/,
  );
  expect(() =>
    openCheckpoint(scratch({ "checkpoint.json": '{"formatVersion":2}' })),
  ).toThrow(/format version 2/);
  expect(() => openCheckpoint(scratch({ "thesis.tex": "" }))).toThrow(
    /holds other files/,
  );
});

it("opens a checkpoint of format 1 whole", () => {
  const folder = "test/cluster/fixtures/format-1-checkpoint";
  const { identity } = JSON.parse(
    fs.readFileSync(join(folder, "checkpoint.json"), "utf8"),
  );
  const notices = [];
  const checkpoint = openCheckpoint(folder, identity, {
    onNotice: (message) => notices.push(message),
  });
  expect(notices).toEqual([
    expect.stringMatching(/(\d+) of its \1 tiles? must be computed again/),
  ]);
  onTestFinished(() => checkpoint.close());
  const [, job] = /"job":"([^"]+)"/.exec(
    fs.readFileSync(logIn(folder), "latin1"),
  );
  const [tile] = checkpoint.tilesOf(job);
  // The linear fits of three subjects, 16 numbers each, of which the first says "solved".
  const { solutions } = tile.load();
  expect([tile.count, solutions.length, solutions[0]]).toEqual([3, 48, 1]);
});

it("reuses no tile of another compiler", async () => {
  const folder = scratch();
  const first = await fit(folder);
  vi.resetModules();
  vi.doMock("../../../src/runtime/code-hashes.js", () => ({
    CODE_HASHES: ["another"],
  }));
  const later = await import("../../../src/cluster/checkpoint.js");
  vi.doUnmock("../../../src/runtime/code-hashes.js");
  vi.resetModules();
  const onNotice = vi.fn();
  const open = () => later.openCheckpoint(folder, {}, { onNotice });
  expect(await fit(folder, { open })).toEqual(first);
  expect(onNotice.mock.calls[0][0]).toMatch(
    /computed again, since the compiler/,
  );
});

it("hashes code with what it imports, and without its comments", () => {
  const hash = (part) => {
    const files = { "a.ts": 'export * from "./b.js";', "b.ts": part };
    return embed(`${join(scratch(files), "a.ts")}?code-hash`);
  };
  const plain = hash("export const x = 1;");
  expect(hash("// One.\nexport const x = 1;")).toBe(plain);
  expect(hash("export const x = 2;")).not.toBe(plain);
});
