import {
  mkdirSync,
  readdirSync,
  readFileSync,
  renameSync,
  truncateSync,
  writeFileSync,
} from "node:fs";
import { join } from "node:path";
import { expect, it } from "vitest";
import { scratch, warpstat, warpstatJson } from "../support/cli.js";
import { withoutTiming } from "../support/processes.js";
import { JOBS, prepare } from "./jobs.js";

it.each(Object.keys(JOBS))(
  "merging shards of %s gives the unsharded result",
  (name) => {
    const { cwd, command } = prepare(name);
    for (const i of [1, 2]) {
      const { status, stderr } = warpstat(
        `${command} --shard ${i}/2 --out ${i}.shard`,
        { cwd },
      );
      expect(status, stderr).toBe(0);
    }
    expect(
      withoutTiming(warpstatJson("merge 2.shard 1.shard", { cwd })),
    ).toEqual(withoutTiming(warpstatJson(command, { cwd })));
  },
);

it("names missing, repeated, foreign and damaged shards, and needs no cohort file", () => {
  const { cwd } = prepare("rhythms");
  for (const i of [1, 2, 3])
    warpstat(`rhythm fit in.csv --shard ${i}/3 --out ${i}`, { cwd });
  warpstat("rhythm fit in.csv --model cosinor --shard 3/3 --out other", {
    cwd,
  });
  const complaint = (shards) => {
    const { status, stderr } = warpstat(`merge ${shards} --out all.csv`, {
      cwd,
    });
    expect(status).toBe(2);
    return stderr;
  };
  expect(complaint("1 3")).toMatch(/Missing shards: 2\/3/);
  expect(complaint("1 2 3 2")).toMatch(/Shard 2\/3 is repeated/);
  expect(complaint("other 1 2")).toMatch(/other is from another run .* model/);
  expect(complaint("1 2 in.csv")).toMatch(/in\.csv is not a shard/);

  const table = warpstat("rhythm fit in.csv", { cwd }).stdout;
  renameSync(join(cwd, "in.csv"), join(cwd, "moved.csv"));
  expect(warpstat("merge 1 2 3", { cwd }).stdout).toBe(table);
  writeFileSync(join(cwd, "in.csv"), "id,t,value\n");
  expect(complaint("1 2 3")).toMatch(/input .* changed after/);
  truncateSync(join(cwd, "3"), 2000);
  expect(complaint("1 2 3")).toMatch(/3 is incomplete or damaged/);
  expect(readdirSync(cwd)).not.toContain("all.csv");
});

it("merges shards of format 1", () => {
  const shards = [1, 2].map((i) => `test/cluster/fixtures/format-1-${i}.shard`);
  const stored = JSON.parse(
    readFileSync("test/cluster/fixtures/format-1.json", "utf8"),
  );
  expect(warpstatJson(["merge", ...shards]).subjects).toEqual(stored.subjects);
});

it("finds moved inputs by their contents, a folder and a flag's file too", () => {
  const [home, cwd] = [scratch(), scratch()];
  const [old, moved] = [join(home, "old"), join(home, "new")];
  for (const folder of ["data/curves", "parts"])
    mkdirSync(join(old, folder), { recursive: true });
  const simulate = "simulate elastic --subjects 4 --points 12";
  warpstat(`${simulate} --out data/curves/a.csv`, { cwd: old });
  warpstat(`${simulate} --seed 2 --out data/known.csv`, { cwd: old });
  const command = "elastic distance data/curves --references data/known.csv";
  const { stdout: table } = warpstat(command, { cwd: old });
  expect(table).toMatch(/amplitude/);
  for (const i of [1, 2])
    warpstat(`${command} --shard ${i}/2 --out parts/${i}`, { cwd: old });
  renameSync(old, moved);
  const merge = (...flags) =>
    warpstat(
      ["merge", join(moved, "parts/1"), join(moved, "parts/2"), ...flags],
      { cwd },
    );
  expect(merge().stdout).toBe(table);

  // Another file takes its name, and is not taken for it.
  renameSync(join(moved, "data/known.csv"), join(cwd, "renamed.csv"));
  warpstat(`${simulate} --seed 3 --out data/known.csv`, { cwd: moved });
  expect(merge()).toMatchObject({
    status: 2,
    stderr: expect.stringMatching(
      /--references.*known\.csv has other contents.*--input PATH/,
    ),
  });
  expect(merge("--input", "renamed.csv").stdout).toBe(table);
});

it.each(["pooled", "blank"])(
  "keeps the subjects that the first release saw: %s",
  (name) => {
    const stem = `test/cluster/fixtures/${name}`;
    const { status, stdout, stderr } = warpstat(["merge", `${stem}.shard`]);
    expect(status, stderr).toBe(0);
    expect(stderr).not.toMatch(/was read as the subjects/);
    expect(stdout).toBe(readFileSync(`${stem}-fits.csv`, "utf8"));
  },
);
