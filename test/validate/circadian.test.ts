import { expect, it } from "vitest";
import {
  regressRhythms,
  scoreRhythmEffects,
  simulateCircadian,
} from "../../src/entries/rhythm.js";
import { mean, range } from "../../src/numerics/summaries.js";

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

it.each(["none", "random"])(
  "f32 stays right at 10,000 subjects with subject effects %s",
  async (subjectEffects) => {
    const { curves, covariates, truth } = simulateCircadian({
      subjects: 10_000,
      epochs: 576,
    });
    const options = {
      ...PAPER,
      subjectEffects,
      formula: "x2 + x3 + x4 + x5 + x7",
      chains: 1,
      warmup: 80,
      draws: 150,
    };
    const [single, double] = await Promise.all(
      ["f32", "f64"].map((precision) =>
        regressRhythms(curves, covariates, { ...options, precision }),
      ),
    );
    single.effects.forEach((effect, j) => {
      const { value } = truth.find(
        (t) => t.target === effect.target && t.covariate === effect.covariate,
      );
      const other = double.effects[j];
      if (value === 0) return expect(effect.selected).toBe(false);
      console.log(
        effect.target,
        effect.covariate,
        value,
        [effect, other].map(
          ({ mean, sd, ess }) => `${mean} +- ${sd} (ESS ${ess})`,
        ),
      );
      expect(effect.mean).toBeNear(other.mean, {
        abs: 4.5 * Math.hypot(effect.mcse, other.mcse),
      });
      expect(effect.sd).toBeNear(other.sd, {
        rel: 4.5 / Math.sqrt(Math.min(effect.ess, other.ess)),
      });
      expect(effect.mean).toBeNear(value, { abs: 4.5 * effect.sd });
    });
  },
);
