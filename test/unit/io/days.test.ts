import { expect, it } from "vitest";
import { csvOf, file, recordingsIn } from "../../support/files.js";

const clock = (hours) => new Date(3600e3 * hours).toJSON().slice(11, 16);
const steps = (from, to, step) =>
  Array.from({ length: (to - from) / step }, (_, i) => from + i * step);
const table = (hours, name = "note", cell = () => "") =>
  file(
    csvOf(`time,value,${name}`, hours.length, (i) => [
      clock(hours[i]),
      i,
      cell(hours[i]),
    ]),
  );
const timesIn = async (...given) => (await recordingsIn(...given)).first.t;
const piled = (hours) => hours.map((hour) => hour % 24).sort((a, b) => a - b);

it.each([
  ["epochs", steps(13.5, 70, 0.25)],
  ["whole days of hours", steps(0, 72, 1)],
  [
    "waking hours",
    [...steps(7, 23, 0.5), ...steps(32, 42, 0.5), ...steps(56, 70, 0.5)],
  ],
  ["one night's samples", [20, 23, 26, 29]],
])("runs %s on through midnight", async (_, hours) => {
  expect(await recordingsIn(table(hours))).toMatchObject({
    first: { t: hours },
    warnings: [],
  });
  expect(await timesIn(table(hours), { timeUnit: "hours" })).toEqual(
    piled(hours),
  );
});

it.each([
  ["replicates side by side", [8, 8, 12, 12, 16, 16]],
  ["replicates in blocks", [8, 12, 16, 20, 8, 12, 16, 20]],
  ["blocks that fill the day", [...steps(0, 24, 4), ...steps(0, 24, 4)]],
  ["repeated mornings", [...steps(9, 12, 0.25), ...steps(9, 12, 0.25)]],
  ["shuffled epochs", steps(0, 96, 1).map((k) => ((37 * k) % 96) / 4)],
  ["epochs in reverse", steps(0, 24, 0.25).reverse()],
])("leaves %s on one day", async (_, hours) => {
  expect(await timesIn(table(hours))).toEqual(piled(hours));
});

it("follows a column of days over a gap, but not one that turns at noon", async () => {
  const gapped = [...steps(6, 20, 0.5), ...steps(72, 90, 0.5)];
  expect(
    await timesIn(table(gapped, "day", (hour) => 1 + Math.floor(hour / 24))),
  ).toEqual(gapped);
  const hours = steps(13, 70, 0.5);
  expect(
    await timesIn(table(hours, "day", (hour) => Math.floor((hour - 12) / 24))),
  ).toEqual(hours);
  const twice = steps(0, 48, 0.5);
  expect(
    await timesIn(table(twice, "replicate", (hour) => Math.floor(hour / 24))),
  ).toEqual(piled(twice));
});

it("notes days that were merged into one, but not replicates", async () => {
  const isPiled = async (hours) => {
    const source = file(csvOf("t,value", hours.length, (i) => [hours[i], i]));
    return (await recordingsIn(source, { repeatedTimes: "mean" })).first
      .isPiled;
  };
  expect(await isPiled(piled(steps(0, 72, 0.25)))).toBe(true);
  expect(await isPiled(piled(steps(0, 72, 4)))).toBeUndefined();
  expect(await isPiled([...steps(0, 24, 0.25), 3])).toBeUndefined();
  expect(
    await isPiled(piled([...steps(0, 1, 0.125), ...steps(0, 1, 0.125)])),
  ).toBeUndefined();
});

it.each([
  ["minute", 1],
  ["time_min", 1],
  ["elapsedSeconds", 1 / 60],
])("reads a movement's column %s in its unit", async (time, hours) => {
  const source = file(`${time},activity,height\n0,1,1\n60,2,2\n`);
  expect(await recordingsIn(source, { time })).toMatchObject({
    first: { t: [0, hours] },
    warnings: [expect.stringContaining("--time-unit")],
  });
  expect(await timesIn(source, { time, timeUnit: "hours" })).toEqual([0, 60]);
  expect(await timesIn(source, { time, value: "height" })).toEqual([0, 60]);
});

it("notes the weekday of dates and of names, but not of numbers that could start anywhere", async () => {
  const weekday = async (text) =>
    (await recordingsIn(file(text))).first.weekday;
  expect(
    await weekday("time,value\n2024-02-05 01:00,1\n2024-02-04 23:00,1\n"),
  ).toBe(7);
  expect(await weekday("time,value\n1969-12-31 10:00,1\n")).toBe(3);
  expect(await weekday("t,value,weekday\n25,1,Tuesday\n")).toBe(1);
  expect(await weekday("t,value,weekday\n25,1,2\n")).toBeUndefined();
});
