import { readFileSync } from "node:fs";
import { expect, it } from "vitest";
import { numbersIn, textsIn } from "../../../src/data/table.js";
import { readCurves, readTable } from "../../../src/entries/io.js";
import { sum } from "../../../src/numerics/summaries.js";
import { shared } from "../../support/reference.js";

const path = (name) => shared(`data/device-exports/${name}`);
const { files } = JSON.parse(readFileSync(path("expected.json"), "utf8"));

it.each(files)("parses $file", async (known) => {
  const [{ t, value }] = await readCurves(path(known.file));
  const table = await readTable(path(known.file));
  const present = value.filter((x) => !Number.isNaN(x));
  const total = (name) => sum(numbersIn(table, name));
  expect(known).toMatchObject({
    epochs: t.length,
    start: textsIn(table, "time")[0],
    lastEpochStart: textsIn(table, "time").at(-1),
    missingEpochs: t.length - present.length,
    activitySum: sum(present),
    activityMax: Math.max(...present),
    firstValues: Array.from(value.slice(0, 6), (x) =>
      Number.isNaN(x) ? null : x,
    ),
  });
  const start =
    (Date.parse(`${known.start}Z`) - Date.parse(known.start.slice(0, 10))) /
    1000;
  expect(
    t.every(
      (hours, i) =>
        Math.abs(3600 * hours - start - i * known.epochSeconds) < 1e-6,
    ),
  ).toBe(true);
  if ("markers" in known) expect(total("marker")).toBe(known.markers);
  if (!known.axisSums) return;
  const axes = ["axis1", "axis2", "axis3"].map((name) =>
    numbersIn(table, name),
  );
  expect([...axes.map(sum), total("steps")]).toEqual([
    ...known.axisSums,
    known.stepSum,
  ]);
  expect(
    sum(axes[0].map((x, i) => Math.hypot(x, axes[1][i], axes[2][i]))),
  ).toBeCloseTo(known.vectorMagnitudeSum, 2);
});

it("reads them all as a folder", async () => {
  const curves = await readCurves(path(""), { onWarning() {} });
  expect(Object.fromEntries(curves.map(({ id, t }) => [id, t.length]))).toEqual(
    Object.fromEntries(
      files.map(({ file, epochs }) => [file.split(".")[0], epochs]),
    ),
  );
});
