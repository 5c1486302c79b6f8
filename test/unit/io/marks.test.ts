import { expect, it } from "vitest";
import { readFurtherColumns } from "../../../src/io/further-columns.js";
import { csvOf, file, recordingsIn } from "../../support/files.js";

const table = (name, cells) =>
  file(csvOf(`id,t,value,${name}`, cells.length, (i) => ["a", i, 5, cells[i]]));
const OFF = [{ from: 1, to: 3, reason: "not-worn" }];

it.each([
  ["wear", [1, 0, 0, 1]],
  ["Worn", ["TRUE", "FALSE", "false", "NA"]],
  ["wearing", ["w", "nw", "nw", "w"]],
  ["non_wear", ["0.0", "1.0", "1.0", ""]],
  ["Off-Wrist Status", ["no", "yes", "yes", "no"]],
])("finds the wear column %s, and keeps the values", async (name, cells) => {
  const { first } = await recordingsIn(table(name, cells));
  expect(first).toMatchObject({ value: [5, 5, 5, 5], marked: OFF });
});

it("takes the columns that are named, in place of those it would find", async () => {
  const source = table("ok,off,wear", ["1,0,0", "0,1,0", "0,1,0", "1,0,0"]);
  expect((await recordingsIn(source, { wear: "ok" })).first.marked).toEqual(
    OFF,
  );
  expect((await recordingsIn(source, { notWorn: "off" })).first.marked).toEqual(
    OFF,
  );
  await expect(recordingsIn(source, { notWorn: "of" })).rejects.toThrow(
    "--not-worn",
  );
  await expect(recordingsIn(source, { wear: "value" })).rejects.toThrow(
    "cannot both",
  );
  await expect(
    recordingsIn(table("ok", [1, 2]), { wear: "ok" }),
  ).rejects.toThrow('line 3, column 4 (ok): "2" is not 1, 0');
});

it("leaves a column of other contents alone, however late they come", async () => {
  for (const cells of [
    [...Array(5000).fill(0), 60],
    ["left", "left"],
    ["", ""],
  ])
    expect(
      (await recordingsIn(table("wear", cells))).first.marked,
    ).toBeUndefined();
  expect((await readFurtherColumns(table("wear", ["left"]), [])).names).toEqual(
    ["id", "wear"],
  );
  const teeth = file("id,t,x,y,wear\na,0,1,1,0\n");
  expect((await readFurtherColumns(teeth, [])).names).toEqual(["id", "wear"]);
});

it("makes no covariate of a wear column", async () => {
  const source = table("wear,ok,age", ["1,1,", "1,1,40"]);
  expect((await recordingsIn(source)).first.marked).toEqual([]);
  expect((await readFurtherColumns(source, [])).names).toEqual([
    "id",
    "ok",
    "age",
  ]);
  expect(
    (await readFurtherColumns(source, [], { wear: "ok" })).names,
  ).not.toContain("ok");
});

it("keeps marks through scattered, shuffled and repeated rows, and ends them at a gap", async () => {
  const text =
    "id,t,value,wear\na,9,1,0\nb,0,1,1\na,2,1,0\na,0,1,1\na,1,1,0\na,0,3,1\n";
  const { curves } = await recordingsIn(file(text), { repeatedTimes: "mean" });
  expect(curves.map(({ marked }) => marked)).toEqual([
    [...OFF, { from: 9, to: 10, reason: "not-worn" }],
    [],
  ]);
});

it("gives the subjects of a wide table a wear column that is named", async () => {
  const source = file("t,a,b,on\n0,1,2,1\n1,1,2,0\n2,1,2,0\n");
  const { curves } = await recordingsIn(source, { wide: true, wear: "on" });
  expect(curves).toMatchObject([
    { id: "a", marked: OFF },
    { id: "b", marked: OFF },
  ]);
});

it.each(["imputed", "poignet", "w"])(
  "takes no column %s of a plain table for wear",
  async (name) => {
    expect(
      (await recordingsIn(table(name, [0, 1]))).first.marked,
    ).toBeUndefined();
  },
);
