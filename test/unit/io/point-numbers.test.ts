import { expect, it } from "vitest";
import { inspectFile, readLandmarks } from "../../../src/entries/io.js";
import { file } from "../../support/files.js";

const POINTS = [
  [
    [5.5, 1],
    [9, 2.5],
    [3, 7],
    [4, 4],
  ],
  [
    [6, 1.5],
    [8.5, 3],
    [2, 9],
    [5, 3],
  ],
];
const folder = (header, numbers, points = POINTS) =>
  numbers.map((own, f) =>
    file(
      header + own.map((n, k) => [n, ...points[f][k]].join()).join("\n"),
      `s${f}.csv`,
    ),
  );
async function read(source) {
  const warnings = [];
  const { labels, configurations } = await readLandmarks(source, {
    onWarning: (text) => warnings.push(text),
  });
  expect(configurations.map(({ id }) => id)).toEqual(["s0", "s1"]);
  const points = configurations.map(({ points }) => points);
  return { labels: labels.join(), points, warnings };
}
const SKIPPING = [
  [2, 3, 6, 11],
  [2, 3, 6, 11],
];

it.each(["", ",x,y\n", ",0,1\n"])(
  "takes numbers that skip as labels (%j)",
  async (header) => {
    expect(await read(folder(header, SKIPPING))).toEqual({
      labels: "2,3,6,11",
      points: POINTS,
      warnings: [],
    });
  },
);

it("reads numbered points in space, and whole coordinates as they are", async () => {
  const inSpace = POINTS.map((points) => points.map((at) => [...at, 8]));
  expect((await read(folder("", SKIPPING, inSpace))).points).toEqual(inSpace);
  const xs = [
    [2, 3, 6, 11],
    [2, 4, 7, 12],
  ];
  expect((await read(folder("", xs))).points[1][3]).toEqual([12, 5, 3]);
});

it.each(["", ",x,y\n"])(
  "passes over row names that run on (%j)",
  async (header) => {
    for (const numbers of [
      [
        [0, 1, 2, 3],
        [4, 5, 6, 7],
      ],
      [
        [1, 3, 5, 7],
        [2, 4, 6, 8],
      ],
      [
        [1, 2, 3, 4],
        [5, 6, 8, 9],
      ],
    ])
      expect(await read(folder(header, numbers))).toEqual({
        labels: "1,2,3,4",
        points: POINTS,
        warnings: [],
      });
  },
);

it.each(["", ",x,y\n"])(
  "matches rows by their numbers (%j)",
  async (header) => {
    const [a, b, c, d] = POINTS[1];
    const swapped = await read(
      folder(header, [
        [1, 2, 3, 4],
        [1, 3, 2, 4],
      ]),
    );
    expect(swapped.points[1]).toEqual([a, c, b, d]);
    expect(swapped.warnings).toEqual([expect.stringContaining("s1.csv")]);
    const short = await read(
      folder(header, [
        [1, 2, 3, 4],
        [1, 2, 4],
      ]),
    );
    expect(short.points[1]).toEqual([a, b, [NaN, NaN], c]);
  },
);

it("inspects what only the shape commands read", async () => {
  const found = await inspectFile(folder("", SKIPPING));
  expect(found.firstRows[2]).toEqual({ number: "6", x: "3", y: "7" });
  expect(found.subjects).toBe(2);
  expect(found.commands[0]).toContain("shape procrustes");
  await expect(inspectFile(file("0,5\n1,6\n2,4\n"))).rejects.toThrow(
    "no header",
  );
});
