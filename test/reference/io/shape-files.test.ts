import { spawnSync } from "node:child_process";
import { expect, it } from "vitest";
import { CLI, warpstat, warpstatJson } from "../../support/cli.js";
import { shared } from "../../support/reference.js";

const caseFile = (path) => shared(`cases/files/${path}`);

it.runIf(process.platform === "linux").each([2, 4, 16])(
  "fits under a limit of %i GB",
  (gigabytes) => {
    const words = ["rhythm", "fit", caseFile("ulimit-v/hours.csv")];
    const line = `ulimit -v ${gigabytes * 2 ** 20}; exec "$@" --threads 1 --json`;
    const { stdout } = spawnSync(
      "bash",
      ["-c", line, "-", process.execPath, CLI, ...words],
      { encoding: "utf8" },
    );
    expect(JSON.parse(stdout).subjects).toEqual(warpstatJson(words).subjects);
  },
);

it("asks about points among whole counts, and then finds the peaks", () => {
  const words = [
    "rhythm",
    "fit",
    caseFile("thousands-points/de-thousands.csv"),
    "--model",
    "cosinor",
  ];
  expect(warpstat(words).stderr).toMatch(/^error: .*--decimal ","/);
  const { subjects } = warpstatJson([...words, "--decimal", ","]);
  expect(subjects.map(({ acrophase }) => acrophase.toFixed(1))).toEqual([
    "14.0",
    "15.0",
  ]);
});

it("gives the distances of eight outlines", () => {
  const { ids } = warpstatJson([
    "elastic",
    "distance",
    caseFile("tps-outlines/outlines.tps"),
    "--closed",
  ]);
  expect(ids).toHaveLength(8);
});

it("superimposes specimens of which one lacks a scale", () => {
  const { specimens, warnings } = warpstatJson([
    "shape",
    "procrustes",
    caseFile("tps-one-scale-missing/scale.tps"),
  ]);
  expect(specimens).toHaveLength(4);
  expect(warnings.join()).toMatch(/s0 lacks SCALE=.*sizes/);
});

it("names specimens that all have ID=0", () => {
  const { specimens } = warpstatJson([
    "shape",
    "procrustes",
    caseFile("tps-folder-same-id/specimens"),
  ]);
  expect(specimens.map(({ id }) => id)).toEqual(["s0", "s1", "s2", "s3", "s4"]);
});
