import { readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { streamCurves } from "../../../src/entries/io.js";
import {
  cleanRecordings,
  fitPopulationRhythm,
  fitRhythms,
  measureRhythms,
  rhythmResiduals,
  scanPeriods,
} from "../../../src/entries/rhythm.js";
import { Random, streamKey } from "../../../src/numerics/random.js";
import { range, sum } from "../../../src/numerics/summaries.js";
import { scratch, warpstat, warpstatJson } from "../../support/cli.js";
import { file } from "../../support/files.js";
import {
  cleanSubject,
  csvOf,
  overwritten,
  wearer,
} from "../../support/rhythms.js";

const COSINOR = { model: "cosinor" };
const scaled = (subject, change) => ({
  ...subject,
  value: subject.value.map(change),
});
const firstRows = (subject, n) => ({
  ...subject,
  t: subject.t.slice(0, n),
  value: subject.value.slice(0, n),
});

async function droppedFrom(subject, options = {}) {
  const { periods } = await cleanRecordings([subject], options);
  return periods
    .filter(({ isKept }) => !isKept)
    .map(({ from, to }) => [from, to]);
}

/** Within a quarter of an hour: a spell takes in the still minutes beside it. */
function expectSpans(found, wanted) {
  expect(found).toHaveLength(wanted.length);
  wanted
    .flat()
    .forEach((hour, k) =>
      expect(Math.abs(found.flat()[k] - hour)).toBeLessThan(0.25),
    );
}

describe("the default rule", () => {
  const random = new Random(streamKey(1, "drawer"));
  const drawers = {
    zeros: () => 0,
    "a floor": () => 7,
    flicker: () => [0, 3, 5][Math.floor(3 * random.uniform())],
    knocks: (i) => (i % 170 === 0 ? 300 : 0),
  };

  it.each(Object.entries(drawers))(
    "drops days in a drawer that read %s, in any unit",
    async (_, reading) => {
      const stored = overwritten(wearer("a"), 84, 168, reading);
      for (const change of [(x) => x, (x) => x / 7.3, (x) => 0.002 + x / 5000])
        expectSpans(await droppedFrom(scaled(stored, change)), [[84, 168]]);
    },
  );

  it("drops a drawer in hourly and in ten-second epochs, with the handling in it", async () => {
    const handled = overwritten(
      overwritten(wearer("a"), 84, 168),
      130,
      132,
      (i) => 200 + 100 * (i % 7),
    );
    const hourly = {
      t: range(168),
      value: range(168).map((h) =>
        sum(handled.value.slice(60 * h, 60 * h + 60)),
      ),
    };
    const fine = {
      t: range(6 * 10_080).map((i) => i / 360),
      value: handled.value.flatMap((x) => [x, 0, 0, 0, 0, 0]),
    };
    for (const subject of [handled, hourly, fine])
      expectSpans(await droppedFrom(subject), [[84, 168]]);
  });

  it("drops a drawer that a noisy sensor records", async () => {
    const stored = overwritten(wearer("a"), 84, 168);
    expectSpans(
      await droppedFrom(scaled(stored, (x) => x / 20 + random.normal(10, 1.5))),
      [[84, 168]],
    );
  });

  it("drops an afternoon and a night off, and keeps the rest of those days", async () => {
    const off = overwritten(overwritten(wearer("a"), 37, 40), 94, 104);
    expectSpans(await droppedFrom(off), [
      [37, 40],
      [94, 104],
    ]);
  });

  it("keeps sleep, however still, late or displaced", async () => {
    const still = wearer("still", { turns: Infinity });
    const lieIn = overwritten(still, 127, 130);
    const byDay = wearer("still", { turns: Infinity, delay: 10 });
    const nightShift = overwritten(still, 92, 120, (i) => byDay.value[i]);
    const seldom = range(20).map((k) => wearer(`s${k}`, { turns: 150 }));
    const smooth = [-0.8, 0, 0.8].map((alpha) =>
      cleanSubject("c", { alpha, beta: 500, minimum: 0 }),
    );
    for (const subject of [
      wearer("a"),
      still,
      lieIn,
      byDay,
      nightShift,
      ...seldom,
      ...smooth,
    ])
      expect(await droppedFrom(subject), subject.id).toEqual([]);
  });

  it("drops the same three hours of every day, from someone who moves in their sleep", async () => {
    const daily = range(7).map((d) => [24 * d + 14, 24 * d + 17]);
    expectSpans(
      await droppedFrom(
        daily.reduce(
          (one, [from, to]) => overwritten(one, from, to),
          wearer("a"),
        ),
      ),
      daily,
    );
  });

  it("keeps sparse steps, a square wave, and long sleep that stirs", async () => {
    const { t, value } = wearer("a", { turns: Infinity });
    const walks = range(7 * 24).map((hour) => hour % 5 === 0);
    const steps = t.map((hours, i) =>
      value[i] > 0 && walks[Math.floor(hours)] && i % 60 < 15 ? value[i] : 0,
    );
    const ill = overwritten({ t, value }, 79, 85).value.map(
      (x) => x / 10 + random.uniform(2, 2.5),
    );
    for (const subject of [
      { value: steps },
      { value: value.map((x) => (x > 0 ? 500 : 0)), unit: "counts" },
      { value: ill, unit: "mg" },
    ])
      expect(await droppedFrom({ t, ...subject })).toEqual([]);
    const [stored] = await droppedFrom(
      overwritten({ t, value: steps }, 84, 168),
    );
    expect(stored[1] - stored[0]).toBeGreaterThanOrEqual(84);
  });

  it("knows a device that was never worn, if it knows the unit", async () => {
    const { t } = wearer("a");
    const knocks = t.map((_, i) => drawers.knocks(i));
    const { subjects } = await measureRhythms([
      { id: "knocks", t, value: knocks, unit: "counts" },
      { id: "noise", t, value: t.map(() => random.normal(2, 0.3)), unit: "mg" },
      { id: "events", t, value: knocks },
    ]);
    expect(subjects.map(({ status }) => status)).toEqual([
      "not-worn",
      "not-worn",
      "ok",
    ]);
    expect(subjects[2].flags).toContain("hardly-moves");
  });

  it("gives the worn days' results, says so, and can be switched off", async () => {
    const worn = firstRows(wearer("a"), 84 * 60);
    const stored = overwritten(wearer("a"), 84, 168);
    const { subjects, warnings, cleaning } = await measureRhythms([stored]);
    const [truth] = (await measureRhythms([worn])).subjects;
    expect(subjects[0]).toEqual({
      ...truth,
      flags: [...truth.flags, "time-dropped"],
    });
    expect(warnings.join()).toMatch(/Dropped 3.5 days .* clean none/);
    expect(cleaning.flow.map(({ hours }) => hours)).toEqual([168, 84]);
    const raw = await measureRhythms([stored], { clean: "none" });
    expect(raw.subjects[0]).toMatchObject({ n: 10_080, validDays: 7 });
    expect(raw.subjects[0].is).toBeLessThan(0.6 * truth.is);
  });

  it("serves every method, and the residuals", async () => {
    const stored = ["a", "b", "c"].map((id) =>
      overwritten(wearer(id), 84, 168),
    );
    const fits = await fitRhythms(stored, COSINOR);
    expect([...rhythmResiduals(stored, fits)]).toHaveLength(3 * 84 * 60);
    for (const { cleaning } of [
      fits,
      await scanPeriods(stored, { step: 4 }),
      await fitPopulationRhythm(stored),
    ])
      expect(cleaning.subjects.map(({ stillHours }) => stillHours)).toEqual([
        84, 84, 84,
      ]);
  });
});

describe("the published rules", () => {
  // Zeros from 10:00: 40 minutes, a spike of 2, 60 minutes, a spike of 1, then 20 minutes.
  const pattern = (spike) =>
    overwritten(wearer("a", { days: 1, turns: 2 }), 10, 10 + 123 / 60, (i) =>
      [640, 641, 702].includes(i) ? spike : 0,
    );
  const minutesOf = async (subject, options) =>
    (await droppedFrom(subject, options)).map((ends) =>
      ends.map((hour) => Math.round(60 * hour) - 600),
    );

  it("follow Choi, whose spikes need 30 minutes of zeros either side", async () => {
    expect(await minutesOf(pattern(900), { clean: "choi" })).toEqual([
      [0, 102],
    ]);
    expect(
      await minutesOf(pattern(900), { clean: "choi", spikeWindow: 20 }),
    ).toEqual([[0, 123]]);
    expect(
      await minutesOf(pattern(900), { clean: "choi", spikeMinutes: 1 }),
    ).toEqual([]);
  });

  it("follow Troiano, whose spikes must be low", async () => {
    expect(await minutesOf(pattern(50), { clean: "troiano" })).toEqual([
      [0, 123],
    ]);
    expect(await minutesOf(pattern(101), { clean: "troiano" })).toEqual([
      [42, 102],
    ]);
    expect(
      await minutesOf(pattern(50), { clean: "troiano", spikes: "total" }),
    ).toEqual([[0, 102]]);
  });

  it("refuse other units, and each other's options", async () => {
    await expect(
      droppedFrom({ ...wearer("a"), unit: "mg" }, { clean: "choi" }),
    ).rejects.toThrow(/counts.*subject a/);
    await expect(droppedFrom(wearer("a"), { spikeWindow: 5 })).rejects.toThrow(
      /spikeWindow needs clean choi/,
    );
  });
});

describe("marks and days", () => {
  const marked = [
    { from: 8, to: 20, reason: "not-worn" },
    { from: 19, to: 21, reason: "imputed" },
    { from: 30, to: 30.5, reason: "poor-quality" },
  ];
  const subject = { ...wearer("a"), marked, weekday: 4 };
  const accountOf = async (options) =>
    (await cleanRecordings([subject], options)).cleaning.subjects[0];

  it("counts each hour under one reason", async () => {
    expect(await accountOf({})).toMatchObject({
      notWornHours: 12,
      imputedHours: 1,
      poorQualityHours: 0.5,
      keptHours: 154.5,
      validDays: 6,
    });
    expect(await accountOf({ validHours: 16 })).toMatchObject({
      invalidDayHours: 11,
      keptHours: 143.5,
    });
    expect(await accountOf({ minDays: 7 })).toMatchObject({
      status: "too-few-days",
    });
    expect(await accountOf({ minDays: 7, validHours: 10 })).toMatchObject({
      status: "ok",
    });
    expect(await accountOf({ clean: "none" })).toMatchObject({
      keptHours: 168,
    });
  });

  it("finds the weekend from the dates, or from an option", async () => {
    const thursday = { ...wearer("a"), weekday: 4 };
    expect(await droppedFrom(thursday, { days: "weekdays" })).toEqual([
      [48, 96],
    ]);
    expect(
      await droppedFrom(wearer("a"), { days: "weekends", startDay: "sunday" }),
    ).toEqual([[24, 144]]);
    await expect(
      droppedFrom(wearer("a"), { days: "weekends" }),
    ).rejects.toThrow(/subject a has no dates.*startDay/);
  });

  it("gives no estimates for a device that was never worn", async () => {
    const never = {
      ...wearer("a"),
      marked: [{ from: 0, to: 168, reason: "not-worn" }],
    };
    const { subjects, cleaning } = await fitRhythms(
      [never, wearer("b")],
      COSINOR,
    );
    expect(subjects[0]).toMatchObject({ status: "not-worn", mesor: null });
    expect(cleaning.flow.at(-1)).toMatchObject({
      step: "Never worn",
      excluded: 1,
      recordings: 1,
      hours: 168,
    });
  });
});

describe("one epoch and unit", () => {
  const quarters = {
    ...wearer("fine", { days: 12 }),
    t: range(17_280).map((i) => i / 240),
  };
  const minutes = (id, combine) => ({
    id,
    t: range(4320).map((i) => i / 60),
    value: range(4320).map((i) =>
      combine(sum(quarters.value.slice(4 * i, 4 * i + 4))),
    ),
  });
  const expectSame = ([a, b]) => {
    for (const name of ["n", "epochSeconds", "m10", "l5", "is"])
      expect(a[name]).toBeCloseTo(b[name], 9);
  };

  it("sums counts, in any order, from an array or a file", async () => {
    const cohort = [quarters, minutes("coarse", (total) => total)];
    for (const given of [
      cohort,
      cohort.toReversed(),
      streamCurves(file(csvOf(cohort))),
    ]) {
      const { subjects, warnings } = await measureRhythms(given);
      expectSame(subjects);
      expect(warnings.join()).toMatch(/epochs differ.*fine.*60 seconds/);
    }
    const fits = await fitRhythms(cohort, COSINOR);
    expect([...rhythmResiduals(cohort, fits)]).toHaveLength(2 * 4320);
  });

  it("mends an epoch that changes within a recording, and ignores a dead device's", async () => {
    const coarse = minutes("coarse", (total) => total);
    const joined = {
      id: "joined",
      t: [...coarse.t.slice(0, 1440), ...quarters.t.slice(5760)],
      value: [...coarse.value.slice(0, 1440), ...quarters.value.slice(5760)],
    };
    const dead = {
      id: "dead",
      t: range(144).map((i) => i / 2),
      value: range(144).fill(0),
    };
    expectSame((await measureRhythms([joined, coarse, dead])).subjects);
  });

  it("averages accelerations, and turns g into mg", async () => {
    const inG = { ...scaled(quarters, (mg) => mg / 1000), unit: "g" };
    const { subjects, cleaning } = await measureRhythms([
      inG,
      { ...minutes("mg", (total) => total / 4), unit: "mg" },
    ]);
    expectSame(subjects);
    expect(cleaning).toMatchObject({ unit: "mg", epochSeconds: 60 });
  });

  it("says what it cannot mend", async () => {
    async function* once() {
      yield* [quarters, minutes("coarse", (total) => total)];
    }
    expect((await measureRhythms(once())).warnings.join()).toMatch(
      /cannot be compared.*option epoch/,
    );
    expectSame((await measureRhythms(once(), { epoch: 120 })).subjects);
    await expect(measureRhythms(once(), { epoch: 30 })).rejects.toThrow(
      /subject coarse has epochs of 60/,
    );
    const tiny = await fitRhythms(
      [scaled(wearer("a"), (x) => x / 10_000)],
      COSINOR,
    );
    expect(tiny.warnings.join()).toMatch(/unit g/);
  });
});

describe("visits", () => {
  const [early, late] = [13, 19].map((acrophase) =>
    cleanSubject("a", { acrophase }),
  );
  const both = {
    id: "a",
    t: [...early.t, ...late.t.map((t) => t + 24 * 300)],
    value: [...early.value, ...late.value],
  };

  it("stay apart, unless asked", async () => {
    const { subjects } = await fitRhythms([both, cleanSubject("b")]);
    expect(subjects).toMatchObject([
      {
        id: "a_visit1",
        subject: "a",
        visit: 1,
        acrophase: expect.closeTo(13, 3),
      },
      {
        id: "a_visit2",
        subject: "a",
        visit: 2,
        acrophase: expect.closeTo(19, 3),
      },
      { id: "b", subject: "b", visit: 1 },
    ]);
    expect((await fitRhythms([both], { visitGap: 0 })).subjects).toMatchObject([
      { id: "a", days: 302 },
    ]);
  });

  it("count once in a population, and are forgotten when a subject comes again", async () => {
    const { groups } = await fitPopulationRhythm([
      both,
      cleanSubject("b"),
      cleanSubject("c"),
    ]);
    expect(groups[0].subjects).toBe(3);
    async function* revised() {
      yield* [both, early];
    }
    expect((await fitRhythms(revised())).subjects.map(({ id }) => id)).toEqual([
      "a",
    ]);
  });
});

describe("implausible readings", () => {
  const subject = wearer("a", { days: 30 });

  it.each([
    ["minutes", 60, 3],
    ["minutes of one day", 60, 1],
    ["seconds", 3600, 3],
    ["half-minute epochs", 120, 3],
    ["days", 1 / 24, 30],
  ])("catches %s taken for hours", async (_, factor, days) => {
    const misread = firstRows(
      { ...subject, t: subject.t.map((t) => t * factor) },
      1440 * days,
    );
    for (const method of [fitRhythms, measureRhythms]) {
      const { subjects, warnings } = await method([misread]);
      expect(subjects[0].status).toBe("implausible-times");
      expect(warnings.join()).toMatch(/--time-unit/);
    }
  });

  it("catches half-hour epochs numbered from 0", async () => {
    const value = range(336).map((k) =>
      sum(subject.value.slice(30 * k, 30 * k + 30)),
    );
    expect(
      (await measureRhythms([{ t: range(336), value }])).subjects[0].status,
    ).toBe("implausible-times");
  });

  it("takes true hours that end in weeks of a drawer", async () => {
    const value = range(24 * 50).map((h) =>
      h < 24 * 10 ? sum(subject.value.slice(60 * h, 60 * h + 60)) : 0,
    );
    expect(
      (await measureRhythms([{ t: range(24 * 50), value }])).subjects,
    ).toMatchObject([{ status: "ok", validDays: 10 }]);
  });

  it("takes months of true hours, with a rhythm or without", async () => {
    const random = new Random(streamKey(1, "hours"));
    const t = range(24 * 90);
    const noise = {
      id: "noise",
      t,
      value: t.map(() => Math.round(random.uniform(0, 100))),
    };
    const { subjects } = await fitRhythms(
      [
        noise,
        cleanSubject("rhythm", {}, t),
        {
          id: "weekly",
          t,
          value: t.map((hours) => (hours % 168 < 48 ? 0 : 90) + (hours % 5)),
        },
      ],
      COSINOR,
    );
    expect(subjects.map(({ status }) => status)).toEqual(["ok", "ok", "ok"]);
  });

  it("withholds what compares days when they are piled on one", async () => {
    const week = wearer("a");
    const piled = { ...week, t: week.t.map((_, i) => (i % 1440) / 60) };
    const { subjects, warnings } = await measureRhythms([piled]);
    const [truth] = (await measureRhythms([week])).subjects;
    expect(subjects[0]).toMatchObject({
      is: null,
      iv: null,
      m10: expect.closeTo(truth.m10, 9),
    });
    expect(warnings.join()).toMatch(/share the times of one/);
  });

  it("withholds L5 without the nights, and M10 without the days", async () => {
    const without = (from, to) => ({
      ...wearer("a"),
      marked: range(8).map((d) => ({
        from: 24 * d + from,
        to: 24 * d + to,
        reason: "not-worn",
      })),
    });
    const measured = async (one) => (await measureRhythms([one])).subjects[0];
    const [whole, noNights, noDays] = await Promise.all(
      [wearer("a"), without(-1, 7), without(9, 18)].map(measured),
    );
    expect(noNights).toMatchObject({
      l5: null,
      l5Start: null,
      ra: null,
      m10: expect.closeTo(whole.m10, 9),
    });
    expect(noNights.flags).toEqual(
      expect.arrayContaining(["l5-unobserved", "hours-unobserved"]),
    );
    expect(noDays).toMatchObject({
      m10: null,
      ra: null,
      l5: expect.closeTo(whole.l5, 9),
    });
    expect((await measured(without(13, 15))).ra).toBeGreaterThan(0.9);
  });

  it("withholds L5 when a count rule has taken the stillest sleep, or the night leaves a quiet evening", async () => {
    const seldom = wearer("a", { turns: 90 });
    const quiet = range(7).reduce(
      (one, d) =>
        overwritten(one, 24 * d + 18, 24 * d + 23, (i) => 60 + 90 * (i % 2)),
      wearer("b", { turns: Infinity }),
    );
    const { subjects } = await measureRhythms([seldom, quiet], {
      clean: "troiano",
    });
    for (const { l5, m10Start } of subjects) {
      expect(l5).toBeNull();
      expect(Math.abs(m10Start - 10)).toBeLessThan(4);
    }
  });

  it("fits samples that go unevenly round one day, but not round half of one", async () => {
    const statusOf = async (t) =>
      (await fitRhythms([cleanSubject("a", {}, t)], COSINOR)).subjects[0]
        .status;
    expect(await statusOf([0, 1, 2, 4, 8, 12, 16, 20])).toBe("ok");
    expect(await statusOf([0, 2.5, 7, 11.2, 15, 21])).toBe("ok");
    expect(await statusOf([0, 1, 2, 4, 8, 12])).toBe("too-short");
  });
});

it("writes the table and the flow chart, also from shards", () => {
  const cohort = [
    overwritten(wearer("a", { days: 5 }), 84, 168),
    wearer("b", { days: 3 }),
  ];
  const cwd = scratch({ "in.csv": csvOf(cohort) });
  const whole = warpstatJson(
    "rhythm measures in.csv --save-cleaning c.csv --report r.html",
    { cwd },
  );
  expect(readFileSync(join(cwd, "c.csv"), "utf8")).toMatch(
    /\na,a,1,ok,time-dropped,60,counts,120,0,0,0,36,/,
  );
  expect(readFileSync(join(cwd, "r.html"), "utf8")).toMatch(
    /36 hours from 1 recording/,
  );
  for (const k of [1, 2])
    warpstat(`rhythm measures in.csv --shard ${k}/2 --out ${k}.shard`, { cwd });
  const merged = warpstatJson("merge 1.shard 2.shard", { cwd });
  expect([merged.subjects, merged.cleaning, merged.warnings]).toEqual([
    whole.subjects,
    whole.cleaning,
    whole.warnings,
  ]);
});
