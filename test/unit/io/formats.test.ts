import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, it } from "vitest";
import {
  encodeFile,
  readCurves,
  readLandmarks,
  readMatrices,
  readObservations,
  readSurfaces,
  readTable,
  saveFile,
} from "../../../src/entries/io.js";
import { scratch } from "../../support/cli.js";
import { curvesIn, file, TWO_SUBJECTS } from "../../support/files.js";

const fixture = (name) => `test/fixtures/io/${name}`;
const ROWS = Object.entries(TWO_SUBJECTS).flatMap(([id, [t, value]]) =>
  t.map((_, i) => ({ id, t: t[i], value: value[i] })),
);
const TABLES = readdirSync(fixture("")).filter((name) =>
  /parquet|arrow|xlsx/.test(name),
);

it.each(TABLES)(
  "reads %s as Python wrote it, by path and as a File",
  async (name) => {
    for (const source of [fixture(name), file(readFileSync(fixture(name)))])
      expect((await curvesIn(source)).curves).toEqual(TWO_SUBJECTS);
  },
);

it.each([...TABLES, "cube.npy"])(
  "refuses %s when it is cut short",
  async (name) => {
    const bytes = readFileSync(fixture(name));
    for (const share of [0.1, 0.5, 0.95])
      await expect(
        curvesIn(file(bytes.subarray(0, share * bytes.length), name)),
      ).rejects.toMatchObject({
        name: "InputError",
        message: expect.stringContaining(name),
      });
  },
);

it("reads the chosen sheet", async () => {
  expect(
    await readTable(fixture("book.xlsx"), { sheet: "people" }),
  ).toMatchObject({
    columns: [
      ["007", "Zoë"],
      ["41.5", "30"],
      ["true", "false"],
    ],
    lines: [2, 4],
  });
  expect((await curvesIn(fixture("book.xlsx"))).warnings[0]).toContain(
    "--sheet",
  );
  await expect(readTable(fixture("book.xlsx"), { sheet: 3 })).rejects.toThrow(
    "only Sheet, People",
  );
});

it("reads NPY arrays as curves, landmarks and matrices", async () => {
  expect((await curvesIn(fixture("wide.npy"))).curves[2]).toEqual([
    [1, 2, 3, 4],
    [4, 5, 6, 7],
  ]);
  const second = [
    [6, 7],
    [8, 9],
    [10, 11],
  ];
  expect(
    (await readLandmarks(fixture("cube.npy"))).configurations[1].points,
  ).toEqual(second);
  expect((await readMatrices(fixture("cube.npy"))).values[1]).toEqual(second);
});

const column = (name) => ROWS.map((row) => row[name]);
it.each([
  JSON.stringify(ROWS),
  JSON.stringify(ROWS).replace("null", "NaN"),
  ROWS.map((row) => JSON.stringify(row)).join("\n"),
  JSON.stringify({ id: column("id"), t: column("t"), value: column("value") }),
  JSON.stringify({
    id: { ...column("id") },
    t: { ...column("t") },
    value: { ...column("value") },
  }),
  JSON.stringify({
    columns: ["id", "t", "value"],
    data: ROWS.map(Object.values),
  }),
  JSON.stringify(
    Object.entries(TWO_SUBJECTS).map(([id, [t, value]]) => ({ id, t, value })),
  ),
])("reads JSON layout %#", async (text) => {
  expect((await curvesIn(file(text))).curves).toEqual(TWO_SUBJECTS);
});

it.each(["csv", "json", "parquet"])(
  "reads back the %s that it wrote",
  async (format) => {
    const path = join(scratch(), `out.${format}`);
    await saveFile(path, ROWS);
    expect((await curvesIn(path)).curves).toEqual(TWO_SUBJECTS);
  },
);

it("writes Parquet in several row groups, with a format version", async () => {
  const blob = await encodeFile(
    Array.from({ length: 140_000 }, (_, t) => ({ t, value: -t - 1 })),
    "parquet",
  );
  expect((await curvesIn(blob)).curves[1][1].at(-1)).toBe(-140_000);
  expect(await blob.text()).toContain("warpstat.formatVersion");
});

it("writes NPY, and refuses JSON from a later version", async () => {
  const blob = await encodeFile(
    [
      [1, null],
      [0.1, 4],
    ],
    "npy",
  );
  expect(blob.size).toBe(128 + 32);
  expect((await readMatrices(blob)).values).toEqual([
    [
      [1, NaN],
      [0.1, 4],
    ],
  ]);
  await expect(readTable(file('{"formatVersion": 99}'))).rejects.toThrow(
    "Update warpstat",
  );
});

it("leaves the old file when writing fails", async () => {
  const folder = scratch({ "a.npy": "old" });
  await expect(saveFile(join(folder, "a.npy"), [[1, 2], [3]])).rejects.toThrow(
    "equally long",
  );
  expect(readdirSync(folder)).toEqual(["a.npy"]);
  expect(readFileSync(join(folder, "a.npy"), "utf8")).toBe("old");
});

