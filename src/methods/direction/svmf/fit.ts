/** `direction svmf` without covariates: Scealy and Wood (2019), Sections 4.1 and 5. */
import type { RowsInput } from "../../../data/angles.js";
import { checkInteger, checkLevel } from "../../../data/options.js";
import { Random, streamKey } from "../../../numerics/random.js";
import {
  eigenOf,
  product,
  type Rows,
  scatterOf,
  times,
  transpose,
} from "../../../numerics/row-matrices.js";
import { firstAtLeast, sorted, sum } from "../../../numerics/summaries.js";
import { type Result, Run } from "../../../runtime/run.js";
import { readDirections } from "../directions.js";
import {
  axesFor,
  meanDirection,
  spatialMedian,
  sphericalMedian,
  tangentAxes,
} from "../frames.js";
import { drawScaled, type ScaledVmf } from "./distribution.js";
import { meanCovariance, parametricRefits, turned } from "./errors.js";
import { estimateScaled, type Model } from "./estimate.js";
import { namedSpread } from "./parameters.js";
import {
  checkSample,
  type Ellipse,
  ellipseOf,
  locate,
  type Located,
  replicatesOf,
  type ScaledOptions,
  type Spread,
  spreadOf,
  warnIfFew,
} from "./shared.js";
import { bestWeight, fitTailWeights, tailWeights } from "./tail-weights.js";

export interface ScaledVmfOptions extends ScaledOptions {
  /** The paper's estimator: kappa and V at the sample mean, then the mean once. */
  singlePass?: boolean;
}

/** It is itself a distribution, on the data's own axes. */
export interface ScaledVmfFit extends Result, Located, Required<ScaledVmf> {
  converged: boolean;
  /** Whether Proposition 1 guarantees a single mode. */
  unimodal: boolean;
  /** With its axes as columns. */
  frame: Rows;
  /** mu, kappa and V in that frame, as in the paper, with errors from the parametric bootstrap. */
  parameters: ({ name: string; estimate: number } & Spread)[];
  locations: {
    mean: number[];
    spatialMedian: number[];
    sphericalMedian: number[];
  };
  /** From the bootstrap if there is one, or else from the observed information. */
  ellipse: Ellipse | null;
  /** For each tail weight that was tried. `ks` has a statistic for each tangent margin. */
  profile: { a1: number; logLik: number; ks: number[] }[];
}

/** Kolmogorov and Smirnov's distances from a large sample of the fit. */
function marginDistances(
  rows: Rows,
  model: Model,
  seed: number,
  size: number,
): number[] {
  const drawn = transpose(
    drawScaled(model, size, new Random(streamKey(seed, "margins"))),
  );
  return transpose(rows)
    .slice(1)
    .map((margin, j) => {
      const reference = sorted(drawn[j + 1]);
      return sorted(margin).reduce((most, x, i) => {
        const share = firstAtLeast(reference, x) / size;
        return Math.max(
          most,
          share - i / rows.length,
          (i + 1) / rows.length - share,
        );
      }, 0);
    });
}

export async function fitScaledVmf(
  data: RowsInput,
  options: ScaledVmfOptions = {},
): Promise<ScaledVmfFit> {
  const run = new Run(options);
  const [level, replicates, weights] = [
    checkLevel(options.level),
    replicatesOf(options),
    tailWeights(options),
  ];
  const directions = readDirections(run, data, options);
  const { rows } = directions;
  const p = checkInteger("vector's length", rows[0].length, { min: 3 });
  checkSample(run, directions, p + 2, p - 1);
  warnIfFew(run, rows);
  const axes = axesFor(rows, options.frame);
  const centred = rows.map((y) => times(axes, y));
  const exponent = options.asPrinted ? p - 1 : p;
  const singlePass = Boolean(options.singlePass);
  const fits = await fitTailWeights(run, weights, (a1) =>
    estimateScaled(centred, { a1, exponent, singlePass }),
  );
  const byKs = options.a1 === "ks";
  const profile = fits.map((fit) => ({
    a1: fit.a1,
    logLik: fit.logLik,
    ks: byKs ? marginDistances(centred, fit, run.seed, 20_000) : [],
  }));
  const fit = bestWeight(
    fits,
    profile.map(({ ks, logLik }) => (byKs ? sum(ks) : -logLik)),
    byKs ? 1e-4 : undefined,
  );
  if (!fit.converged)
    run.warn(
      "The fit did not converge. Look for repeated directions, or try another a1.",
    );

  const settings = { a1: fit.a1, exponent, singlePass };
  const refits = await parametricRefits(
    run,
    centred,
    fit,
    settings,
    replicates,
  );
  const entries = ({ mean, kappa, shape }: Model): [string, number][] => [
    ...mean.map((x, j): [string, number] => [`mu[${j + 1}]`, x]),
    ...namedSpread(kappa, shape),
  ];
  const replicated = refits.map(entries);
  const tangent = tangentAxes(fit.mean);
  const covariance =
    refits.length > p
      ? scatterOf(refits.map(({ mean }) => times(tangent, mean)))
      : meanCovariance(centred, fit, settings);
  const model = turned(fit, (x) => times(transpose(axes), x));
  const a2 = Math.sqrt(eigenOf(fit.shape).values[0]);
  return run.finish({
    ...locate(directions, model.mean, fit.logLik, level),
    ...model,
    converged: fit.converged,
    unimodal:
      fit.a1 >= 1 &&
      fit.a1 <= a2 &&
      fit.kappa >= fit.a1 * p * ((a2 / fit.a1) ** 2 - 1),
    frame: transpose(axes),
    parameters: entries(fit).map(([name, estimate], k) => ({
      name,
      estimate,
      ...spreadOf(
        estimate,
        replicated.map((own) => own[k][1]),
        level,
        k < p,
      ),
    })),
    locations: {
      mean: meanDirection(rows),
      spatialMedian: spatialMedian(rows),
      sphericalMedian: sphericalMedian(rows),
    },
    ellipse: covariance
      ? ellipseOf(covariance, product(tangent, axes), level)
      : null,
    profile,
  });
}
