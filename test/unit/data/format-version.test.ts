import * as fs from "node:fs";
import { join } from "node:path";
import { expect, it } from "vitest";
import { checkFormatVersion } from "../../../src/data/format-version.js";
import {
  alignToElasticMean,
  predictElastic,
} from "../../../src/entries/elastic.js";
import { readTable } from "../../../src/entries/io.js";
import {
  predictSparseCurves,
  predictSurfaces,
} from "../../../src/entries/sparse.js";
import {
  classifyRows,
  reconstructFrames,
} from "../../../src/entries/stiefel.js";
import { scoreTorusPca } from "../../../src/entries/torus.js";
import { predictRhythmBands } from "../../../src/methods/rhythm/regress/predict.js";
import { scratch, warpstat } from "../../support/cli.js";

it("takes every version up to the latest, and none", () => {
  for (const formatVersion of [undefined, 1, 2, 3])
    expect(() => checkFormatVersion("a", { formatVersion }, 3)).not.toThrow();
  for (const formatVersion of [4, "4", "4.0.0"])
    expect(() => checkFormatVersion("a", { formatVersion }, 3)).toThrow(
      /a has format version 4.*Update warpstat.*up to 3/,
    );
});

it.each(
  Object.entries({
    alignToElasticMean: (fit) => alignToElasticMean([], fit),
    classifyRows,
    predictElastic,
    predictRhythmBands,
    predictSparseCurves,
    predictSurfaces,
    reconstructFrames,
    scoreTorusPca,
  }),
)("%s refuses a newer fit, and one of another kind", async (_, read) => {
  const attempt = async (fit) => read(fit, []);
  await expect(attempt({ formatVersion: 2 })).rejects.toThrow(/version 2/);
  await expect(attempt({ formatVersion: 1, subjects: [] })).rejects.toThrow(
    /is not a|must have/,
  );
});

it("versions a frame series' model, and checks a Parquet result", async () => {
  const cwd = scratch();
  warpstat("simulate frame-series --times 5 --out a.parquet --truth a.json", {
    cwd,
  });
  const model = JSON.parse(fs.readFileSync(join(cwd, "a.json"), "utf8"));
  expect(model.formatVersion).toBe(1);
  const path = join(cwd, "a.parquet");
  const bytes = fs.readFileSync(path, "latin1");
  fs.writeFileSync(path, bytes.replace(/(formatVersion..)1/s, "$12"), "latin1");
  await expect(readTable(path)).rejects.toThrow(/format version 2/);
});
