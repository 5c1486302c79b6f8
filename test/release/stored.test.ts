import * as fs from "node:fs";
import { join, resolve } from "node:path";
import { beforeAll, describe, expect, it } from "vitest";
import { changedValues } from "../../scripts/release/values.js";
import {
  neutralFolder,
  readRecord,
  RECORDS,
  releases,
} from "../../scripts/release/records.js";
import { runLines } from "../../scripts/release/shell.js";
import { scratch } from "../support/cli.js";

describe.each(releases())("what release %s stored", (version) => {
  const stored = join(RECORDS, version, "stored");

  // The inputs that shards name. Another checkout may be reading them, so each appears whole.
  beforeAll(() => {
    const folder = neutralFolder(version);
    fs.mkdirSync(folder, { recursive: true });
    for (const name of fs.readdirSync(stored).filter((x) => /\.csv$/.test(x))) {
      const draft = join(folder, `draft-${process.pid}`);
      fs.copyFileSync(join(stored, name), draft);
      fs.renameSync(draft, join(folder, name));
    }
  });

  it.each(Object.entries(readRecord(version, "stored")))(
    "gives its result: %s",
    async (_, { line, result }) => {
      const folder = scratch();
      fs.cpSync(stored, folder, { recursive: true });
      await runLines(resolve("."), folder, [line]);
      const today = JSON.parse(fs.readFileSync(join(folder, "1.json"), "utf8"));
      expect(changedValues(result, today), line).toEqual([]);
    },
  );
});
