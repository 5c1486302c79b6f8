import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { expect, it } from "vitest";
import { readCurves, streamCurves } from "../../../src/entries/io.js";
import { scratch } from "../../support/cli.js";

const SUBJECTS = 300;
const block = Array.from({ length: 5000 }, (_, t) => `@,${t},${t / 8}\n`).join(
  "",
);
const text = `id,t,value\n${Array.from({ length: SUBJECTS }, (_, s) => `${block.replaceAll("@", `"é,${s}"`)}\n`).join("")}`;

it("reads a large file alike on one thread and on several", async () => {
  const path = join(scratch({ "a.csv": text }), "a.csv");
  const bytes = async (threads) =>
    Buffer.concat(
      (await readCurves(path, { threads })).flatMap(({ id, t, value }) => [
        Buffer.from(id),
        Buffer.from(t.buffer),
        Buffer.from(value.buffer),
      ]),
    );
  const one = await bytes(1);
  expect(one.length).toBeGreaterThan(SUBJECTS * 5000 * 16);
  expect(one.equals(await bytes(3))).toBe(true);
});

it("reads it gzipped, in pieces of uneven size", async () => {
  const curves = await readCurves(gzipSync(text, { level: 1 }), { threads: 3 });
  expect(curves.map(({ value }) => value.reduce((a, b) => a + b))).toEqual(
    Array(SUBJECTS).fill((4999 * 5000) / 16),
  );
});

it("yields subjects long before the end, and names a late error's line", async () => {
  let share;
  const shares = [];
  const onProgress = ({ done, total }) => (share = done / total);
  const reading = async () => {
    for await (const { id } of streamCurves(
      new File([text, "z,0,x\n"], "a.csv"),
      { threads: 2, onProgress },
    ))
      shares.push([id, share]);
  };
  await expect(reading()).rejects.toThrow(
    `line ${2 + SUBJECTS * 5001}, column 3`,
  );
  expect(shares[0][1]).toBeLessThan(0.2);
});
