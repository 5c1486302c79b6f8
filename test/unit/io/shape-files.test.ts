import { describe, expect, it } from "vitest";
import { readCurves, readLandmarks } from "../../../src/entries/io.js";
import { procrustes, shapeDistances } from "../../../src/entries/shape.js";
import { scratch } from "../../support/cli.js";
import { file } from "../../support/files.js";

const A = [
  [5, 1],
  [9, 2],
  [3, 7],
];
const B = [
  [6, 1],
  [8, 3],
  [2, 9],
];
const P = [
  [1, 2, 3],
  [9, 5, 6],
  [7, 8, 2],
];
const NOWHERE = [NaN, NaN, NaN];
const lines = (points, mark = " ") =>
  points.map((point) => `${point.join(mark)}\n`).join("");
const tps = (points, rest = "") =>
  `LM=${points.length}\n${lines(points)}${rest}\n`;
const outlines = (...all) =>
  `OUTLINES=${all.length}\n${all.map((points) => `POINTS=${points.length}\n${lines(points)}`).join("")}`;

async function landmarks(source, options) {
  const warnings = [];
  const read = await readLandmarks(source, {
    ...options,
    onWarning: (text) => warnings.push(text),
  });
  const points = Object.fromEntries(
    read.configurations.map(({ id, points }) => [id, points]),
  );
  return { read, points, warnings: warnings.join("\n") };
}

async function curves(source, options) {
  const read = await readCurves(source, { ...options, onWarning() {} });
  return Object.fromEntries(read.map(({ id, value }) => [id, [...value]]));
}

describe("TPS", () => {
  it("gives outlines as curves, and as landmarks where there are none", async () => {
    const text =
      tps([], `${outlines(A)}ID=a\nSCALE=2`) +
      tps([], `${outlines(B)}ID=b\nSCALE=1`);
    expect(await curves(file(text))).toEqual({
      a: A.flat().map((x) => 2 * x),
      b: B.flat(),
    });
    expect((await landmarks(file(text))).points.b).toEqual(B);
    const uneven = `${text}${tps([], `${outlines([...A, [0, 0]])}ID=c\nSCALE=1`)}`;
    await expect(landmarks(file(uneven))).rejects.toThrow("c has 4");
  });

  it("keeps landmarks and each outline apart", async () => {
    const input = file(tps(A, `${outlines(B, A)}ID=a`));
    expect((await landmarks(input)).points).toEqual({ a: A });
    expect(await curves(input)).toEqual({ a_1: B.flat(), a_2: A.flat() });
    expect(await curves(input, { outline: 1 })).toEqual({ a: B.flat() });
    expect(await curves(input, { outline: 0 })).toEqual({ a: A.flat() });
    await expect(curves(input, { outline: 3 })).rejects.toThrow("no outline 3");
  });

  it("refuses coded and cut outlines, but only to those who need them", async () => {
    const chain = "OUTLINES=1\nCHAIN=4\n0 2 4 6\nID=a";
    await expect(curves(file(tps([], chain)))).rejects.toThrow(
      "line 3: outlines given as CHAIN=",
    );
    expect((await landmarks(file(tps(A, chain)))).points).toEqual({ a: A });
    await expect(
      curves(file(tps([], "OUTLINES=1\nPOINTS=3\n1 2"))),
    ).rejects.toThrow("truncated");
  });

  it("never mixes units, in a file or a folder", async () => {
    const [a, b, c] = [
      tps(A, "ID=a"),
      tps(B, "ID=b\nSCALE=0.1"),
      tps(B, "ID=c\nSCALE=0.2"),
    ];
    for (const source of [
      file(a + b + c),
      scratch({ "1.tps": a, "2.tps": b + c }),
    ]) {
      const { read, points, warnings } = await landmarks(source);
      expect(points).toEqual({ a: A, b: B, c: B });
      expect(warnings).toMatch(/specimen a lacks SCALE=.*sizes/);
      expect((await procrustes(read)).specimens).toHaveLength(3);
      await expect(procrustes(read, { scale: false })).rejects.toThrow(
        "a lacks SCALE=",
      );
      await expect(
        shapeDistances(read, { metric: "size-and-shape" }),
      ).rejects.toThrow("a lacks SCALE=");
    }
  });

  it.each([
    ["ID=7", "ID=8", ["7", "8"]],
    ["IMAGE=C:\\p.jpg\nID=0", "IMAGE=q.jpg\nID=0", ["p", "q"]],
    ["ID=0", "ID=0", ["a", "b"]],
    ["ID=0", `ID=0\n${tps(A, "ID=1")}`, ["a", "b_0", "b_1"]],
  ])("names the specimens of a folder (%#)", async (a, b, ids) => {
    const folder = scratch({ "a.tps": tps(A, a), "b.tps": tps(B, b) });
    expect(Object.keys((await landmarks(folder)).points)).toEqual(ids);
    expect(Object.keys(await curves(folder))).toEqual(ids);
  });
});

