// Tolerances are those stored with each reference file.
import { describe, expect, it } from "vitest";
import { readCurves } from "../../../src/entries/io.js";
import { fitRhythms, predictRhythm } from "../../../src/entries/rhythm.js";
import { unwrapNear } from "../../../src/numerics/angles.js";
import { BACKENDS } from "../../support/engines.js";
import { AS_PEERS, reference, shared } from "../../support/reference.js";

const cohort = await readCurves(shared("data/actigraphy/activity.csv"));

function rssFromRows(fit, { t, value }) {
  const fitted = predictRhythm(
    fit,
    t.map((hours) => Math.round(60 * hours) / 60),
  );
  return value.reduce(
    (sum, count, i) => sum + (Math.log1p(count) - fitted[i]) ** 2,
    0,
  );
}

describe.each(BACKENDS)("162 real subjects on $name", ({ engine, f64 }) => {
  const level = f64 ? { rel: 1e-7 } : { abs: 1e-4 };
  const relative = { rel: f64 ? 1e-7 : 1e-4 };
  const statistic = { rel: f64 ? 1e-7 : 1e-3 };

  it("gives the linear cosinor of R's cosinor", async () => {
    const { subjects } = await fitRhythms(cohort, {
      ...AS_PEERS,
      engine,
      model: "cosinor",
    });
    expect(subjects).toHaveLength(162);
    reference("cosinor/linear.json").subjects.forEach((want, i) => {
      const fit = subjects[i];
      expect([fit.id, fit.n, fit.status]).toEqual([
        String(want.id),
        want.n,
        "ok",
      ]);
      expect([fit.mesor, fit.amplitude]).toBeNear(
        [want.mesor, want.amplitude],
        level,
      );
      expect(fit.acrophase).toBeNear(
        want.acrophase,
        f64 ? relative : { abs: 1e-3 },
      );
      expect([
        fit.rss,
        fit.rSquared,
        fit.mesorTextbookSe,
        fit.amplitudeTextbookSe,
        fit.acrophaseTextbookSe,
      ]).toBeNear(
        [want.rss, want.r2, want.seMesor, want.seAmplitude, want.seAcrophase],
        relative,
      );
      expect(fit.modelF).toBeNear(want.F, statistic);
    });
  });

  it.each([2, 3])(
    "gives statsmodels' fit of %i harmonics",
    async (harmonics) => {
      const { subjects } = await fitRhythms(cohort, {
        ...AS_PEERS,
        engine,
        harmonics,
      });
      reference("cosinor/linear.json").subjects.forEach((subject, i) => {
        const [fit, want] = [subjects[i], subject[`harmonics${harmonics}`]];
        const coefficients = [
          fit.mesor,
          ...fit.harmonics.flatMap(({ cos, sin }) => [cos, sin]),
        ];
        expect(coefficients).toBeNear(want.coef, level);
        expect(fit.rss).toBeNear(want.rss, relative);
        expect(fit.modelF).toBeNear(want.F, statistic);
      });
    },
  );

  it("finds the best known extended cosinor", async () => {
    const { subjects } = await fitRhythms(cohort, { ...AS_PEERS, engine });
    let sharp = 0;
    reference("cosinor/extended.json").subjects.forEach((want, i) => {
      const [fit, { best }] = [subjects[i], want];
      const rss = rssFromRows(fit, cohort[i]);
      expect(fit.rss).toBeNear(rss, { rel: 1e-9 });
      expect(rss / best.rss, fit.id).toBeLessThanOrEqual(1 + 2.5e-3);
      const peer = Math.min(want.ActCR.rss, want.RAR?.rss ?? Infinity);
      expect(rss / peer, fit.id).toBeLessThanOrEqual(1 + 1e-4);
      if (rss <= best.rss * (1 + 1e-5)) sharp++;
      if (!want.wellDetermined) return;
      const clock = (name) => unwrapNear(fit[name], best[name], 24);
      expect([fit.minimum, fit.amplitude], fit.id).toBeNear(
        [best.minimum, best.amplitude],
        { abs: 0.01 },
      );
      expect(fit.alpha, fit.id).toBeNear(best.alpha, { abs: 0.002 });
      expect(fit.beta, fit.id).toBeNear(best.beta, { rel: 0.01 });
      expect(clock("acrophase"), fit.id).toBeNear(best.acrophase, {
        abs: 0.005,
      });
      expect(["upMesor", "downMesor"].map(clock), fit.id).toBeNear(
        [best.upMesor, best.downMesor],
        { abs: 0.015 },
      );
    });
    expect(sharp).toBeGreaterThanOrEqual(150);
    expect(subjects[0].pseudoF).toBeNear(220.76, { abs: 0.01 });
    expect(subjects[150].rss).toBeLessThan(14083.405);
    expect(subjects[150].flags).not.toEqual([]);
  });
});
