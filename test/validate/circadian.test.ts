import { expect, it } from "vitest";
import {
  regressRhythms,
  scoreRhythmEffects,
  simulateCircadian,
} from "../../src/entries/rhythm.js";
import { heightAt } from "../../src/methods/rhythm/regress/predict.js";
import { Random, streamKey } from "../../src/numerics/random.js";
import { mean, range, sum } from "../../src/numerics/summaries.js";

const PAPER = { transform: "none", standardize: false, subjectEffects: "none" };

// Table 1 of Hadj-Amar and others (2025), T = 1000: amplitude, then acrophase.
it.each([
  { noise: 0.5, accuracy: [1, 1], error: [7.8e-4, 4.3e-4] },
  { noise: 2, accuracy: [1, 0.933], error: [3.1e-3, 2.4e-3] },
])(
  "reproduces Table 1 at sigma = $noise",
  async ({ noise, accuracy, error }) => {
    const scores = [];
    for (const seed of range(20)) {
      const { curves, covariates, truth } = simulateCircadian({ noise, seed });
      const { effects } = await regressRhythms(curves, covariates, {
        ...PAPER,
        chains: 2,
        warmup: 250,
        draws: 500,
      });
      scores.push(scoreRhythmEffects(effects, truth));
    }
    for (const k of [0, 1]) {
      const [right, off, covered] = [
        "accuracy",
        "meanAbsoluteError",
        "coverage",
      ].map((name) => mean(scores.map((pair) => pair[k][name])));
      console.log(
        `sigma ${noise}, ${scores[0][k].target}: accuracy ${right}, error ${off}, coverage ${covered}`,
      );
      expect(right).toBeNear(accuracy[k], { abs: 0.03 });
      expect(Math.abs(Math.log(off / error[k]))).toBeLessThan(Math.log(1.5));
      expect(covered).toBeGreaterThanOrEqual(0.9);
    }
  },
);

/**
 * The simulator's cohort, with each of its normal draws multiplied by `sign`. The mean
 * of the fits at +1 and -1 has no chance error to first order, which leaves the bias.
 */
function redrawn({ curves, covariates, truth }, sign) {
  return curves.map(({ id, t }, i) => {
    const random = new Random(streamKey(1, "circadian", i + 1));
    const draw = (centre, sd) => centre + sign * random.normal(0, sd);
    const [amplitude, acrophase] = ["amplitude", "acrophase"].map((target) => {
      const effects = truth.filter((effect) => effect.target === target);
      return Math.exp(
        sum(
          effects.map(
            ({ covariate, value }) => value * (covariates[i][covariate] ?? 1),
          ),
        ),
      );
    });
    const rhythm = {
      amplitude,
      acrophase,
      minimum: draw(3, 0.5),
      logBeta: Math.log(draw(10, 0.5)),
      alpha: draw(-0.3, 0.1),
    };
    return {
      id,
      t,
      value: t.map((hours) => draw(heightAt(rhythm, hours), 0.5)),
    };
  });
}

// The paper's uniform alpha fails this, in the amplitude's intercept.
it.each(["none", "random"])(
  "is unbiased, and right in f32, at 10,000 subjects with subject effects %s",
  async (subjectEffects) => {
    const simulation = simulateCircadian({ subjects: 10_000, epochs: 576 });
    const { curves, covariates, truth } = simulation;
    const [first] = redrawn({ ...simulation, curves: curves.slice(0, 1) }, 1);
    expect(first.value).toBeNear(curves[0].value, { abs: 1e-9 });
    const fit = (cohort, precision) =>
      regressRhythms(cohort, covariates, {
        ...PAPER,
        subjectEffects,
        formula: "x2 + x3 + x4 + x5 + x7",
        chains: 1,
        warmup: 80,
        draws: 150,
        precision,
      });
    const single = await fit(curves, "f32");
    const double = await fit(curves, "f64");
    const mirror = await fit(redrawn(simulation, -1), "f32");
    single.effects.forEach((effect, j) => {
      const { value } = truth.find(
        (t) => t.target === effect.target && t.covariate === effect.covariate,
      );
      const other = double.effects[j];
      if (value === 0) return expect(effect.selected).toBe(false);
      const [error, bias] = [
        effect.mean,
        (effect.mean + mirror.effects[j].mean) / 2,
      ].map((estimate) => (estimate - value) / effect.sd);
      console.log(
        `${effect.target} ${effect.covariate}: error ${error} and bias ${bias} sds of ${effect.sd}`,
      );
      expect(effect.mean).toBeNear(other.mean, {
        abs: 4.5 * Math.hypot(effect.mcse, other.mcse),
      });
      expect(effect.sd).toBeNear(other.sd, {
        rel: 4.5 / Math.sqrt(Math.min(effect.ess, other.ess)),
      });
      // Chance of second order, which no mirror cancels, leaves about 0.2 sds of either
      // sign, even when the priors are the true ones. Half an sd still covers 92%.
      expect(Math.abs(bias)).toBeLessThan(0.5);
      // Chance keeps seven normal errors within this bound 99 times in 100.
      expect(Math.abs(error)).toBeLessThan(3.2);
    });
  },
);

it("has no bias to speak of from 5-minute means of minute epochs", async () => {
  const random = new Random(streamKey(1, "minutes"));
  const t = range(1440).map((minute) => minute / 60);
  const people = range(40).map((i) => ({ id: `${i}`, late: i % 2 }));
  const curves = people.map(({ id, late }) => {
    const rhythm = {
      amplitude: Math.exp(1 + 0.2 * late),
      acrophase: Math.exp(2.6 + 0.1 * late),
      minimum: random.normal(3, 0.5),
      logBeta: random.normal(2.3, 0.05),
      alpha: random.normal(-0.3, 0.1),
    };
    return {
      id,
      t,
      value: t.map((hours) => random.normal(heightAt(rhythm, hours), 0.002)),
    };
  });
  // With so little noise, all of the error is bias.
  const errorsWith = async (preprocessing) => {
    const { effects } = await regressRhythms(curves, people, {
      ...PAPER,
      ...preprocessing,
      chains: 2,
    });
    const errors = [1, 0.2, 2.6, 0.1].map(
      (value, j) => effects[j].mean - value,
    );
    console.log(preprocessing, errors);
    return errors;
  };
  await errorsWith({ smooth: 15 });
  await errorsWith({ binMinutes: 30 });
  // A fifth of the least posterior sd at 10,000 subjects.
  expect(await errorsWith({ binMinutes: 5 })).toBeNear([0, 0, 0, 0], {
    abs: 3e-5,
  });
});
