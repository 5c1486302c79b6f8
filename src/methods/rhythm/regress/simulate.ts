/** The paper's simulation (section 3.1). */
import type { Curve } from "../../../data/curves.js";
import {
  checkChoice,
  checkInteger,
  checkNumber,
} from "../../../data/options.js";
import { Random, streamKey } from "../../../numerics/random.js";
import {
  dot,
  mean,
  range,
  standardDeviation,
} from "../../../numerics/summaries.js";
import { heightAt } from "./predict.js";
import type { EffectTarget } from "./types.js";

export interface CircadianSimulationOptions {
  /** Default 30. */
  subjects?: number;
  /** Five-minute epochs for each. Default 1000. */
  epochs?: number;
  /** Default 0.5. */
  noise?: number;
  /**
   * "tutorial" (default) has the columns of the authors' software, with an
   * intercept. "text" has those of section 3.1, and needs a formula with "0 +".
   */
  design?: "tutorial" | "text";
  seed?: number;
}

export interface CircadianSimulation {
  /** Already on the log scale: fit them with transform "none". */
  curves: Curve[];
  /** With an id. The tutorial's x1 is the intercept, and is left out. */
  covariates: Record<string, string | number>[];
  truth: { target: EffectTarget; covariate: string; value: number }[];
}

const EPOCHS_AN_HOUR = 12;
const COLUMNS = 15;
const EFFECTS = {
  amplitude: [0.6, 0, 0, 0.5, -0.6, 0, 0.1],
  acrophase: [1, 0.9, 0.01],
};

function columnsOf(
  n: number,
  hasIntercept: boolean,
  random: Random,
): number[][] {
  const standardised = (draw: () => number): number[] => {
    const values = range(n).map(draw);
    const [centre, scale] = [mean(values), standardDeviation(values)];
    return values.map((x) => (x - centre) / scale);
  };
  const columns = range(COLUMNS).map((j) => {
    if (j === 0) return range(n).map((i) => Number(i < n / 2));
    // Height and weight: equal mixtures of two normals, 20 apart with sd 2.
    if (j <= 2)
      return standardised(() => random.normal(20 * random.index(2), 2));
    if (j === 6 || j === 9) return range(n).map(() => random.index(2));
    return standardised(() => random.normal());
  });
  return hasIntercept ? [Array(n).fill(1), ...columns.slice(0, -1)] : columns;
}

export function simulateCircadian(
  options: CircadianSimulationOptions = {},
): CircadianSimulation {
  const n = checkInteger("subjects", options.subjects ?? 30, { min: 2 });
  const epochs = checkInteger("epochs", options.epochs ?? 1000, { min: 1 });
  const sigma = checkNumber("noise", options.noise ?? 0.5, { min: 0 });
  const seed = checkInteger("seed", options.seed ?? 1, { min: 0 });
  const hasIntercept =
    checkChoice("design", options.design, ["tutorial", "text"]) === "tutorial";
  const columns = columnsOf(
    n,
    hasIntercept,
    new Random(streamKey(seed, "covariates")),
  );
  const rows = range(n).map((i) => columns.map((column) => column[i]));
  const names = range(COLUMNS).map((j) =>
    hasIntercept && j === 0 ? "intercept" : `x${j + 1}`,
  );
  const t = Float64Array.from(range(epochs), (k) => (k + 1) / EPOCHS_AN_HOUR);
  const curves = rows.map((row, i) => {
    const random = new Random(streamKey(seed, "circadian", i + 1));
    const rhythm = {
      amplitude: Math.exp(dot(EFFECTS.amplitude, row)),
      acrophase: Math.exp(dot(EFFECTS.acrophase, row)),
      minimum: random.normal(3, 0.5),
      logBeta: Math.log(random.normal(10, 0.5)),
      alpha: random.normal(-0.3, 0.1),
      sigma,
    };
    const value = t.map((hours) =>
      random.normal(heightAt(rhythm, hours), sigma),
    );
    return { id: `${i + 1}`, t, value, dimension: 1 };
  });
  return {
    curves,
    covariates: rows.map((row, i) => ({
      id: `${i + 1}`,
      ...Object.fromEntries(
        names.map((name, j) => [name, row[j]]).slice(Number(hasIntercept)),
      ),
    })),
    truth: Object.entries(EFFECTS).flatMap(([target, values]) =>
      names.map((covariate, j) => ({
        target: target as EffectTarget,
        covariate,
        value: values[j] ?? 0,
      })),
    ),
  };
}
