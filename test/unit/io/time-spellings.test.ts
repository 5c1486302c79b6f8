import { expect, it } from "vitest";
import { readLandmarks, readTable } from "../../../src/entries/io.js";
import { scratch, warpstatJson } from "../../support/cli.js";
import { csvOf, curvesIn, file } from "../../support/files.js";

/** `rows` are separated by bars. */
async function read(header, rows, options) {
  const text = `${header},value\n${rows
    .split("|")
    .map((row, i) => `${row},${i}\n`)
    .join("")}`;
  const { curves, warnings } = await curvesIn(file(text), options);
  return { t: curves[1][0], said: warnings.join() };
}

it.each([
  ["time", "05FEB2024:22:00:00|05FEB2024:23:30:00|06FEB2024:01:00:00"],
  ["time", "05FEB23:22:00|05FEB23:23:30|06FEB23:01:00"],
  ["time", "05OCT10:22:00:00.000|05OCT10:23:30:00.000|06OCT10:01"],
  ["time", "05FEB24:10:00:00 PM|05FEB24:11:30:00 PM|06FEB24:01:00:00 AM"],
  ["time", "5feb2024 22:00:00|5feb2024 23:30:00|6feb2024 01:00:00"],
  ["time", "20240205 22:00|20240205 23:30|20240206 01:00"],
  [
    "time",
    "2024-02-05 22:00:00 CET|2024-02-05 23:30:00 (CET)|2024-02-06 01:00 [Europe/Oslo]",
  ],
  [
    "time",
    "2024-02-05T21:00Z[Europe/Oslo]|2024-02-05T22:30Z[Europe/Oslo]|2024-02-06T00:00Z[Europe/Oslo]",
  ],
  [
    "time",
    "2024-02-05T22:00Z[Europe/London]|2024-02-05T23:30+00:00[Europe/London][u-ca=iso8601]|2024-02-06T01:00Z[Europe/London]",
  ],
  ["time", "0 days 22:00:00|0 days 23:30:00|1 days 01:00:00.000000"],
  ["time", '22:00:00|23:30:00|"1 day, 1:00:00"'],
  ["time", "PT22H|P0DT23H30M0S|P1DT1H"],
  ["time", "22 hours|1410 mins|90000 secs"],
  ["time", "22H 0M 0S|84600s (~23.5 hours)|1d 1H 0M 0S"],
  ["date,time", "05FEB2024,22:00|05FEB2024,23:30|06FEB2024,1:00"],
  ["date,time", "2024-02-05,22:00|2024-02-05,23:30|2024-02-06,25:00"],
  [
    "date,time",
    "2024-03-30T00:00:00Z,22:00|2024-03-30T00:00:00Z,23:30|2024-03-30T23:00:00Z,1:00",
  ],
  ["day,time", "2024-02-05,22:00|2024-02-05,23:30|2024-02-06,1:00"],
  ["Date,Hour", "2024-02-05,22|2024-02-05,23.5|2024-02-06,1"],
  ["date,hour", "2024-02-05 22:00,22|2024-02-05 23:30,23|2024-02-06 01:00,1"],
  ["date,hour,minute", "2024-02-05,22,0|2024-02-05,23,30|2024-02-06,1,0"],
  ["year,month,day,hour,minute", "2024,2,29,22,0|2024,2,29,23,30|2024,3,1,1,0"],
  ["day,clock", "3,22:00|3,23:30|4,01:00"],
  ["day,hour", "Day 1,22|Day 1,23.5|Day 2,1"],
  ["day,hour", "1,22|1,23.5|2,25"],
  ["day,hour", "31,22|31,23.5|1,1"],
  ["day,hour", "7,22|7,23.5|1,1"],
  ["visit,hh,mm", "0,22,0|0,23,30|1,1,0", { time: "visit,hh,mm" }],
  ["day,minute", "1,1320|1,1410|2,60", { time: "day,minute" }],
  ["hour,minute", "22,0|23,30|25,0", { time: "hour,minute" }],
])("reads %s: %s", async (header, rows, options) => {
  expect(await read(header, rows, options)).toEqual({
    t: [22, 23.5, 25],
    said: "",
  });
});

