/** The parametric bootstrap: new noise about the fitted curves, at the same times. */
import { Rounds } from "../../../kernels/soap/sums.js";
import { Random, streamKey } from "../../../numerics/random.js";
import type { Rows } from "../../../numerics/row-matrices.js";
import {
  quantileOfSorted,
  range,
  standardDeviation,
} from "../../../numerics/summaries.js";
import type { Run } from "../../../runtime/run.js";
import { alternate, attempt, type Layer, peel } from "./alternate.js";
import { type Sample, valuesOn } from "./basis.js";
import { Complement } from "./complement.js";
import { refitJointly } from "./joint.js";
import { modelOf } from "./model.js";
import { posteriors } from "./posterior.js";
import type { Request, Settings } from "./settings.js";
import type { PredictedCurve, SparseCurveModel } from "./types.js";

/** A refit keeps the number of components and their penalties. */
export type Refit = Pick<Settings, "prior" | "joint" | "maxIterations"> & {
  penalties: number[];
};

/** Replicates run together until they hold this many values. */
const VALUES_AT_ONCE = 2 ** 21;

async function refitted(
  run: Run,
  sample: Sample,
  replicates: Float64Array[],
  { penalties, prior, joint, maxIterations }: Refit,
): Promise<SparseCurveModel[]> {
  const { basis, design } = sample;
  const subjects = sample.curves.length;
  const layers = replicates.map((): Layer[] => []);
  for (const [index, penalty] of penalties.entries()) {
    const residuals = layers.map(
      (own, b) => own.at(-1)?.residuals ?? replicates[b],
    );
    const attempts = layers.map((own) => {
      const space = new Complement(
        basis,
        own.map((layer) => layer.coefficients),
      );
      return attempt(space, penalty, space.start(index));
    });
    const rounds = new Rounds(
      run,
      design,
      basis.span,
      new Uint32Array(subjects),
      residuals,
    );
    await alternate(rounds, attempts, {
      subjects,
      maxIterations,
      tolerance: 1e-5,
    });
    if (attempts.some(({ status }) => status !== "converged"))
      run.warn(
        "Some bootstrap refits did not converge. Raise the penalty or maxIterations.",
      );
    attempts.forEach(({ coefficients }, b) => {
      const alone = peel(sample, residuals[b], coefficients);
      layers[b].push(joint ? refitJointly(sample, layers[b], alone) : alone);
    });
  }
  return layers.map((own) => modelOf(basis.space, own, prior));
}

/** Adds the pointwise quantiles and standard deviations to `subjects`. */
export async function addBootstrap(
  run: Run,
  sample: Sample,
  model: SparseCurveModel,
  subjects: PredictedCurve[],
  { times, level, draws, replicates }: Request,
  refit?: Refit,
): Promise<void> {
  const { basis, design } = sample;
  const { starts } = design;
  const order = model.priors.length;
  const sigma = Math.sqrt(model.noiseVariance);
  const psi = model.coefficients.map((row) => valuesOn(design, row));
  const keys = subjects.map(({ id }) =>
    streamKey(run.seed, "sparse bootstrap", id),
  );
  const redraw = (replicate: number): Float64Array => {
    const values = new Float64Array(sample.values.length);
    subjects.forEach(({ scores }, i) => {
      const random = new Random(keys[i], replicate);
      for (let row = starts[i]; row < starts[i + 1]; row++)
        values[row] = scores.reduce(
          (y, a, m) => y + a * psi[m][row],
          random.normal(0, sigma),
        );
    });
    return values;
  };
  const scores = subjects.map(() => new Float64Array(replicates * order));
  const shapes: Rows[] = [];
  const together = Math.ceil(
    VALUES_AT_ONCE / (sample.values.length + subjects.length),
  );
  await run.quietly(async (progress) => {
    for (let first = 0; first < replicates; first += together) {
      const values = range(Math.min(together, replicates - first)).map((b) =>
        redraw(first + b),
      );
      const models = refit
        ? await refitted(run, sample, values, refit)
        : values.map(() => model);
      const readings = models.map((own, b) => ({
        model: own,
        values: values[b],
        replicate: first + b + 1,
      }));
      // A replicate needs only its posterior mean, so a shorter chain will do.
      const posterior = await posteriors(
        run,
        sample,
        readings,
        Math.max(80, Math.ceil(draws / 10)),
      );
      models.forEach((own, b) => {
        shapes.push(basis.curves(own.coefficients, times));
        scores.forEach((all, i) =>
          all.set(posterior(b, i).mean, (first + b) * order),
        );
      });
      progress("bootstrapping", first + values.length, replicates);
    }
  });
  const column = new Float64Array(replicates);
  for (const [i, subject] of subjects.entries()) {
    const [sd, low, high]: Rows = [[], [], []];
    for (let k = 0; k < times.length; k++) {
      column.fill(0);
      for (let b = 0; b < replicates; b++)
        for (let m = 0; m < order; m++)
          column[b] += scores[i][b * order + m] * shapes[b][m][k];
      column.sort();
      sd.push(standardDeviation(column));
      low.push(quantileOfSorted(column, (1 - level) / 2));
      high.push(quantileOfSorted(column, (1 + level) / 2));
    }
    Object.assign(subject, {
      bootstrapSd: sd,
      bootstrapLow: low,
      bootstrapHigh: high,
    });
    if (i % 256 === 0) await run.breathe();
  }
  run.warn(
    "The bootstrap band shows how noise moves a fitted curve. It covers the true curve less often than its level says; prefer the band from low to high.",
  );
}
