import { expect, it } from "vitest";
import { joinCovariates, keyCovariates } from "../../../src/data/covariates.js";
import { readTable } from "../../../src/entries/io.js";
import { file } from "../../support/files.js";

/** Each id's value of x, and what was said. */
function join(table, ids, covariateId?) {
  const said = [];
  const { names, columns } = joinCovariates(table, ids, {
    covariateId,
    warn: (message) => said.push(message),
  });
  return { x: columns[names.indexOf("x")].join(""), names, said: said.join() };
}

const x = ["a", "b", "c", "a"];
const SMALL = ["1", "2", "3", "4"];
const LONG = ["21005", "21006", "21007", "21008"];
const FILES = LONG.map((id) => `${id}_90001_0_0`);
const BACKWARDS = [21008, 21007, 21006, 21005];

it.each([
  ["SEQN", { SEQN: BACKWARDS }, LONG],
  ["who", { who: BACKWARDS }, LONG],
  ["who", { who: [4, 3, 2, 1] }, SMALL],
  ["eid", { eid: BACKWARDS.map((id) => `${id}.0`) }, LONG],
  [
    "eid",
    { eid: ["3e+05", "200001", "2e+05", "1e+05"] },
    ["100000", "200000", "200001", "300000"],
  ],
  ["eid", { id: SMALL, eid: BACKWARDS }, LONG],
  ["eid", { eid: BACKWARDS }, FILES],
  ["eid", { eid: BACKWARDS }, LONG.map((id) => `${id}_90004_0_0-timeSeries`)],
  ["subject", { X: SMALL, subject: [4, 3, 2, 1] }, SMALL],
  [
    "subject",
    { order: SMALL, age: [2, 1, 4, 3], subject: [4, 3, 2, 1] },
    SMALL,
  ],
  ["code", { row: SMALL, site_id: [1, 1, 2, 2], code: [4, 3, 2, 1] }, SMALL],
  [
    "number",
    { arm: ["p", "p", "c", "c"], number: ["p_2", "p_1", "c_2", "c_1"] },
    ["c_1", "c_2", "p_1", "p_2"],
  ],
])("joins on %s in %j", (name, columns, ids) => {
  const joined = join({ ...columns, x }, ids);
  expect(joined.x).toBe("acba");
  expect(joined.said).toContain(`joined on its column ${name},`);
  expect(joined.names).not.toContain(name);
  expect(joined.names).not.toContain("id");
});

it("says nothing of a plain join on id, whatever else equals the ids by chance", () => {
  expect(
    join({ ID: [4, 3, 2, 1], rank: [2, 1, 3, 4], n: SMALL, x }, SMALL),
  ).toMatchObject({ x: "acba", said: "" });
});

it.each([
  [{ age: [3, 2, 4, 1] }, SMALL],
  [{ patient: [0, 1, 1, 0], site_id: [1, 1, 2, 2] }, SMALL],
  [{ level: [1, 2, 3, 4] }, SMALL],
  [
    { X: SMALL, pay: [31000, 45000, 52000, 28000], lipid: [1.5, 2, 3, 4.5] },
    LONG,
  ],
  [{ seen: ["2020-01-01", "2020-01-02", "2020-01-03", "2020-01-04"] }, LONG],
])("matches %j by order, with a warning", (columns, ids) => {
  const joined = join({ ...columns, x }, ids);
  expect(joined.x).toBe("abca");
  expect(joined.names).toEqual([...Object.keys(columns), "x"]);
  expect(joined.said).toMatch(/by their order/);
});

it.each([
  [{ SEQN: BACKWARDS }, SMALL, /subject 1, 2, 3 .*SEQN has 21008, 21007/],
  [{ X: SMALL, SEQN: BACKWARDS }, SMALL, /SEQN has 21008/],
  [{ who: BACKWARDS }, SMALL, /who has 21008/],
  [{ who: ["P4", "P3", "P2", "P1"] }, LONG, /who has P4/],
  [{ who: [4, 3, 2, 1] }, ["001", "002", "003", "004"], /It has "1"/],
  [{ X: SMALL }, ["2", "1", "3", "4"], /X has 1, 2, 3/],
  [{ a: BACKWARDS, b: LONG }, LONG, /a and b both .* --covariate-id/],
  [{ id: SMALL, subject: [4, 3, 2, 1] }, SMALL, /id and subject both/],
  [
    { eid: [21005, 21005, 21006, 21007] },
    LONG.slice(0, 3),
    /row 2: subject 21005 has a second row/,
  ],
  [
    { eid: ["21005", "21005_90001", 21006, 21007] },
    FILES,
    /may belong to 21005 or 21005_90001/,
  ],
  [{ eid: [2100, 21006, 21007, 21008] }, FILES, /no row for subject 21005_9/],
  [{ id: SMALL }, ["1", "1_2"], /no row for subject 1_2/],
])("refuses %j for %j", (columns, ids, message) => {
  expect(() => join({ ...columns, x }, ids)).toThrow(message);
});

it("takes the column that is named, and warns of a rival to id", () => {
  const table = { id: SMALL, twin_id: [4, 3, 2, 1], x };
  expect(join(table, SMALL, "twin_id")).toMatchObject({ x: "acba", said: "" });
  expect(join(table, SMALL).x).toBe("abca");
  expect(join(table, SMALL).said).toMatch(/twin_id .* Column id was used/);
  expect(() => join(table, SMALL, "eid")).toThrow(/--covariate-id/);
});

it("prefers a whole name to its beginning", () => {
  const eid = [21005, FILES[0], 21006, 21007];
  expect(join({ eid, x }, FILES.slice(0, 2)).x).toBe("bc");
});

it("takes R's row names only where no column is named as the ids", async () => {
  const read = (name) => readTable(file(`"",${name},x\n2,3,a\n3,1,b\n1,2,c\n`));
  expect(join(await read("subject"), ["1", "2", "3"]).x).toBe("bca");
  expect(join(await read("age"), ["1", "2", "3"]).x).toBe("cab");
});

it("keeps rows without recordings, and repeats one that has two", () => {
  const ids = ["21007_1_0", "21005_0_0", "21007_0_0", "30000_0_0"];
  const keyed = keyCovariates({ x, eid: BACKWARDS }, ids);
  expect(keyed).toMatchObject({
    names: ["id", "x"],
    columns: [
      ["21008", "21007_1_0", "21007_0_0", "21006", "21005_0_0"],
      ["a", "b", "b", "c", "a"],
    ],
    keys: ["21008", "21007", "21007", "21006", "21005"],
  });
  expect(join(keyed, ["21005_0_0"])).toMatchObject({ x: "a", said: "" });
});
