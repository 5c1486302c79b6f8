import * as fs from "node:fs";
import { join, resolve } from "node:path";
import { describe, expect, it } from "vitest";
import { changedValues } from "../../scripts/release/values.js";
import {
  neutralFolder,
  readRecord,
  RECORDS,
  releases,
} from "../../scripts/release/records.js";
import { runLines } from "../../scripts/release/shell.js";
import { appendRecord, recordsIn } from "../../src/cluster/records.js";
import { scratch, warpstat } from "../support/cli.js";

/** The shard as if it had been run elsewhere, so that no file left on this machine can stand in. */
function copyShard(from, to, replace) {
  const [source, copy] = [fs.openSync(from, "r"), fs.openSync(to, "w")];
  for (const { label, read } of recordsIn(source))
    appendRecord(copy, JSON.parse(replace(JSON.stringify(label))), read());
  [source, copy].forEach((file) => fs.closeSync(file));
}

describe.each(releases())("what release %s stored", (version) => {
  const stored = join(RECORDS, version, "stored");
  const records = readRecord(version, "stored");
  const copy = () => {
    const cwd = scratch();
    fs.cpSync(stored, cwd, { recursive: true });
    return cwd;
  };

  it.each(Object.entries(records))(
    "gives its result: %s",
    async (_, { line, result }) => {
      const folder = copy();
      await runLines(resolve("."), folder, [line]);
      const today = JSON.parse(fs.readFileSync(join(folder, "1.json"), "utf8"));
      expect(changedValues(result, today), line).toEqual([]);
    },
  );

  it.each([
    ["regress", "shards of rhythm regress, and true effects"],
    ["lsq", "shards of lsq"],
    ["distance", "shards of elastic distance"],
  ])("merges from a moved folder, and from anywhere: %s", (name, title) => {
    const project = scratch();
    fs.cpSync(stored, join(project, "data"), { recursive: true });
    fs.mkdirSync(join(project, "parts"));
    const shards = [1, 2].map((i) => {
      const path = join(project, "parts", `${i}.shard`);
      copyShard(join(stored, `${name}-${i}.shard`), path, (label) =>
        label.replaceAll(neutralFolder(version), "/gone/project/data"),
      );
      return path;
    });
    const line = ["merge", ...shards, "--backend", "cpu", "--json"];
    const { stdout, stderr } = warpstat(line, { cwd: scratch() });
    expect(stderr).toContain(`The shards are from warpstat ${version}`);
    expect(changedValues(records[title].result, JSON.parse(stdout))).toEqual(
      [],
    );
  });

  it("does not merge with today's shards", () => {
    const cwd = copy();
    warpstat("elastic distance curves.csv --shard 2/2 --out new.shard", {
      cwd,
    });
    expect(warpstat("merge distance-1.shard new.shard", { cwd })).toMatchObject(
      {
        status: 2,
        stderr: expect.stringMatching(/Run all shards with one version/),
      },
    );
  });

  it("says what its checkpoint has to compute again, once", () => {
    const cwd = copy();
    const line =
      "rhythm fit worn.csv --checkpoint fit-checkpoint --fitted f.csv";
    expect(warpstat(line, { cwd }).stderr).toMatch(
      /is from warpstat .* computed again[^]*Computed and stored: fitting/,
    );
    expect(warpstat(line, { cwd }).stderr).not.toMatch(/computed/i);
  });

  const readers = Object.values(records).flatMap(({ line }) => {
    const [, file] = /--(?:load|truth) (\S+\.json)/.exec(line) ?? [];
    return file ? [[line.replace("warpstat ", ""), file]] : [];
  });
  it.each(readers)(
    "refuses a newer file, and another kind: %s",
    (line, file) => {
      const cwd = copy();
      const read = (name) =>
        JSON.parse(fs.readFileSync(join(cwd, name), "utf8"));
      for (const [content, reason] of [
        [{ ...read(file), formatVersion: 99 }, "has format version 99"],
        [{ ...read("fits.json"), beta: 2, mode: "quick" }, "(is not|has no) "],
      ]) {
        fs.writeFileSync(join(cwd, file), JSON.stringify(content));
        expect(warpstat(line, { cwd })).toMatchObject({
          status: 2,
          stderr: expect.stringMatching(`${file} ${reason}`),
        });
      }
    },
  );
});
