import { expect, it } from "vitest";
import { readFurtherColumns } from "../../../src/io/further-columns.js";
import {
  csvOf,
  file,
  recordingsIn,
  seconds,
  spansOf,
} from "../../support/files.js";

const names = (count, name = (k) => `MIN${k + 1}`) =>
  Array.from({ length: count }, (_, k) => name(k));

/** Each row's epochs all hold the row's number. */
const table = (header, rows, epochs = names(1440)) =>
  file(
    csvOf([header, ...epochs], rows.length, (i) => [
      rows[i],
      ...epochs.map(() => i),
    ]),
  );

/** For each day, its number from 0 and the row that it came from. */
const daysOf = ({ t, value }) =>
  t.flatMap((hour, i) => (hour % 24 === 0 ? [[hour / 24, value[i]]] : []));

it.each([
  [
    "id,date",
    ["a,2024-03-01", "a,2024-02-27", "a,2024-02-28"],
    [
      [0, 1],
      [1, 2],
      [3, 0],
    ],
    2,
  ],
  [
    "id,Day",
    ["a,02/03/2024", "a,29/02/2024"],
    [
      [0, 1],
      [2, 0],
    ],
    4,
  ],
  [
    "ID,Day",
    ["a,5", "a,2", "a,3"],
    [
      [0, 1],
      [1, 2],
      [3, 0],
    ],
    undefined,
  ],
  [
    "SEQN,WEEKDAY",
    ["a,6", "a,7", "a,2"],
    [
      [0, 0],
      [1, 1],
      [3, 2],
    ],
    5,
  ],
  [
    "SEQN,WEEKDAY",
    ["a,1", "a,7", "a,2"],
    [
      [0, 1],
      [1, 0],
      [2, 2],
    ],
    6,
  ],
  [
    "SEQN,WEEKDAY",
    ["a,3", "a,7", "a,3"],
    [
      [0, 0],
      [4, 1],
      [7, 2],
    ],
    2,
  ],
  [
    "SEQN,PAXDAYM,PAXDAYWM",
    ["a,9,2", "a,1,1"],
    [
      [0, 1],
      [8, 0],
    ],
    7,
  ],
  [
    "subject,day",
    ["a,Saturday", "a,Mon"],
    [
      [0, 0],
      [2, 1],
    ],
    6,
  ],
  [
    "id,weekday",
    ["a,6", "a,0"],
    [
      [0, 0],
      [1, 1],
    ],
    undefined,
  ],
])("orders days by %s: %j", async (header, rows, days, weekday) => {
  for (const options of [{}, { wide: true, timeUnit: "minutes" }]) {
    const { curves, warnings } = await recordingsIn(
      table(header, rows),
      options,
    );
    expect(
      curves.map((curve) => [curve.id, daysOf(curve), curve.weekday]),
    ).toEqual([["a", days, weekday]]);
    expect(seconds(curves[0].t.slice(0, 1440))).toEqual(
      names(1440, (k) => 60 * k),
    );
    expect(warnings).toEqual([]);
  }
});

it("gathers rows that are not adjacent, with their flags and covariates", async () => {
  const source = table("SEQN,PAXCAL,WEEKDAY,age", [
    "1,1,7,40",
    "2,2,3,50",
    "1,1,1,40",
  ]);
  const { curves } = await recordingsIn(source);
  expect(curves.map(daysOf)).toEqual([
    [
      [0, 0],
      [1, 2],
    ],
    [[0, 1]],
  ]);
  expect(curves.map(spansOf)).toEqual([
    undefined,
    [[0, 86400, "poor-quality"]],
  ]);
  expect(curves[0].unit).toBe("counts");
  expect(await readFurtherColumns(source, [])).toMatchObject({
    names: ["id", "age"],
    columns: [
      ["1", "2"],
      ["40", "50"],
    ],
  });
});

it.each([
  [names(48, (k) => `${k >> 1}:${k % 2 ? 30 : "00"}`), 1800],
  [names(24, (k) => `h${k}`), 3600],
  [names(1440, (k) => `X${k + 1}`), 60],
  [names(1440, (k) => `min_${k}`), 60],
])("reads days under other names: %#", async (epochs, step) => {
  const { first } = await recordingsIn(table("id,day", ["a,1", "a,2"], epochs));
  expect(seconds(first.t)).toEqual(names(2 * epochs.length, (k) => step * k));
});

it("says what it assumed about ids and days", async () => {
  const unnamed = await recordingsIn(table("code,day", ["x,1", "y,2"]));
  expect(unnamed.curves.map(({ id }) => id)).toEqual(["x", "y"]);
  expect(unnamed.warnings).toEqual([expect.stringContaining("--id")]);
  const undated = await recordingsIn(table("id", ["a", "a"]));
  expect(daysOf(undated.first)).toEqual([
    [0, 0],
    [1, 1],
  ]);
  expect(undated.warnings).toEqual([
    expect.stringContaining("consecutive days"),
  ]);
});

it("refuses a day that comes twice, or has no number", async () => {
  await expect(recordingsIn(table("id,day", ["a,1", "a,1"]))).rejects.toThrow(
    "line 3: subject a has a second row for one day",
  );
  await expect(recordingsIn(table("id,day", ["a,1", "a,"]))).rejects.toThrow(
    "line 3, column 2 (day)",
  );
  await expect(
    recordingsIn(table("id,day", ["a,1", "a,2"], names(2880))),
  ).rejects.toThrow("longer than a day");
});

it("takes MIN1 and on for minutes only in a recording", async () => {
  const last = async (epochs, options) =>
    (await recordingsIn(table("id", ["a"], epochs), options)).first.t.at(-1);
  expect(await last(names(2880))).toBe(2879 / 60);
  expect(await last(names(1440), { timeUnit: "hours" })).toBe(1440);
  expect(await last(names(30))).toBe(30);
  expect(await last(names(1440, (k) => `X${k + 1}`))).toBe(1440);
});

it("still takes numbered columns beside dates for subjects", async () => {
  const source = table(
    "date",
    ["2024-01-01", "2024-01-02"],
    names(1440, (k) => `S${k + 1}`),
  );
  const { curves } = await recordingsIn(source, { wide: true });
  expect(curves.length).toBe(1440);
  expect(curves[7]).toMatchObject({ id: "S8", t: [0, 24], weekday: 1 });
});

it("reads rows that run from noon to noon", async () => {
  const epochs = names(24, (k) => `${(k + 12) % 24}:00`);
  const { first } = await recordingsIn(table("id,day", ["a,1", "a,2"], epochs));
  expect(first.t).toEqual(names(48, (k) => 12 + k));
});

it("leaves other tables with many numbered columns as they are", async () => {
  const hours = names(24, (k) => `h${k}`);
  const read = async (header, rows, options) =>
    (await recordingsIn(table(header, rows, hours), options)).curves.map(
      ({ id, t }) => [id, t.length],
    );
  expect(await read("day", [1, 2])).toEqual([
    ["1", 24],
    ["2", 24],
  ]);
  expect(await read("id,day", ["a,rainy"], { wide: true })).toEqual([
    ["a", 24],
  ]);
  expect(await read("id,date,x,y", ["a,2024-01-01,1,2"])).toEqual([["a", 1]]);
});
