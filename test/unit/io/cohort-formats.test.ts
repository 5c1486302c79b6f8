import { readFileSync } from "node:fs";
import { gunzipSync } from "node:zlib";
import { zipSync } from "fflate";
import { describe, expect, it } from "vitest";
import { readTable } from "../../../src/entries/io.js";
import { scratch } from "../../support/cli.js";
import {
  csvOf,
  file,
  recordingsIn,
  seconds,
  spansOf,
} from "../../support/files.js";

describe("UK Biobank", () => {
  const made = (from, to, count, step = 3600) =>
    file(
      csvOf(
        `acceleration (mg) - ${from} - ${to} - sampleRate = ${step} seconds,imputed`,
        count,
        (i) => [i, +(i === 1)],
      ),
      "1000001_90004_0_0.csv",
    );

  it("takes its clock from its header, and says when rows are lacking", async () => {
    const span = ["2015-01-10 23:59:55", "2015-01-11 00:00:05"];
    const { first, warnings } = await recordingsIn(made(...span, 3, 5));
    expect(first).toMatchObject({
      id: "1000001_90004_0_0",
      value: [0, 1, 2],
      unit: "mg",
      weekday: 6,
    });
    expect(seconds(first.t)).toEqual([86395, 86400, 86405]);
    expect([spansOf(first), warnings]).toEqual([
      [[86400, 86405, "imputed"]],
      [],
    ]);
    expect((await recordingsIn(made(...span, 2, 5))).warnings).toEqual([
      expect.stringContaining("2 epochs, but its header says 3"),
    ]);
  });

  it("refuses a row that is no epoch, since it would shift the clock", async () => {
    const text = await made(
      "2015-01-10 10:00:00",
      "2015-01-10 11:00:00",
      2,
    ).text();
    await expect(
      recordingsIn(file(text.replace("\n", "\n,flag\n"))),
    ).rejects.toThrow("line 2, column 2 (imputed)");
  });

  // British clocks went forward at 01:00 on 29 March 2015, and back at 02:00 on 25 October.
  it.each([
    ["2015-03-28 10:00:00", "2015-03-30 10:00:00", 48, 58],
    ["2015-03-28 10:00:00", "2015-03-30 09:00:00", 48, 58],
    ["2015-03-28 10:00:00", "2015-03-30 10:00:00", 49, 58],
    ["2015-10-24 10:00:00", "2015-10-26 08:00:00", 48, 56],
    ["2015-10-24 10:00:00", "2015-10-26 08:00:00", 47, 56],
  ])(
    "follows the wall clock from %s to %s in %i rows",
    async (from, to, count, last) => {
      const { first, warnings } = await recordingsIn(made(from, to, count));
      expect([first.t[0], first.t.at(-1)]).toEqual([10, last]);
      expect(warnings.join()).not.toContain("header says");
      const elapsed = await recordingsIn(made(from, to, count), {
        clock: "elapsed",
      });
      expect(elapsed.first.t.at(-1)).toBe(9 + count);
    },
  );
});

it("reads the Oxford tool's time series, over a change of the clock", async () => {
  const text = `time,imputed,acc,light
2015-03-29 00:59:00.250000+0000 [Europe/London],0,4.5,0.0
2015-03-29 00:59:30.250000+0000 [Europe/London],1,3,0.0
2015-03-29 02:00:00.250000+0100 [Europe/London],0,,
2015-03-29 02:00:30.250000+0100 [Europe/London],0,7,1.0\n`;
  for (const options of [{}, { value: "acc" }]) {
    const { first } = await recordingsIn(
      file(text, "p1-timeSeries.csv"),
      options,
    );
    expect(first).toMatchObject({
      id: "p1-timeSeries",
      value: [4.5, 3, NaN, 7],
      unit: "mg",
      weekday: 7,
    });
    expect(seconds(first.t)).toEqual([3540.25, 3570.25, 7200.25, 7230.25]);
    expect(spansOf(first)).toEqual([[3570.25, 3600.25, "imputed"]]);
  }
});