describe("a folder of coordinates", () => {
  const led = (points, lead) =>
    lines(
      points.map((point, k) => [lead(k), ...point]),
      ",",
    );

  it.each(
    Object.entries({
      header: (points) => `x,y\n${lines(points, ",")}`,
      commas: (points) => lines(points, ","),
      tabs: (points) => lines(points, "\t"),
      aligned: (points) =>
        lines(points.map((point) => point.map((x) => `   ${x}.0`))),
      "decimal commas": (points) =>
        lines(points.map((point) => point.map((x) => `${x},0`))),
      comment: (points) => `# x y\n${lines(points)}`,
      numbered: (points) => led(points, (k) => k + 1),
      ImageJ: (points) => ` ,X,Y\n${led(points, (k) => k + 1)}`,
      R: (points) => `"","V1","V2"\n${led(points, (k) => `"LM${k}"`)}`,
      pandas: (points) => `,0,1\n${led(points, (k) => k)}`,
    }),
  )("gives landmarks and outlines: %s", async (_, write) => {
    const folder = scratch({ "a.txt": write(A), "b.txt": write(B) });
    expect((await landmarks(folder)).points).toEqual({ a: A, b: B });
    expect(await curves(folder)).toEqual({ a: A.flat(), b: B.flat() });
  });

  it("refuses differing counts for landmarks only", async () => {
    const folder = scratch({
      "a.csv": lines(P),
      "b.csv": lines(P),
      "c.csv": lines([...P, [0, 0, 1]]),
    });
    await expect(landmarks(folder)).rejects.toThrow("c has 4");
    expect((await curves(folder)).c).toHaveLength(12);
  });

  it.each(["id", "name"])("matches points by a column %s", async (name) => {
    const folder = scratch({
      "a.csv": `${name},x,y\n${led(A, (k) => "pqr"[k])}`,
      "b.csv": `${name},x,y\n${led(B.toReversed(), (k) => "rqp"[k])}`,
    });
    expect((await landmarks(folder)).points).toEqual({ a: A, b: B });
  });

  it("does not take times and values for points", async () => {
    const folder = scratch({ "a.csv": "0,5\n1,7\n2,4\n" });
    await expect(curves(folder)).rejects.toThrow("no header");
  });
});

describe("3D Slicer", () => {
  const fcsv = (points, labels, axes = "LPS", ending = () => "") =>
    `# Markups fiducial file version = 5.2\n# CoordinateSystem = ${axes}\n# columns = id,x,y,z,ow,ox,oy,oz,vis,sel,lock,label,desc,associatedNodeID\n` +
    points
      .map(
        (point, k) =>
          `${k},${point},0,0,0,1,1,1,0,${labels[k]},"a, b",${ending(k)}\n`,
      )
      .join("");
  const json = (points, labels, own = {}) =>
    JSON.stringify({
      markups: [
        {
          type: "Fiducial",
          coordinateSystem: "LPS",
          controlPoints: points.map((position, k) => ({
            label: labels[k],
            position: position ?? [0, 0, 0],
            positionStatus: position ? "defined" : "missing",
          })),
          ...own,
        },
      ],
    });
  const F = ["F-1", "F-2", "F-3"];

  it("puts a folder in one system of axes and one unit", async () => {
    const ras = P.map(([x, y, z]) => [-x, -y, z]);
    const folder = scratch({
      "a.fcsv": fcsv(ras, F, "0"),
      "b.mrk.json": json(P, ["F_1-1", "F_1-2", "F_1-3"]),
      "c.mrk.json": json(
        ras.map((point) => point.map((x) => 1000 * x)),
        ["c-1", "c-2", "c-3"],
        {
          coordinateSystem: "RAS",
          coordinateUnits: "um",
        },
      ),
    });
    expect(await landmarks(folder)).toMatchObject({
      points: { a: P, b: P, c: P },
      warnings: "",
    });
  });

  it.each([
    [["a", "m", "z"], ["Z", "M", "A"], P.toReversed(), ""],
    [["p_a", "p_m", "p_z"], ["q_z", "q_m", "q_a"], P.toReversed(), ""],
    [["a", "m", "z"], ["a", "z"], [P[0], P[2]], "", [P[0], NOWHERE, P[2]]],
    [F, ["F-1", "F-2", "F-7"], P, "by their order"],
    [F, ["", "", ""], P, "by their order"],
    [F, ["G-3", "G-2", "G-1"], P.toReversed(), "by their numbers"],
  ])(
    "matches %j with %j",
    async (first, second, written, warning, expected = P) => {
      const { points, warnings } = await landmarks(
        scratch({ "p.fcsv": fcsv(P, first), "q.fcsv": fcsv(written, second) }),
      );
      expect(points).toEqual({ p: P, q: expected });
      expect(warnings).toMatch(warning || /^$/);
    },
  );

  it("refuses points that cannot be matched", async () => {
    const pair = (labels, points, others) =>
      landmarks(
        scratch({ "p.fcsv": fcsv(P, labels), "q.fcsv": fcsv(points, others) }),
      );
    await expect(pair(F, P.slice(1), F)).rejects.toThrow("q has 2");
    await expect(pair(["a", "m", "z"], P, ["m", "k", "a"])).rejects.toThrow(
      "q and p agree neither",
    );
  });

  it("reads points that were not placed as missing", async () => {
    const expected = { s: [P[0], NOWHERE, P[2]] };
    const status = (k) => `\r,${k === 1 ? 3 : 2},0`;
    expect(
      (await landmarks(file(fcsv(P, F, "LPS", status), "s.fcsv"))).points,
    ).toEqual(expected);
    expect(
      (await landmarks(file(json([P[0], null, P[2]], F), "s.mrk.json"))).points,
    ).toEqual(expected);
  });

  it("reads curves of differing lengths", async () => {
    const folder = scratch({
      "a.mrk.json": json(P, F, { type: "ClosedCurve" }),
      "b.mrk.json": json([...P, P[0]], F, { type: "Curve" }),
    });
    expect(await curves(folder)).toEqual({
      a: P.flat(),
      b: [...P, P[0]].flat(),
    });
  });
});
