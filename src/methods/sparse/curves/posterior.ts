/** Section 3.6: the posterior of each subject's scores, with y ~ N(Psi a, sigma2 I). */
import {
  type ScoreProblem,
  solveScores,
  TABLE_POINTS,
} from "../../../kernels/soap/scores.js";
import { TWO_PI } from "../../../numerics/angles.js";
import type { Run } from "../../../runtime/run.js";
import { type Sample, valuesOn } from "./basis.js";
import { logPrior, needsSampler } from "./priors.js";
import type { SparseCurveModel } from "./types.js";

/** One set of values at the sample's times, and the model to read them with. */
export interface Reading {
  model: SparseCurveModel;
  values: Float64Array;
  replicate: number;
  /** Each component at every point, if not the model's own. */
  components?: Float64Array[];
}

export interface Posterior {
  mean: number[];
  /** Flat and row-major. */
  covariance: number[];
  ess: number | null;
  /** Minus twice the log density of the subject's values, under normal priors. */
  deviance: number | null;
}

/** Where X'X passes this, f32 loses too much of the prior's I in I + X'X. */
const MOST_INFORMATION_IN_F32 = 1e3;

/** The result gives the posterior for a reading and a subject. */
export async function posteriors(
  run: Run,
  { curves, design }: Sample,
  readings: Reading[],
  draws: number,
): Promise<(reading: number, subject: number) => Posterior> {
  const order = readings[0].model.priors.length;
  const isSampled = readings[0].model.priors.some(needsSampler);
  const tables = new Map<SparseCurveModel, number[]>();
  let largest = 0;
  const problems = readings.map(
    ({ model, values, replicate, components }): ScoreProblem => {
      const sigma = Math.sqrt(model.noiseVariance);
      const rows = new Float64Array(values.length * (order + 1));
      values.forEach((y, row) => (rows[row * (order + 1) + order] = y / sigma));
      const shapes =
        components ?? model.coefficients.map((row) => valuesOn(design, row));
      model.priors.forEach(({ centre, scale }, m) =>
        shapes[m].forEach((psi, row) => {
          const x = (psi * scale) / sigma;
          rows[row * (order + 1) + m] = x;
          rows[row * (order + 1) + order] -= (psi * centre) / sigma;
          largest = Math.max(largest, x * x);
        }),
      );
      if (isSampled && !tables.has(model))
        tables.set(
          model,
          model.priors.flatMap((prior) =>
            TABLE_POINTS.map((z) => logPrior(prior, z)),
          ),
        );
      return { rows, replicate, tables: tables.get(model) };
    },
  );
  const needsF64 = run.mayRerun && largest > MOST_INFORMATION_IN_F32;
  const results = await solveScores(
    run,
    {
      ids: curves.map(({ id }) => id),
      starts: design.starts,
      order,
      problems,
      draws,
    },
    needsF64 ? "f64" : run.precision,
  );
  const length = order * (order + 1) + 1;
  return (reading, subject) => {
    const { priors, noiseVariance } = readings[reading].model;
    const points = design.starts[subject + 1] - design.starts[subject];
    const [own, at] = [results[reading], subject * length];
    const covariance: number[] = [];
    for (const first of priors)
      for (const second of priors)
        covariance.push(
          first.scale * second.scale * own[at + order + covariance.length],
        );
    return {
      mean: priors.map(({ centre, scale }, m) => centre + scale * own[at + m]),
      covariance,
      ess: isSampled ? own[at + length - 1] : null,
      deviance: isSampled
        ? null
        : own[at + length - 1] + points * Math.log(TWO_PI * noiseVariance),
    };
  };
}
