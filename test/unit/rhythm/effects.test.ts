import { readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import {
  estimateRhythmEffects,
  measureActivity,
} from "../../../src/entries/study.js";
import { Random, streamKey } from "../../../src/numerics/random.js";
import { dot, mean, range, sum } from "../../../src/numerics/summaries.js";
import { scratch, warpstat, warpstatJson } from "../../support/cli.js";
import { cpu64 } from "../../support/engines.js";
import { writePaxmin } from "../../support/paxmin.js";
import { cleanSubject, exactCosinor, wearer } from "../../support/rhythms.js";

/** From test/fixtures/rhythm/survey.R. */
const r = JSON.parse(readFileSync("test/fixtures/rhythm/survey.json", "utf8"));
const people = r.people.map(({ mesor, ...person }) => person);
const cohort = r.people
  .filter(({ mesor }) => mesor !== null)
  .map(({ SEQN, mesor }) => exactCosinor(SEQN, { mesor }))
  .toReversed();
const EXACT = { engine: cpu64, model: "cosinor", transform: "none" };
const on = (measure, { effects }) =>
  effects.filter((effect) => effect.measure === measure);

describe("ordinary measures", () => {
  it.each([
    ["whole", { surveyWeights: "weight", strata: "stratum", psu: "psu" }],
    ["weights", { surveyWeights: "weight" }],
    ["strata", { surveyWeights: "weight", strata: "stratum" }],
    ["clusters", { psu: "clinic" }],
  ])("equal svyglm with the design %s", async (name, design) => {
    const result = await estimateRhythmEffects(cohort, people, {
      ...EXACT,
      ...design,
      formula: "age + site + smoker",
    });
    const close = (row) =>
      Object.fromEntries(
        Object.entries(row).map(([key, x]) => [key, expect.closeTo(x, 9)]),
      );
    expect(on("mesor", result)).toMatchObject(r[name].map(close));
    expect(on("mesor", result).map(({ per }) => per)).toEqual([
      "1 of age",
      "site north against east",
      "site west against east",
      "1 of smoker",
    ]);
    expect(result.cleaning.flow.at(-1).recordings).toBe(
      on("mesor", result)[0].n,
    );
  });

  it("have Welch's error for two groups without a design", async () => {
    const [effect] = on(
      "mesor",
      await estimateRhythmEffects(cohort, people, {
        ...EXACT,
        formula: "smoker",
      }),
    );
    expect(effect.se).toBeCloseTo(r.welchSe, 9);
  });

  it("are in the covariate's own units, however large", async () => {
    const dated = people.map(({ age, ...rest }) => ({
      ...rest,
      age,
      born: age && 1.7e9 - 3.15e7 * age,
    }));
    const [[byAge], [byBirth]] = await Promise.all(
      ["age", "born"].map(async (formula) =>
        on(
          "mesor",
          await estimateRhythmEffects(cohort, dated, { ...EXACT, formula }),
        ),
      ),
    );
    expect(-3.15e7 * byBirth.estimate).toBeCloseTo(byAge.estimate, 9);
    expect(byBirth.p).toBeCloseTo(byAge.p, 9);
  });

  it("hold their level for a rare covariate whose group varies more", async () => {
    const random = new Random(streamKey(1, "level"));
    const ps = [];
    for (let run = 0; run < 300; run++) {
      const rare = range(40).map((i) => Number(i < 6));
      const draw = (i) => random.normal(0, 1 + 2 * rare[i]);
      const subjects = rare.map((_, i) =>
        exactCosinor(i, {
          mesor: draw(i),
          amplitude: 20 + draw(i),
          acrophase: draw(i) / 2,
        }),
      );
      const result = await estimateRhythmEffects(
        subjects,
        { id: range(40), rare },
        EXACT,
      );
      ps.push(
        ...["mesor", "amplitude", "acrophase"].map(
          (measure) => on(measure, result)[0].p,
        ),
      );
    }
    // 900 tests have a standard error of 0.7%.
    expect(Math.abs(mean(ps.map((p) => Number(p < 0.05))) - 0.05)).toBeLessThan(
      0.02,
    );
  });
});

describe("clock times", () => {
  const random = new Random(streamKey(1, "clock"));
  const late = range(200).map((i) => i % 2);
  const noise = late.map(() => random.normal(0, 1));
  const effectOf = async (peakOf) => {
    const subjects = late.map((_, i) =>
      exactCosinor(i, { acrophase: peakOf(i) + noise[i] }),
    );
    return on(
      "acrophase",
      await estimateRhythmEffects(subjects, { id: range(200), late }, EXACT),
    )[0];
  };

  it("differ by the groups' biweight centres, wherever midnight falls", async () => {
    // Tukey's location by reweighting. With an sd of 1, its reach is the least one of 6 hours.
    const centre = (group) => {
      const hours = noise.filter((_, i) => late[i] === group);
      return range(50).reduce((at) => {
        const weights = hours.map((x) => (1 - ((x - at) / 6) ** 2) ** 2);
        return dot(weights, hours) / sum(weights);
      }, 0);
    };
    for (const [base, delay] of [
      [15, 0.5],
      [23.7, 0.5],
      [3, 11],
    ]) {
      const effect = await effectOf((i) => base + delay * late[i]);
      expect(effect).toMatchObject({
        unit: "hours",
        estimate: expect.closeTo(delay + centre(1) - centre(0), 6),
      });
      // Two groups of 100 with an sd of 1.
      expect(effect.se).toBeCloseTo(Math.sqrt(2 / 100), 1);
    }
  });

  it.each([7, 9, 12])(
    "are not upset by night workers %i hours late, though all are in one group",
    async (shift) => {
      const plain = await effectOf((i) => 15 + 0.5 * late[i]);
      const mixed = await effectOf(
        (i) => 15 + 0.5 * late[i] + (i < 8 && !late[i] ? shift : 0),
      );
      expect(Math.abs(mixed.estimate - plain.estimate)).toBeLessThan(
        plain.se / 4,
      );
      expect(mixed.se).toBeLessThan(1.1 * plain.se);
    },
  );
});

it("counts a person with two visits, or two files, once", async () => {
  const twice = cleanSubject("1_90001");
  const visits = {
    ...twice,
    t: [...twice.t, ...twice.t.map((t) => t + 2400)],
    value: [...twice.value, ...twice.value],
  };
  const others = ["2_90001_0", "2_90001_1", "3_90001", "4_90001"].map((id, k) =>
    cleanSubject(id, { acrophase: 14 + k }),
  );
  const result = await estimateRhythmEffects(
    [visits, ...others],
    { eid: [1, 2, 3, 4], age: [50, 45, 60, 70] },
    { formula: "age" },
  );
  expect(result.subjects).toHaveLength(6);
  expect(on("acrophase", result)).toMatchObject([
    { n: 4, estimate: expect.closeTo(0.1, 3) },
  ]);
});

it("takes in sleep and activity on request", async () => {
  const late = [0, 0, 0, 1, 1, 1];
  const wearers = late.map((hours, id) =>
    wearer(id, { days: 3, delay: 2 * hours }),
  );
  const options = {
    model: "cosinor",
    also: ["sleep", "activity"],
    cutPoints: [20, 500],
  };
  const result = await estimateRhythmEffects(
    wearers,
    { id: range(6), late },
    options,
  );
  expect(on("onset", result)).toMatchObject([
    { estimate: expect.closeTo(2, 0.7), unit: "hours" },
  ]);
  const minutes = (await measureActivity(wearers, options)).subjects.map(
    ({ mvpaMinutes }) => mvpaMinutes,
  );
  expect(on("mvpaMinutes", result)[0].estimate).toBeCloseTo(
    mean(minutes.slice(3)) - mean(minutes.slice(0, 3)),
    9,
  );
});

it("compares no levels between units, and tests no term that only tells two PSUs apart", async () => {
  const mixed = cohort.map((one, i) => ({
    ...one,
    unit: i % 2 ? "mg" : "counts",
  }));
  const result = await estimateRhythmEffects(mixed, people, {
    ...EXACT,
    formula: "age",
  });
  expect(
    [on("mesor", result), on("acrophase", result)].map(({ length }) => length),
  ).toEqual([0, 1]);
  const twoPsus = await estimateRhythmEffects(cohort, people, {
    ...EXACT,
    formula: "smoker",
    psu: "smoker",
  });
  expect(on("mesor", twoPsus)).toMatchObject([{ se: null, p: null }]);
  await expect(
    estimateRhythmEffects(cohort, people, { ...EXACT, minDays: 9 }),
  ).rejects.toThrow(/too-few-days/);
});

it("names a bad design", async () => {
  const withOptions = (options, table = people) =>
    estimateRhythmEffects(cohort, table, {
      ...EXACT,
      formula: "age",
      ...options,
    });
  await expect(withOptions({ psu: "SDMVPSU" })).rejects.toThrow(
    /no column "SDMVPSU".*--psu/,
  );
  await expect(
    withOptions({}, { age: cohort.map((_, i) => 20 + (i % 9)) }),
  ).rejects.toThrow(/no id column/);
  const negative = people.with(2, { ...people[2], weight: -1 });
  await expect(
    withOptions({ surveyWeights: "weight" }, negative),
  ).rejects.toThrow(/row 3, column weight: .* negative/);
  expect(
    (await withOptions({ strata: "stratum", psu: "stratum" })).warnings.join(),
  ).toMatch(/single PSU in 6 strata/);
});

it("takes a weighted PAXMIN file to a report through WGSL, as on the CPU", () => {
  const ids = range(12).map((i) => 73_557 + i);
  const rows = ids.map(
    (id, i) => `${id},${i % 2},${1000 + 150 * i},${i % 3},${i < 6 ? 1 : 2}`,
  );
  const cwd = scratch({
    "demo.csv": `SEQN,late,WT,STRA,PSU\n${rows.join("\n")}\n`,
  });
  writePaxmin(
    cwd,
    ids.map((id, i) => ({
      id,
      start: "00:00:00",
      values: wearer(id, { days: 4, delay: i % 2 }).value.map(
        (count) => count / 40,
      ),
      predictions: range(4 * 1440).map((minute) =>
        minute >= 3 * 1440 ? 3 : 1,
      ),
    })),
  );
  const call =
    "PAXMIN_H.xpt --covariates demo.csv --survey-weights WT --strata STRA --psu PSU";
  const effects = warpstatJson(`rhythm effects ${call} --backend cpu`, { cwd });
  const study = warpstatJson(
    `rhythm study ${call} --backend gpu --errors days --bootstrap 0 --warmup 20 --draws 20 --chains 1 --out study`,
    { cwd },
  );
  expect(study.run.backend).toBe("gpu");
  expect(study.cleaning.flow.map(({ hours }) => hours)).toEqual([
    12 * 96,
    12 * 72,
  ]);
  const [delay] = on("acrophase", effects);
  expect(delay).toMatchObject({
    term: "late",
    estimate: expect.closeTo(1, 1),
    n: 12,
    df: 2,
  });
  expect(
    on("acrophase", { effects: study.adjustedEffects })[0].estimate,
  ).toBeCloseTo(delay.estimate, 2);
  const read = (name) => readFileSync(join(cwd, "study", name), "utf8");
  expect(read("adjusted-effects.csv")).toMatch(
    /^measure,term,estimate,se,low,high,p,unit,/,
  );
  expect(read("report.html").match(/<h2>(.*?)</)[1]).toBe("Adjusted effects");
  expect(
    warpstat("rhythm study PAXMIN_H.xpt --psu PSU", { cwd }).stderr,
  ).toMatch(/need option covariates/);
});
