import { readdirSync } from "node:fs";
import { expect, it } from "vitest";
import { curvesIn } from "../../support/files.js";

const FOLDER = "test/fixtures/io/writers";
const HOURS = [0, 13.5, 23, 24, 37.25, 49];
const FRAME = {
  a: [HOURS, [1.5, 2.5, 3.5, 4.5, 5.5, 6.5]],
  b: [HOURS, [7.5, 8.5, 9.5, 10.5, 11.5, 12.5]],
};

/** The files that leave something open: the warning, and the options that it asks for. */
const OPEN = [
  [
    /^zoned-(readr2?|fwrite|pandas(-iso)?(?=\.json))\./,
    /UTC.*--time-zone/,
    { timeZone: "America/New_York" },
  ],
  [/^naive-pandas\.json/, /UTC.*--time-zone/, { timeZone: "UTC" }],
  [
    /^elapsed-(fwrite|haven\.dta)/,
    /--time-unit: .*, seconds/,
    { timeUnit: "seconds" },
  ],
  [
    /^split-(fwrite|haven\.dta)/,
    /--time-unit: .*, seconds.*--time date,time/,
    { timeUnit: "seconds", time: "date,time" },
  ],
  [
    /^elapsed-pandas\.json/,
    /--time-unit: .*, milliseconds/,
    { timeUnit: "milliseconds" },
  ],
  [/^elapsed-pandas\.xlsx/, /--time-unit days/, { timeUnit: "days" }],
  [/1904-calc\.csv/, /--date-order/, { dateOrder: "mdy" }],
];

it.each(readdirSync(FOLDER).filter((name) => name.includes("-")))(
  "reads one data frame from %s, or says which flag it needs",
  async (name) => {
    const [, warning, options] = OPEN.find(([names]) => names.test(name)) ?? [];
    const path = `${FOLDER}/${name}`;
    if (warning) expect((await curvesIn(path)).warnings[0]).toMatch(warning);
    const { curves, warnings } = await curvesIn(path, options);
    expect(warnings).toEqual([]);
    expect(Object.keys(curves)).toEqual(["a", "b"]);
    for (const [id, [t, value]] of Object.entries(curves)) {
      // Days as printed in a workbook have 16 digits.
      expect(t).toBeNear(FRAME[id][0], { abs: 1e-12 });
      expect(value).toEqual(FRAME[id][1]);
    }
  },
);
