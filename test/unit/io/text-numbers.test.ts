import { expect, it } from "vitest";
import { readTable } from "../../../src/entries/io.js";
import { curvesIn, file } from "../../support/files.js";

const table = (mark, values) =>
  file(
    ["t", "value"].join(mark) +
      values.map((x, t) => `\n${t}${mark}${x}`).join(""),
  );
const valuesIn = async (source, options) => {
  const { curves, warnings } = await curvesIn(source, options);
  return { values: curves[1][1], warnings };
};
const counts = (length) => Array.from({ length }, (_, i) => (i * 37) % 1000);
const thousands = (mark) =>
  Array.from({ length: 30 }, (_, i) => `${2 + (i % 3)}${mark}${103 + 29 * i}`);
const belowLimit = [97, 860, ...Array(12).fill("3.536"), 41];

it.each([
  [";", [97, 860, "3.086", 75], 4],
  [";", [5, 7, "3.086"], 4],
  [";", ["3.086", "1.234.567"], 2],
  [";", [...counts(5000), "3.086"], 5002],
  [";", [97, 860, ...thousands(",")], 4],
  ["\t", [...counts(5000), ...thousands("."), 4], 5002],
  ["|", [97, 860, ...thousands(".").map((x) => `"${x}"`)], 4],
])(
  "asks what 3.086 is among whole counts (%j, case %#)",
  async (mark, values, line) => {
    await expect(curvesIn(table(mark, values))).rejects.toThrow(
      new RegExp(`line ${line}.*ambiguous.*--decimal`),
    );
  },
);

it.each([
  ...[",", "\t", "|", " ", ";"].map((mark) => [mark, belowLimit]),
  ["\t", [...counts(5000), "3.086", 4]],
  ["\t", [97, 860, "3.536", "7.071", "3.536", "1.414"]],
  [";", [97, 860, "3,086"]],
  [",", [97, 860, ...thousands(".")]],
  ...[",", "\t"].map((mark) => [mark, [0, 0, ...thousands("."), 0]]),
  [";", [0, 0, ...thousands(","), 0]],
  ["\t", [0, "2.610", 0]],
  ["\t", thousands(".")],
  [";", thousands(",")],
])(
  "reads fractions that may be thousands, and names the flag (%j, case %#)",
  async (mark, values) => {
    expect(await valuesIn(table(mark, values))).toEqual({
      values: values.map((x) => Number(`${x}`.replace(",", "."))),
      warnings: [expect.stringContaining("--decimal")],
    });
  },
);

it("takes no stand-in for thousands in a table, and trusts a digitiser", async () => {
  const warnings = [];
  const options = { onWarning: (text) => warnings.push(text) };
  const points = thousands(".").map((x) => `\n${x}\t${x}`);
  await readTable(file(`x\ty${points.join("")}`), options);
  expect(warnings).toEqual([]);
  const { columns } = await readTable(table(";", belowLimit), options);
  expect(columns[1]).toEqual(belowLimit.map(String));
});

it("takes either answer", async () => {
  const input = table(";", [860, "3.086"]);
  expect(await valuesIn(input, { decimal: "," })).toEqual({
    values: [860, 3086],
    warnings: [],
  });
  expect(await valuesIn(input, { decimal: "." })).toEqual({
    values: [860, 3.086],
    warnings: [],
  });
});

it.each([
  [";", ["3.086", "2.5", "860"]],
  [";", ["3.086", "0.125", "860"]],
  ["\t", ["3.086", "860", "1860"]],
  [";", ["3.086", ...counts(300), "2.5"]],
  ["\t", ["36.000", "136.125", "1.250"]],
  [",", ["5", "7", "3.086"]],
  [",", thousands(".")],
  ["\t", ["0", ...thousands("."), "2.61"]],
  ["\t", ["0.000", ...thousands(".")]],
])(
  "still reads real decimal points, without a word (%j, case %#)",
  async (mark, values) => {
    expect(await valuesIn(table(mark, values))).toEqual({
      values: values.map(Number),
      warnings: [],
    });
  },
);

it("reads three decimals throughout as fractions, and names the flag", async () => {
  expect(await valuesIn(table(";", ["36.000", "3.086"]))).toEqual({
    values: [36, 3.086],
    warnings: [expect.stringContaining("--decimal")],
  });
});

