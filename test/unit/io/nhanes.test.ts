import { readFileSync, renameSync, rmSync, writeFileSync } from "node:fs";
import { basename, join } from "node:path";
import { gzipSync } from "node:zlib";
import { describe, expect, it } from "vitest";
import { readCurves } from "../../../src/entries/io.js";
import { readFurtherColumns } from "../../../src/io/further-columns.js";
import { scratch } from "../../support/cli.js";
import {
  csvOf,
  file,
  recordingsIn,
  seconds,
  spansOf,
} from "../../support/files.js";
import { writePaxmin } from "../../support/paxmin.js";
import { xptFile } from "../../support/xpt.js";

const PEOPLE = [
  {
    id: 73557,
    start: "23:58:00",
    weekday: 1,
    values: [1.5, -0.01, 0, 0, 12.25],
    predictions: [1, 2, 3, 3, 4],
    flags: [0, 0, 0, 1, 2],
  },
  { id: 73558, start: "09:00:00", weekday: 2, values: [3, 4] },
];

function expectPeople({ curves: [a, b, more] }) {
  expect(a).toMatchObject({
    id: "73557",
    value: [1.5, NaN, 0, 0, 12.25],
    unit: "mims",
    weekday: 7,
  });
  expect(seconds(a.t)).toEqual([86280, 86340, 86400, 86460, 86520]);
  expect(spansOf(a)).toEqual([
    [86400, 86520, "not-worn"],
    [86520, 86580, "poor-quality"],
  ]);
  expect(b).toMatchObject({ id: "73558", weekday: 1, marked: [] });
  expect([seconds(b.t), more]).toEqual([[32400, 32460], undefined]);
}

describe.each(["xpt", "csv"])("PAXMIN as %s", (format) => {
  const made = (folder = scratch()) => ({
    folder,
    ...writePaxmin(folder, PEOPLE, { format }),
  });

  it("needs no options, and takes those that name its columns", async () => {
    const { paxmin, paxhd } = made();
    const files = [paxhd, paxmin].map((path) =>
      file(readFileSync(path), basename(path)),
    );
    for (const source of [paxmin, [paxmin], files])
      for (const options of [
        {},
        { id: "seqn", time: "PAXSSNMP", value: "PAXMTSM" },
      ]) {
        const read = await recordingsIn(source, options);
        expectPeople(read);
        expect(read.warnings).toEqual([]);
      }
    expect((await recordingsIn(paxmin, { value: "PAXLXMM" })).first.unit).toBe(
      "other",
    );
    expect(await readFurtherColumns(paxmin, [])).toMatchObject({
      names: ["id"],
      columns: [["73557", "73558"]],
    });
  });

  it("finds its own cycle's header, in any case and format", async () => {
    const { folder, paxmin, paxhd } = made();
    rmSync(paxhd);
    writeFileSync(
      join(folder, "PAXHD_G.csv"),
      "SEQN,PAXFTIME\n73557,01:00:00\n",
    );
    await expect(recordingsIn(paxmin)).rejects.toThrow(/PAXHD.*--paxhd/);
    const header = xptFile(
      [{ name: "SEQN" }, { name: "PAXFTIME" }],
      [
        [73556, "."],
        [73557, 86280],
        [73558, 32400],
      ],
    );
    writeFileSync(join(folder, "paxhd_h.XPT.gz"), gzipSync(header));
    expectPeople(await recordingsIn(paxmin));
  });

  it("takes a header by name, and names a subject that it lacks", async () => {
    const { folder, paxmin, paxhd } = made();
    renameSync(paxhd, join(folder, "starts"));
    expectPeople(await recordingsIn(paxmin, { paxhd: join(folder, "starts") }));
    await expect(
      recordingsIn(paxmin, {
        paxhd: file("SEQN,PAXFTIME\n73557,23:58\n73558,\n", "few.csv"),
      }),
    ).rejects.toThrow("few.csv has no start time (PAXFTIME) for subject 73558");
  });

  it("reads two cycles from a folder that holds other tables too", async () => {
    const { folder } = made(
      scratch({ "DEMO_H.csv": "SEQN,RIAGENDR,RIDRETH1\n73557,1,3\n" }),
    );
    writePaxmin(folder, [{ id: 9, start: "12:00:00", values: [1] }], {
      cycle: "G",
    });
    const { curves, warnings } = await recordingsIn(folder);
    expect(curves[0]).toMatchObject({ id: "9", t: [12] });
    expectPeople({ curves: curves.slice(1) });
    expect(warnings).toEqual([expect.stringContaining("DEMO_H.csv")]);
  });
});

