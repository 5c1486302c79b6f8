import { describe, expect, it } from "vitest";
import { fitRhythms, simulateRhythms } from "../../../src/entries/rhythm.js";
import { range, sum } from "../../../src/numerics/summaries.js";
import { BACKENDS, cpu64 } from "../../support/engines.js";
import { cleanSubject } from "../../support/rhythms.js";

/** t(0.975; 4). */
const T_4 = 2.776445;
const [week] = simulateRhythms({
  subjects: 1,
  days: 5,
  epoch: 600,
  noise: 0.5,
});

/** The long way: five whole fits, each to the rows of the other four days. */
async function errorsByRefitting(subject, options, names) {
  const without = range(5).map((day) => {
    const isKept = (_, i) =>
      Math.floor((subject.t[i] - subject.t[0]) / 24 + 1e-6) !== day;
    return {
      id: day,
      t: subject.t.filter(isKept),
      value: subject.value.filter(isKept),
    };
  });
  const { subjects } = await fitRhythms(
    [{ ...subject, id: "all" }, ...without],
    { ...options, engine: cpu64, errors: "textbook" },
  );
  const [all, ...rest] = subjects;
  return names.map((name) =>
    Math.sqrt((4 / 5) * sum(rest.map((fit) => (fit[name] - all[name]) ** 2))),
  );
}

describe.each(BACKENDS)("on the $name", ({ engine }) => {
  it("gives the closed form for a mesor that differs by day", async () => {
    const levels = [1, 4, 2, 8, 5];
    const t = range(120);
    const value = t.map(
      (hour) => levels[Math.floor(hour / 24)] + Math.cos((Math.PI * hour) / 12),
    );
    const [fit] = (
      await fitRhythms([{ t, value }], {
        engine,
        model: "cosinor",
        transform: "none",
      })
    ).subjects;
    // The standard error of the mean of the five levels.
    const se = Math.sqrt(7.5 / 5);
    expect(fit.mesorSe).toBeCloseTo(se, 4);
    expect(fit.mesorHigh).toBeCloseTo(4 + T_4 * se, 4);
    expect(fit.acrophaseSe).toBeCloseTo(0, 4);
  });

  it.each([
    [{ harmonics: 2 }, ["mesor", "amplitude", "acrophase"], 1e-3],
    // Refits stop at a small part of their own error.
    [
      {},
      ["minimum", "amplitude", "alpha", "acrophase", "mesor", "upMesor"],
      0.03,
    ],
  ])("equals whole refits with %o", async (options, names, tolerance) => {
    const late = { ...week, t: week.t.map((t) => t + 3.5) };
    const irregular = {
      ...week,
      t: week.t.map((t, i) => t + 0.03 * Math.sin(i * i) ** 2),
    };
    for (const subject of [late, irregular]) {
      const [fit] = (await fitRhythms([subject], { ...options, engine }))
        .subjects;
      (await errorsByRefitting(subject, options, names)).forEach((se, k) =>
        expect(Math.abs(fit[`${names[k]}Se`] / se - 1), names[k]).toBeLessThan(
          tolerance,
        ),
      );
    }
  });
});

it("has no seam at midnight", async () => {
  const [fit] = (await fitRhythms([week])).subjects;
  const shifted = { ...week, t: week.t.map((t) => t + 24 - fit.acrophase) };
  const [moved] = (await fitRhythms([shifted])).subjects;
  expect(moved.acrophaseSe).toBeCloseTo(fit.acrophaseSe, 3);
  expect(moved.acrophaseLow).toBeGreaterThan(23);
  expect(moved.acrophaseHigh).toBeLessThan(1);
});

it("needs three days, and gives way to the other choices", async () => {
  const days = (count) => cleanSubject(String(count), {}, range(24 * count));
  const { subjects, errors } = await fitRhythms([days(2), days(2.5), days(3)]);
  expect(errors).toBe("days");
  expect(subjects.map(({ amplitudeSe }) => amplitudeSe === null)).toEqual([
    true,
    true,
    false,
  ]);
  expect(
    subjects.map(({ flags }) => flags.includes("under-three-days")),
  ).toEqual([true, true, false]);
  const textbook = await fitRhythms([week], { errors: "textbook" });
  expect(textbook.subjects[0]).not.toHaveProperty("amplitudeSe");
  const bootstrap = await fitRhythms([days(2)], { bootstrap: 20 });
  expect(bootstrap).toMatchObject({
    errors: "bootstrap",
    subjects: [{ amplitudeSe: expect.any(Number), flags: [] }],
  });
});