it("reads the thousands of a table's column, and asks about text among typed counts", async () => {
  const warnings = [];
  const { columns } = await readTable(file("id;steps\na;860\nb;3.086\n"), {
    onWarning: (text) => warnings.push(text),
  });
  expect(columns[1]).toEqual(["860", "3086"]);
  expect(warnings).toEqual([expect.stringContaining("--decimal")]);
  const json = (value) => file(JSON.stringify({ t: [0, 1], value }));
  await expect(curvesIn(json([860, "3.086"]))).rejects.toThrow("--decimal");
  expect((await valuesIn(json([860, 3.086]))).values).toEqual([860, 3.086]);
});

it.each(
  Object.entries({
    "R's print":
      "   id    t value\n1   a  0.5  10.5\n2   a 10.0    NA\n3 b_c  2.0  -3.0\n",
    "R's write.table":
      '"id" "t" "value"\n"1" "a" 0.5 10.5\n"2" "a" 10 NA\n"3" "b_c" 2 -3\n',
    Fortran:
      "  id        t     value  \r\n   a  0.5D+00  1.05E+01\r\n   a     10.0       NaN\r\n\r\n b_c      2.0      -3.0",
    "runs of tabs":
      "id\t\tt\tvalue\na\t\t0.5\t10.5\na\t\t10\t\tNA\nb_c\t2\t-3\n",
    "decimal commas":
      "id     t  value\na    0,5   10,5\na   10,0     NA\nb_c  2,0   -3,0\n",
    "even padding": " id  t  value\n a  0.5  10.5\n a  10  NA\n b_c  2  -3\n",
    "a page number":
      "  Daily Listing  1\n\nid    t  value\na   0.5   10.5\na    10     NA\nb_c   2     -3\n",
    "an underlined header":
      "id    t  value\n--- ---  -----\na   0.5   10.5\na    10     NA\nb_c   2     -3\n",
    "a title":
      "Run 4\n\nid    t  value\na   0.5   10.5\na    10     NA\nb_c   2     -3\n",
  }),
)("reads columns that are aligned: %s", async (_, text) => {
  expect(await curvesIn(file(text))).toEqual({
    curves: {
      a: [
        [0.5, 10],
        [10.5, NaN],
      ],
      b_c: [[2], [-3]],
    },
    warnings: [],
  });
});

it.each([
  'id    time                value\n"a b" 2024-01-13 23:30:00     1\n"a b" 2024-01-14 00:30:00    20\n',
  '     id                time value\n1 "a b" 2024-01-13 23:30:00     1\n2 "a b" 2024-01-14 00:30:00    20\n',
  '     id       date     time value\n1 "a b" 2024-01-13 23:30:00     1\n2 "a b" 2024-01-14 00:30:00    20\n',
])(
  "keeps a stamp and a quoted name whole among aligned columns (%#)",
  async (text) => {
    expect((await curvesIn(file(text))).curves).toEqual({
      "a b": [
        [23.5, 24.5],
        [1, 20],
      ],
    });
  },
);

it("reads a long aligned file, and names the line of a short row", async () => {
  const values = counts(150_000);
  const rows = values.map((x, t) => `${t}`.padStart(8) + `${x}`.padStart(6));
  const text = `       t value\n${rows.join("\n")}\n`;
  expect((await valuesIn(file(text))).values).toEqual(values);
  await expect(curvesIn(file(`${text}  150000\n`))).rejects.toThrow(
    "line 150002",
  );
});

it.each([
  ["pandas", "   id    t  value", (t) => `${t}   7  ${t}.0`],
  ["no row names", "id    t  value", (t) => ` a  ${t}.0`],
  ["stamps", "id  time  value", (t) => ` a  2024-01-13 10:0${t % 10}`],
])(
  "names the line of a blank cell among aligned columns: %s",
  async (_, header, start) => {
    for (const blank of [0, 4, 300]) {
      const rows = counts(400).map(
        (x, t) => `${start(t)}   ${t === blank ? "" : x}`,
      );
      await expect(
        curvesIn(file(`${header}\n${rows.join("\n")}\n`)),
      ).rejects.toThrow(new RegExp(`line ${blank + 2}\\b.*blank.*Write NA`));
    }
  },
);

it.each([" ", "\t"])(
  "reads an empty cell between single marks (%j)",
  async (mark) => {
    expect((await valuesIn(table(mark, [4, "", 6]))).values).toEqual([
      4,
      NaN,
      6,
    ]);
  },
);

it("takes no single column for aligned ones", async () => {
  const { columns } = await readTable(file("step count\n1 234\n860\n2 345\n"));
  expect(columns).toEqual([["1234", "860", "2345"]]);
});