it.each([
  "-1 days +22:00:00|-1 days +23:30:00|1 days",
  "-02:00:00|-00:30:00|24:00:00",
  "-PT2H|P-1DT23H30M0S|P1D",
  "-2 hours|-0h 30m|1 day",
])("reads the negative durations %s", async (rows) => {
  expect((await read("time", rows)).t).toEqual([-2, -0.5, 24]);
});

it.each(["Z", "+00:00", "+0000", " UTC", " GMT", "Z[UTC]", " [Etc/UTC]"])(
  "warns of stamps that end in %j",
  async (zone) => {
    const rows = `2024-02-05T05:00:00${zone}|2024-02-05T06:30:00${zone}`;
    expect(await read("time", rows)).toEqual({
      t: [5, 6.5],
      said: expect.stringMatching(/UTC.*--time-zone/),
    });
    expect(await read("time", rows, { timeZone: "America/New_York" })).toEqual({
      t: [0, 1.5],
      said: "",
    });
  },
);

it("does not warn of UTC where the clock cannot matter", () => {
  const row = (i) => [i >> 3, `2024-02-05T0${i % 8}:00:00Z`, Math.sin(i)];
  const cwd = scratch({ "in.csv": csvOf("id,time,value", 16, row) });
  expect(
    JSON.stringify(warpstatJson("elastic distance in.csv", { cwd })),
  ).not.toContain("--time-zone");
});

it("puts numeric epochs on their dates, and says so if samples stay on one day", async () => {
  const days = (step) =>
    Array.from(
      { length: 48 / step },
      (_, i) => `2024-02-0${i * step < 24 ? 5 : 7},${(i * step) % 24}`,
    ).join("|");
  expect((await read("date,time", days(1))).t.slice(23, 25)).toEqual([23, 48]);
  expect(
    (await read("date,time", days(1), { repeatedTimes: "mean" })).t,
  ).toHaveLength(24);
  expect((await read("date,time", days(6))).said).toContain("--time date,time");
  expect(
    (await read("date,time", days(6), { time: "date,time" })).t.slice(3, 5),
  ).toEqual([18, 48]);
});

it.each([
  ["time", "2024-W06-1", /looks like a date/],
  ["time", "P1M|P2M", /looks like a date/],
  ["time", "1|2024-02-05 10:00", /looks like a date/],
  ["time", "2024-02-05 10:00|2024-02-05 10:00 (PM)", /no date or time/],
  ["day,hour", "1,830|2,830", /830 hours in column hour/],
  ["day,hour", "Monday,8", /a date or the number of a day/],
  ["year,month,day,hour", "2023,2,29,8", /has no day 29/],
])(
  "refuses %s: %s without sending the user to --na",
  async (header, rows, problem) => {
    const { message } = await read(header, rows).catch((error) => error);
    expect(message).toMatch(problem);
    expect(message).not.toContain("--na");
  },
);

it("reads durations in tables, landmarks and the names of columns", async () => {
  const { columns } = await readTable(
    file("slept,arm\n0 days 07:30:00,1 day\nNaT,7 days\n"),
  );
  expect(columns).toEqual([
    ["7.5", ""],
    ["1 day", "7 days"],
  ]);
  const row = (i) => ["a", i < 3 ? "00:30:00" : "2 days", i % 3, i, i * i];
  const { configurations } = await readLandmarks(
    file(csvOf("id,t,landmark,x,y", 6, row)),
  );
  expect(configurations.map(({ t }) => t)).toEqual([0.5, 48]);
  const wide = "id,0 days 12:00:00,1 days 00:00:00,1 days 12:00:00\na,1,2,3\n";
  expect((await curvesIn(file(wide))).curves.a[0]).toEqual([12, 24, 36]);
});

it("takes no mere words for a date", async () => {
  await expect(read("time", "1|about 0.5")).rejects.toThrow("--na");
});