it("reads GGIR's part 2, in g or in mg", async () => {
  const made = (size) =>
    file(
      csvOf("timestamp,anglez,ENMO", 3, (i) => [
        `2016-06-06T0${i}:00:00+0200`,
        -40,
        size * i,
      ]),
      "p.csv",
    );
  expect((await recordingsIn(made(0.03))).first).toMatchObject({
    id: "p",
    t: [0, 1, 2],
    unit: "g",
    weekday: 1,
  });
  expect((await recordingsIn(made(30), { value: "ENMO" })).first).toMatchObject(
    { id: "1", unit: "mg" },
  );
  expect((await recordingsIn(made(30), { value: "anglez" })).first.unit).toBe(
    "other",
  );
});

it("reads GGIR's part 5, and asks for a zone where its times are in UTC", async () => {
  const made = (name, stamp) =>
    file(
      csvOf(`timenum,ACC,invalidepoch,${name}`, 2, (i) => [
        1465200000 + 3600 * i,
        0.2,
        i,
        stamp(i),
      ]),
    );
  const local = {
    t: [10, 11],
    unit: "mg",
    marked: [{ from: 11, to: 12, reason: "not-worn" }],
  };
  expect(
    await recordingsIn(made("timestamp", (i) => `2016-06-06 1${i}:00:00`)),
  ).toMatchObject({ first: local, warnings: [] });
  for (const source of [
    made("window", () => 1),
    made("timestamp", (i) => `2016-06-06T0${8 + i}:00:00Z`),
  ]) {
    expect((await recordingsIn(source)).warnings).toEqual([
      expect.stringContaining("--time-zone"),
    ]);
    expect(
      (await recordingsIn(source, { timeZone: "Europe/Oslo" })).first,
    ).toMatchObject(local);
  }
});

it("reads MESA", async () => {
  const { first } = await recordingsIn(
    file(`mesaid,line,linetime,offwrist,activity,interval,dayofweek,daybymidnight
21,1,23:59:30,0,5,ACTIVE,1,1
21,2,00:00:00,1,,EXCLUDED,2,2
21,3,00:00:30,0,7,EXCLUDED,2,2
21,4,00:01:00,0,8,REST,4,4\n`),
  );
  expect(first).toMatchObject({
    id: "21",
    value: [5, NaN, 7, 8],
    unit: "counts",
    weekday: 7,
  });
  expect(seconds(first.t)).toEqual([86370, 86400, 86430, 259260]);
  expect(spansOf(first)).toEqual([
    [86400, 86430, "not-worn"],
    [86430, 86460, "poor-quality"],
  ]);
});

describe(".agd", () => {
  const path = "test/fixtures/io/recordings/made.agd.gz";
  const bytes = gunzipSync(readFileSync(path));
  const each = (cell) => Array.from({ length: 1500 }, (_, i) => cell(i));

  it("is read as SQLite wrote it", async () => {
    const { first } = await recordingsIn(path);
    expect(first).toMatchObject({
      id: "made",
      unit: "counts",
      weekday: 3,
      value: each((i) => (i === 5 ? NaN : (i * i) % 70001)),
    });
    expect(seconds(first.t)).toEqual(each((i) => 84600 + 15 * i));
    expect((await recordingsIn(bytes, { value: "axis2" })).first.value).toEqual(
      each((i) => 0 - i),
    );
    expect((await recordingsIn(bytes, { value: "lux" })).first).toMatchObject({
      unit: "other",
      value: each((i) => i / 4),
    });
    expect((await readTable(bytes)).columns.at(-1)[9]).toBe("é".repeat(700));
  });

  it("is refused when it is cut short", async () => {
    for (const end of [50, 512, 20_000, 512 * 60])
      await expect(
        recordingsIn(file(bytes.subarray(0, end), "a.agd")),
      ).rejects.toThrow("a.agd is truncated");
  });

  it("counts in a folder, unless its export is there", async () => {
    const folder = scratch({
      "a.agd": bytes,
      "b.agd": bytes,
      "b.csv": "t,value\n0,1\n",
    });
    const { curves } = await recordingsIn(folder);
    expect(curves.map(({ id, t }) => [id, t.length])).toEqual([
      ["a", 1500],
      ["b", 1],
    ]);
  });
});

const actigraph = (
  period,
  rows,
) => `------------ Data File Created By ActiGraph GT1M ------------
Serial Number: 0
Start Time 09:00:00
Start Date 3/7/2008
${period}
Download Time 10:00:00
Download Date 3/9/2008
Current Memory Address: 0
Current Battery Voltage: 4.0     Mode = 1
--------------------------------------------------
${rows}\n`;

