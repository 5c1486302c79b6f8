import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, it } from "vitest";
import { fitPopulationRhythm } from "../../../src/entries/rhythm.js";
import { Random, streamKey } from "../../../src/numerics/random.js";
import { range } from "../../../src/numerics/summaries.js";
import { scratch, warpstat } from "../../support/cli.js";
import { cpu64 } from "../../support/engines.js";

const t = range(48);

/** Each group is a list of [mesor, amplitude, peak]. */
function compared(groups) {
  const people = groups.flatMap((members, group) =>
    members.map((rhythm, i) => ({ id: `${group}-${i}`, group, rhythm })),
  );
  const curves = people.map(({ id, rhythm: [mesor, amplitude, peak] }) => ({
    id,
    t,
    value: t.map(
      (h) => mesor + amplitude * Math.cos((Math.PI * (h - peak)) / 12),
    ),
  }));
  const covariates = people.map(({ id, group }) => ({ id, group }));
  return fitPopulationRhythm(curves, {
    engine: cpu64,
    covariates,
    group: "group",
    transform: "none",
  });
}

function scattered(name, amplitude, peak) {
  const random = new Random(streamKey(1, name));
  return range(20).map(() => [
    random.normal(5, 0.5),
    amplitude * random.normal(1, 0.15),
    random.normal(peak, 0.7),
  ]);
}

it("tests mesors as R's oneway.test and t.test do", async () => {
  const groups = [
    [3.1, 2.4, 3.9, 2.8],
    [4.0, 5.9, 3.1, 6.2, 4.4],
    [3.3, 3.4, 3.0],
  ].map((mesors) =>
    mesors.map((mesor, i) => [mesor, 1 + i / 10, 12 + (i % 2)]),
  );
  const [{ f, df, p }] = (await compared(groups)).comparisons;
  expect([f, ...df, p]).toBeNear(
    [2.98901019242, 2, 5.30816833399, 0.135056369272],
    { rel: 1e-6 },
  );
  const [two] = (await compared(groups.slice(0, 2))).comparisons;
  expect(two.p).toBeNear(0.0457447440922, { rel: 1e-6 });
});

it.each([
  ["amplitude", 3, 23.9],
  ["acrophase", 2, 1.5],
  ["acrophase", 2, 11.9],
])(
  "finds a difference in %s alone: %s at hour %s",
  async (parameter, amplitude, peak) => {
    const { comparisons } = await compared([
      scattered("a", 2, 23.9),
      scattered("b", 2, 23.9),
      scattered("c", amplitude, peak),
    ]);
    const found = comparisons.filter(({ p }) => p < 0.001);
    expect(found.map((test) => test.parameter)).toEqual([parameter]);
  },
);

it("leaves a group of one out of the tests", async () => {
  const pair = [scattered("a", 2, 15), scattered("b", 2, 15)];
  const { comparisons, warnings } = await compared([...pair, [[9, 1, 3]]]);
  expect(comparisons).toEqual((await compared(pair)).comparisons);
  expect(warnings.join()).toMatch(/1 group of one subject: 2/);
});

it("puts the tests in the table and the report", () => {
  const cwd = scratch();
  warpstat("simulate circadian --subjects 30 --epochs 300 --out a.csv", {
    cwd,
  });
  warpstat(
    "rhythm population a.csv --group x2 --transform none --out g.csv --report r.html",
    { cwd },
  );
  const [header, first] = readFileSync(join(cwd, "g.csv"), "utf8").split("\n");
  expect(header).toMatch(
    /acrophaseHigh,mesorF,mesorP,amplitudeF,amplitudeP,acrophaseF,acrophaseP$/,
  );
  // The simulated groups peak four hours apart.
  expect(Number(first.split(",").at(-1))).toBeLessThan(0.01);
  expect(readFileSync(join(cwd, "r.html"), "utf8")).toMatch(
    /Differences between the groups/,
  );
});
