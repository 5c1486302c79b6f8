/** The designs and the measures of the papers' simulation studies, in radians. */
import { SingularValueDecomposition } from "ml-matrix";
import { periodOf } from "../../data/angles.js";
import { InputError } from "../../data/errors.js";
import { checkInteger, checkNumber } from "../../data/options.js";
import { TWO_PI, wrap } from "../../numerics/angles.js";
import { Random, streamKey } from "../../numerics/random.js";
import {
  correlationOf,
  eigenOf,
  inverseOf,
  logDeterminant,
  matrixOf,
  product,
  type Rows,
  times,
  transpose,
} from "../../numerics/row-matrices.js";
import { mean as average, range, sum } from "../../numerics/summaries.js";
import type { RunOptions } from "../../runtime/run.js";
import {
  sampleWrappedNormal,
  type WrappedNormal,
  wrappedNormalLogDensity,
} from "./distribution.js";

function randomAxes(random: Random, size: number): Rows {
  const y = matrixOf(size, size, () => random.normal());
  return eigenOf(product(transpose(y), y)).vectors;
}

function randomCorrelation(
  random: Random,
  size: number,
  condition: number,
): Rows {
  if (size === 1) return [[1]];
  let vectors = randomAxes(random, size);
  let values = [
    condition,
    ...range(size - 2).map(() => random.uniform(1, condition)),
    1,
  ];
  for (let round = 0; ; round++) {
    const correlation = correlationOf(
      product(
        transpose(vectors),
        vectors.map((v, k) => v.map((x) => x * values[k])),
      ),
    );
    ({ values, vectors } = eigenOf(correlation));
    const top = condition * values[size - 1];
    if (Math.abs(values[0] / top - 1) < 1e-9 || round === 1000)
      return correlation;
    values = values.map((value, k) => (k === 0 ? top : Math.min(value, top)));
  }
}

interface Design extends Partial<Pick<WrappedNormal, "mean" | "covariance">> {
  /** Default 100. */
  count?: number;
  /** Default 2. */
  dimension?: number;
  /** Default pi / 4. */
  sd?: number;
  /** Default 20. */
  condition?: number;
  seed?: number;
}

/** By default: mean 0, and sd^2 times a random correlation matrix of this condition number. */
export function simulateWrappedNormal(design: Design = {}): {
  rows: Rows;
  truth: WrappedNormal;
} {
  const { count, sd = Math.PI / 4, condition = 20, seed = 1 } = design;
  if (design.covariance && (design.sd ?? design.condition) !== undefined)
    throw new InputError(
      "Options sd and condition do not go with option covariance.",
    );
  checkNumber("sd", sd, { above: 0 });
  const dimension = checkInteger(
    "dimension",
    design.dimension ?? (design.mean ?? design.covariance)?.length ?? 2,
    { min: 1, max: 100 },
  );
  const covariance =
    design.covariance ??
    randomCorrelation(
      new Random(streamKey(seed, "correlation")),
      dimension,
      checkNumber("condition", condition, { min: 1, max: 1e8 }),
    ).map((row) => row.map((x) => x * sd ** 2));
  const truth = {
    mean: design.mean ?? range(dimension).map(() => 0),
    covariance,
  };
  return { rows: sampleWrappedNormal(truth, { count, seed }), truth };
}

/** Lambda, AS and Delta of Nodehi et al. (2021), Section 5. */
export async function wrappedNormalErrors(
  rows: Rows,
  fit: WrappedNormal,
  truth: WrappedNormal,
  options?: RunOptions,
): Promise<{ lambda: number; angleSeparation: number; delta: number }> {
  if (fit.mean.length !== truth.mean.length)
    throw new InputError(
      `The fit has ${fit.mean.length} columns, and the truth ${truth.mean.length}.`,
    );
  if ([fit, truth].some((model) => periodOf(model) !== TWO_PI))
    throw new InputError("A fit is scored against its truth in radians only.");
  const logLik = async (model: WrappedNormal): Promise<number> =>
    sum(await wrappedNormalLogDensity(rows, model, options));
  const lambda = 2 * ((await logLik(fit)) - (await logLik(truth)));
  const ratio = product(fit.covariance, inverseOf(truth.covariance)!);
  return {
    lambda,
    angleSeparation: sum(
      fit.mean.map((mu, j) => 1 - Math.cos(mu - truth.mean[j])),
    ),
    delta:
      sum(ratio.map((row, j) => row[j] - 1)) -
      logDeterminant(fit.covariance) +
      logDeterminant(truth.covariance),
  };
}

/** Mean 0, and random orthogonal loadings of these lengths. */
export function simulateTorusPca({
  count = 500,
  dimension = 5,
  lengths = [2, 1.5],
  noise = Math.PI / 8,
  seed = 1,
} = {}): { rows: Rows; truth: { loadings: Rows; scores: Rows } } {
  checkInteger("dimension", dimension, { min: lengths.length + 1, max: 100 });
  checkNumber("noise", noise, { min: 0 });
  lengths.forEach((length) => checkNumber("lengths", length, { above: 0 }));
  const random = new Random(streamKey(seed, "torus pca"));
  const axes = randomAxes(random, dimension);
  const loadings = matrixOf(
    dimension,
    lengths.length,
    (j, c) => axes[c][j] * lengths[c],
  );
  const scores = matrixOf(
    checkInteger("count", count, { min: 1 }),
    lengths.length,
    () => random.normal(),
  );
  const rows = scores.map((z) =>
    times(loadings, z).map((x) => wrap(random.normal(x, noise))),
  );
  return { rows, truth: { loadings, scores } };
}

/** The largest angle between the subspaces, and the errors of the scores after the best rotation. */
export function torusPcaErrors(
  fit: { loadings: Rows; rows: { scores: number[] }[] },
  truth: { loadings: Rows; scores: Rows },
): { subspaceDegrees: number; scoreMse: number; scoreMae: number } {
  const [kept, real] = [fit, truth].map(({ loadings }) => loadings[0].length);
  if (kept !== real)
    throw new InputError(
      `The fit has ${kept} components, and the truth ${real}. Give --components ${real} to compare them.`,
    );
  if (
    fit.rows.length !== truth.scores?.length ||
    fit.loadings.length !== truth.loadings.length
  )
    throw new InputError(
      "The fit and the truth differ in their numbers of rows or of angles.",
    );
  const svd = (a: Rows): SingularValueDecomposition =>
    new SingularValueDecomposition(a);
  const basis = (a: Rows): Rows => svd(a).leftSingularVectors.to2DArray();
  const cosines = svd(
    product(transpose(basis(fit.loadings)), basis(truth.loadings)),
  ).diagonal;
  const scores = fit.rows.map((row) => row.scores);
  const { leftSingularVectors: u, rightSingularVectors: v } = svd(
    product(transpose(scores), truth.scores),
  );
  const errors = product(scores, u.mmul(v.transpose()).to2DArray()).flatMap(
    (row, i) => row.map((z, c) => Math.abs(z - truth.scores[i][c])),
  );
  return {
    subspaceDegrees: (Math.acos(Math.min(1, ...cosines)) * 180) / Math.PI,
    scoreMse: average(errors.map((x) => x * x)),
    scoreMae: average(errors),
  };
}