it.each([
  ["old.csv", "10,1\n20,2\n30,3"],
  ["old.dat", "    10     1    20\n     2    30     3"],
  ["old.dat", "10\t1\t20\t2\t30\t3"],
])("reads ActiGraph's %s with a cycle period", async (name, rows) => {
  const source = file(
    actigraph("Cycle Period (hh:mm:ss) 00:30:00", rows),
    name,
  );
  expect((await recordingsIn(source)).first).toMatchObject({
    t: [9, 9.5, 10],
    value: [10, 20, 30],
    unit: "counts",
    weekday: 5,
  });
  expect((await recordingsIn(source, { value: "steps" })).first.value).toEqual([
    1, 2, 3,
  ]);
});

it("takes no missing first count for ActiGraph's column names", async () => {
  const read = (rows) =>
    recordingsIn(file(actigraph("Epoch Period (hh:mm:ss) 00:30:00", rows)));
  expect((await read("NaN,1\n20,2")).first).toMatchObject({
    t: [9, 9.5],
    value: [NaN, 20],
  });
  await expect(read("about 9,1\n20,2")).rejects.toThrow("line 11");
});

it("reads Actical", async () => {
  const source = file(
    `Actical List Export File  (Version 03.00)
Start Date:,02-Jan-22,(Sun)
------------------- Epoch-by-Epoch Data --------------------
Epoch#,Day#,Date,Time,Activity,Steps,Activity
,,,,Counts,,Intensity
,,,,,,(1=sedentary)
,1,02-Jan-22,23:30,40,3,1
1,2,03-Jan-22,00:00,NaN,0,1\n`,
    "p7.csv",
  );
  expect((await recordingsIn(source)).first).toMatchObject({
    id: "p7",
    t: [23.5, 24],
    value: [40, NaN],
    unit: "counts",
    weekday: 7,
  });
  expect((await recordingsIn(source, { value: "steps" })).first.value).toEqual([
    3, 0,
  ]);
});

it.each([
  ["Off-Wrist Status,Activity,Interval Status", "EXCLUDED"],
  ["Status „Nicht am Handgelenk“,Aktivität,Intervallstatus", "AUSGESCHLOSSEN"],
])("notes Actiware's %s", async (names, excluded) => {
  const rows = ["0,4,X", `1,NaN,${excluded}`, `0,9,${excluded}`];
  const text = csvOf(
    `Actiware Export (Version 5)\nDate,Time,${names}`,
    3,
    (i) => ["13/01/2024", `0${i}:00:00`, rows[i]],
  );
  expect((await recordingsIn(file(text))).first.marked).toEqual([
    { from: 1, to: 2, reason: "not-worn" },
    { from: 2, to: 3, reason: "poor-quality" },
  ]);
});

it.each([
  ["a.cwa", Buffer.from("MD\xfc\x03\0\0", "latin1"), "raw Axivity"],
  ["a.gt3x", zipSync({ "log.bin": new Uint8Array(9) }), "raw ActiGraph"],
  ["a.bin", "Device Identity\r\nDevice Type:GENEActiv\r\n", "raw GENEActiv"],
  [
    "a.csv",
    actigraph("Epoch Period (hh:mm:ss) 00:00:00", "0.1,0,1"),
    "raw accelerations",
  ],
])("names %s as raw, and says what to do", async (name, content, words) => {
  for (const source of [file(content, "unnamed"), scratch({ [name]: content })])
    await expect(recordingsIn(source)).rejects.toThrow(
      new RegExp(`${words}.*GGIR`),
    );
});

it("names raw files that lie among epochs", async () => {
  const { warnings } = await recordingsIn(
    scratch({ "a.csv": "t,value\n0,1\n", "b.cwa": "" }),
  );
  expect(warnings).toEqual([expect.stringContaining("b.cwa is a raw Axivity")]);
});

it("keeps people apart where epoch files were stacked", async () => {
  const { curves } = await recordingsIn(
    file("eid,t,ENMO\n7,0,20\n7,1,25\n8,0,25\n8,1,30\n"),
  );
  expect(curves.map(({ id }) => id)).toEqual(["7", "8"]);
});