it("reads wide tables either way round", async () => {
  const expected = {
    a: [
      [0, 0.5, 2],
      [1, 2, 3],
    ],
    b: [
      [0, 2],
      [4, 6],
    ],
  };
  for (const header of ["id,0,0.5,2", "id,X0,X0.5,X2", ",00:00,00:30,02:00"])
    expect(
      (await curvesIn(file(`${header}\na,1,2,3\nb,4,,6\n`))).curves,
    ).toEqual(expected);
  const columns = file("t,a,b\n0,1,4\n0.5,2,\n2,3,6\n");
  await expect(curvesIn(columns)).rejects.toThrow("--wide");
  expect((await curvesIn(columns, { wide: true })).curves).toEqual(expected);
});

it("reads a folder, or a list of Files, with one file a subject", async () => {
  const files = {
    "s10.csv": "t;value\n0,5;1\n",
    "s2.AWD":
      "x\r\n01-Oct-2009\r\n11:30 PM\r\n 2 \r\n00\r\nV1\r\nM\r\n5\r\n7 , 0,5 M\r\n",
  };
  const expected = {
    s2: [
      [23.5, 23.5 + 1 / 120],
      [5, 7],
    ],
    s10: [[0.5], [1]],
  };
  const { curves, warnings } = await curvesIn(
    scratch({ ...files, ".DS_Store": "\0", "notes.txt": "hi" }),
  );
  expect(Object.entries(curves)).toEqual(Object.entries(expected));
  expect(warnings).toEqual([expect.stringContaining("notes.txt")]);
  expect(
    (
      await curvesIn(
        Object.entries(files).map(([name, text]) => file(text, name)),
      )
    ).curves,
  ).toEqual(expected);
  await expect(
    curvesIn(scratch({ ...files, "s2.csv": "t,value\n0,1\n" })),
  ).rejects.toThrow("s2 is in both");
  await expect(curvesIn(scratch())).rejects.toThrow("no data files");
});

it("reads TPS with scales and curves as it reads the long table", async () => {
  const tps =
    "LM=2\n1 2\n3,0 4\nCURVES=1\nPOINTS=1\n5 6\nIMAGE=a.jpg\nID=a\nSCALE=0.5\n\nlm=3\n0 0\n1 1\n2 2\nID=b\nSCALE=1\n";
  const long =
    "id,landmark,x,y\na,3,2.5,3\na,1,0.5,1\nb,1,0,0\na,2,1.5,2\nb,2,1,1\nb,3,2,2\n";
  expect(await readLandmarks(file(tps))).toEqual(
    await readLandmarks(file(long)),
  );
  await expect(readLandmarks(file("LM3=2\n1 2 3\n"))).rejects.toThrow(
    "line 1: this specimen has 1 of its 2 points",
  );
});

it("reads landmarks over time, and marks absent ones", async () => {
  const { configurations } = await readLandmarks(
    file("id,t,landmark,x,y\na,2,1,1,1\na,1,2,0,3\na,1,1,0,2\n"),
  );
  expect(configurations).toEqual([
    {
      id: "a",
      t: 1,
      points: [
        [0, 2],
        [0, 3],
      ],
    },
    {
      id: "a",
      t: 2,
      points: [
        [1, 1],
        [NaN, NaN],
      ],
    },
  ]);
  await expect(
    readLandmarks(file("id,landmark,x,y\na,1,1,1\na,1,2,2\n")),
  ).rejects.toThrow("line 3: subject a has landmark 1 twice");
});

it("reads surfaces, one triangle of a matrix, and observations", async () => {
  const [{ t, s, value }] = await readSurfaces(
    file("id,t,s,value\na,1,0,7\na,0,2,6\na,0,1,5\na,0,3,\n"),
  );
  expect([[...t], [...s], [...value]]).toEqual([
    [0, 0, 1],
    [1, 2, 0],
    [5, 6, 7],
  ]);
  expect(
    (
      await readMatrices(file("row,col,value\n1,2,5\n1,1,0\n"), {
        symmetric: true,
      })
    ).values,
  ).toEqual([
    [
      [0, 5],
      [5, NaN],
    ],
  ]);
  expect(
    await readObservations(file("id;kind;a;b\n01;x;1,5;2\n")),
  ).toMatchObject({ ids: ["01"], names: ["a", "b"], rows: [[1.5, 2]] });
  await expect(readObservations(file("a,b\n1,2\n3,NA\n"))).rejects.toThrow(
    "line 3, column b",
  );
});

it.each([
  "Line,Date,Time,Activity\n1,13/01/2024,10:00:00,4\n2,13/01/2024,10:30:00,7",
  "Date,Time,Activity\n13/01/2024,10:00:00,4\n13/01/2024,10:30:00,7",
  "Activity,Time,Line,Date\n4,10:00:00,1,13/01/2024\nNaN,10:15:00,2,13/01/2024\n7,10:30:00,3,13/01/2024",
])("finds Actiware's columns wherever they stand: %#", async (epochs) => {
  const [{ t, value }] = await readCurves(
    Buffer.from(`Actiware Export (Version 5)\n${epochs}\n`),
  );
  expect([t[0], t.at(-1), value[0], value.at(-1)]).toEqual([10, 10.5, 4, 7]);
});
