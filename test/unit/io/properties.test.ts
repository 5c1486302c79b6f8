import fc from "fast-check";
import { inferSchema, initParser } from "udsv";
import { expect, it } from "vitest";
import {
  encodeFile,
  readCurves,
  readLandmarks,
  readMatrices,
  readTable,
} from "../../../src/entries/io.js";
import { parseDate, splitStamp } from "../../../src/io/time/stamps.js";
import { curvesIn, file } from "../../support/files.js";

const holds = (arbitrary, check, numRuns = 100) =>
  fc.assert(fc.asyncProperty(arbitrary, check), { seed: 1, numRuns });
const finite = fc
  .double({ noNaN: true, noDefaultInfinity: true })
  .map((x) => x + 0);
const listOf = (item, maxLength = 30) =>
  fc.array(item, { minLength: 1, maxLength, size: "max" });

it("rounds every decimal as Number does", () => {
  const digits = fc
    .tuple(fc.bigInt(0n, 10n ** 21n), fc.nat(21), fc.nat(24))
    .map(([n, cut, point]) => {
      const text = String(n)
        .slice(cut % String(n).length)
        .padStart(point, "0");
      return `${text.slice(0, text.length - point)}.${text.slice(text.length - point)}`;
    });
  const ties = fc.constantFrom(
    "9007199254740993",
    "4503599627370496.5",
    "-0",
    "+1.5E3",
  );
  return holds(
    listOf(fc.oneof(digits, ties, finite.map(String)), 400),
    async (cells) => {
      const { curves } = await curvesIn(
        file(`t,value\n${cells.map((cell, t) => `${t},${cell}\n`).join("")}`),
      );
      expect(curves[1][1]).toEqual(cells.map(Number));
    },
  );
});

const word = fc
  .string({ unit: fc.constantFrom(..."ab\"é,;\t\n =+<'中") })
  .map((text) => `w${text}w`);

it("splits quoted text as udsv does, and reads back what it wrote", () =>
  holds(listOf(fc.record({ id: word, note: word })), async (rows) => {
    const blob = await encodeFile(rows, "csv");
    const text = await blob.text();
    const theirs = initParser(
      inferSchema(text, { col: ",", row: "\n", encl: '"' }),
    ).stringCols(text);
    expect((await readTable(blob)).columns).toEqual(theirs);
    expect(theirs).toEqual([
      rows.map(({ id }) => id),
      rows.map(({ note }) => note),
    ]);
  }));

it("reads back NPY, TPS and AWD", () =>
  holds(
    listOf(fc.tuple(finite, finite, fc.nat(9999))),
    async (points) => {
      expect(
        (await readMatrices(await encodeFile(points, "npy"))).values,
      ).toEqual([points]);
      const tps = `LM3=${points.length}\n${points.map((point) => point.join(" ")).join("\n")}`;
      const { configurations } = await readLandmarks(file(tps), {
        onWarning() {},
      });
      expect(configurations[0].points).toEqual(points);
      const counts = points.map((point) => point[2]);
      const awd = `x\n01-Jan-2020\n00:00\n4\n0\nV\nM\n${counts.join("\n")}`;
      expect((await curvesIn(file(awd))).curves[1]).toEqual([
        counts.map((_, i) => i / 60),
        counts,
      ]);
    },
    40,
  ));

it("reads stamps as Date does", () =>
  holds(
    fc.tuple(
      fc.integer({ min: -2e12, max: 4e12 }),
      fc.constantFrom("Z", "+05:45", "-03:30"),
    ),
    async ([ms, zone]) => {
      const text = new Date(ms).toISOString().replace("Z", zone);
      const { date, time, offset } = splitStamp(text);
      expect(parseDate(date, "dmy") + time - offset).toBeCloseTo(
        Date.parse(text),
        2,
      );
    },
  ));

it("reads stamps from bytes as it does from strings", () =>
  holds(
    fc.tuple(
      listOf(fc.nat(2e8)),
      fc.constantFrom(16, 19, 23),
      fc.constantFrom("", "Z", "-03:30", "+0100"),
      fc.constantFrom("", '"'),
    ),
    async ([times, length, zone, quote]) => {
      const rows = times.sort().map((ms, value) => ({
        value,
        t: new Date(17e11 + ms).toJSON().slice(0, length) + zone,
      }));
      const csv = `value,t\r\n${rows.map(({ value, t }) => `${value},${quote}${t}${quote}\r\n`).join("")}`;
      const options = { timeZone: "Asia/Tokyo", repeatedTimes: "keep" };
      expect(await curvesIn(file(csv), options)).toEqual(
        await curvesIn(file(JSON.stringify(rows)), options),
      );
    },
  ));

it.each([
  'id,t,value\n"a",0,1.5\nb,1,2\n',
  "date;time;value\n13.01.2024;10:00;1,5\n13.01.2024;11:00;2\n",
  "LM=2\n1 2\n3 4\nID=a\nSCALE=2\n",
  "x\n01-Jan-2020\n00:00\n4\n0\nV\nM\n1\n2 M\n",
  '[{"id":"a","t":[0,1],"value":[1,2]}]',
  "Actiware Export (Version 5)\nLine,Date,Time,Activity\n1,13/01/2024,10:00:00,4\n",
  "--- Data File Created By ActiGraph\nStart Time 09:00:00\nStart Date 8/26/2013\nEpoch Period (hh:mm:ss) 00:00:15\n------------\n1,2\n3,4\n",
  "\x93NUMPY\x01\x00\x20\x00{'descr': '|u1', 'shape': (2,)} ab",
])("reads or clearly refuses damaged copies of sample %#", async (sample) => {
  await readCurves(Buffer.from(sample, "latin1"));
  const mark = fc.oneof(fc.nat(255), fc.constantFrom(10, 13, 34, 44, 48));
  await holds(
    fc.tuple(
      fc.array(fc.tuple(fc.nat(sample.length), mark), { maxLength: 3 }),
      fc.nat(2 * sample.length),
    ),
    async ([changes, end]) => {
      const bytes = Buffer.from(sample, "latin1");
      for (const [at, byte] of changes) bytes[at] = byte;
      await curvesIn(bytes.subarray(0, end)).catch((error) =>
        expect(error.name, error.stack).toBe("InputError"),
      );
    },
    150,
  );
});