it.each([
  [
    "a first minute cut short",
    "12:00:20",
    (i) => Math.max(0, 4800 * i - 1600),
    43200,
  ],
  ["minutes of a sample too few", "12:00:00", (i) => 4799 * i, 43200],
  ["uneven minutes", "12:00:30", (i) => 4800 * i + (i % 3) * 17, 43230],
])("keeps a grid of 60 s with %s", async (_, start, sample, first) => {
  // Minute 5000 is absent.
  const minutes = [...Array(10_000).keys()].filter((i) => i !== 5000);
  const person = {
    id: 1,
    start,
    values: minutes,
    samples: minutes.map(sample),
  };
  const { first: curve } = await recordingsIn(
    writePaxmin(scratch(), [person]).paxmin,
  );
  expect(seconds(curve.t)).toEqual(minutes.map((i) => first + 60 * i));
});

it("reads PAXMIN as pandas saves it, with the header joined and the rows shuffled", async () => {
  const zero = "5.397605346934028e-79";
  const { first } = await recordingsIn(
    file(`SEQN,PAXDAYWM,PAXSSNMP,PAXMTSM,PAXPREDM,PAXQFM,PAXFTIME
1.0,b'7',4800.0,${zero},b'3',${zero},b'06:00:00'
2.0,b'7',${zero},1.0,b'1',${zero},b'06:00:00'
1.0,b'7',${zero},2.0,b'1',${zero},b'06:00:00'\n`),
  );
  expect(first).toMatchObject({ value: [2, 0], weekday: 6 });
  expect(spansOf(first)).toEqual([[21660, 21720, "not-worn"]]);
});

it("leaves PAXMIN's clock to a column of times that the user added", async () => {
  const { first } = await recordingsIn(
    file("SEQN,t,PAXSSNMP,PAXMTSM\n1,7,0,-0.01\n"),
  );
  expect(first).toMatchObject({ id: "1", t: [7], value: [NaN] });
});

it("reads PAXRAW, with its clock, weekday and quality", async () => {
  const text = csvOf(
    "SEQN,PAXSTAT,PAXCAL,PAXDAY,PAXN,PAXHOUR,PAXMINUT,PAXINTEN",
    9,
    (i) => {
      const [person, n] = [Math.floor(i / 3), i % 3];
      const clock = (1439 + n) % 1440;
      return [
        person,
        person === 1 ? 2 : 1,
        [9, 1, 2][person],
        n ? 1 : 7,
        n + 1,
        Math.floor(clock / 60),
        clock % 60,
        i,
      ];
    },
  );
  const { curves } = await recordingsIn(file(text));
  expect(curves[0]).toMatchObject({
    id: "0",
    value: [0, 1, 2],
    unit: "counts",
    weekday: 6,
  });
  expect(seconds(curves[0].t)).toEqual([86340, 86400, 86460]);
  const poor = [[86340, 86520, "poor-quality"]];
  expect(curves.map(spansOf)).toEqual([undefined, poor, poor]);
});

it("starts a bare PAXRAW at midnight", async () => {
  const bare = file("SEQN,PAXN,PAXINTEN\n5,1,10\n5,2,20\n");
  for (const options of [{}, { id: "SEQN", time: "PAXN", value: "PAXINTEN" }]) {
    const { first } = await recordingsIn(bare, options);
    expect([first.id, seconds(first.t)]).toEqual(["5", [0, 60]]);
  }
  await expect(recordingsIn(bare, { id: "SEQ" })).rejects.toThrow(
    'no column "SEQ"',
  );
});

it("notes the minutes that PAXPREDM scores as asleep", async () => {
  const { paxmin } = writePaxmin(scratch(), [
    {
      id: 1,
      start: "23:00:00",
      values: [5, 0, 0, 0, 7],
      predictions: [1, 2, 2, 3, 4],
    },
  ]);
  const [{ asleep, marked }] = await readCurves(paxmin);
  const inMinutes = ({ from, to }) =>
    [from, to].map((hours) => Math.round(60 * (hours - 23)));
  expect([asleep.map(inMinutes), marked.map(inMinutes)]).toEqual([
    [[1, 3]],
    [[3, 4]],
  ]);
});
