/** Binary and Gaussian functional PCA, alone or as a half of the joint fit. */
import type { CurveInput } from "../../../data/curves.js";
import { InputError } from "../../../data/errors.js";
import { checkInteger, checkNumber } from "../../../data/options.js";
import { cumulative } from "../../../numerics/interpolation.js";
import { firstAtLeast, sum } from "../../../numerics/summaries.js";
import { Run } from "../../../runtime/run.js";
import { emStep } from "./em.js";
import { negLogLik, pooledFit } from "./family.js";
import {
  converge,
  describeComponents,
  firstState,
  type Fpca,
  subjectTemplates,
} from "./fpca.js";
import type { Pieces } from "./pieces.js";
import { type Sample, sampleFrom } from "./sample.js";
import type { FunctionalPca, FunctionalPcaOptions } from "./types.js";

/** Gains of the bound, for each observation, at which EM stops. */
export const TOLERANCE = { alone: 3e-8, final: 1e-6, round: 3e-5 };

export function lossesOf(
  sample: Sample,
  pieces: Pieces,
  templates: number[][],
  times: Float64Array[],
): number[] {
  return times.map((t, i) =>
    negLogLik(
      sample.family,
      sample.values[i],
      pieces.evaluate(templates[i], t),
    ),
  );
}

export function warnOfSeparation(
  run: Run,
  { family }: Sample,
  template: number[],
): void {
  if (
    family !== "gaussian" &&
    template.some((x) => x < -25 || (family === "bernoulli" && x > 25))
  )
    run.warn(
      "Over some stretch nearly all values are 0 (or all 1), so the template there is not determined. Lower meanBasis, or cut that stretch.",
    );
}

export async function fitComponents(
  run: Run,
  sample: Sample,
  times: Float64Array[],
  options: FunctionalPcaOptions,
  tolerance: number,
  previous?: Fpca,
): Promise<Fpca> {
  const { family, values, curves } = sample;
  if (family !== "bernoulli" && family !== "gaussian")
    throw new InputError(
      `There is no functional PCA for the ${family} family. Register to a template, with components 0.`,
    );
  const pieces = sample.piecesAt(times);
  const step = emStep(run, family === "bernoulli", pieces, times, values);
  const gain = tolerance * sum(times.map(({ length }) => length));
  if (previous)
    return { pieces, ...(await converge(run, step, previous.state, gain)) };
  const alpha = pooledFit(family, pieces, sample.times, values);
  const fit = async (K: number): Promise<Fpca> => ({
    pieces,
    ...(await converge(run, step, firstState(run, sample, alpha, K), gain)),
  });
  const most = Math.min(pieces.basis.size, curves.length - 1);
  if (options.varianceShare === undefined)
    return fit(
      checkInteger("components", options.components ?? Math.min(2, most), {
        min: 1,
        max: most,
      }),
    );
  if (options.components !== undefined)
    throw new InputError("Give components or varianceShare, not both.");
  const share = checkNumber("varianceShare", options.varianceShare, {
    above: 0,
    below: 1,
  });
  const explained = cumulative(
    describeComponents(sample, await fit(Math.min(most, 10))).eigenvalues,
  );
  return fit(Math.max(1, firstAtLeast(explained, share * explained.at(-1)!)));
}

/** Functional PCA of binary or Gaussian curves, which may be sparse and irregular. */
export async function functionalPca(
  curves: readonly CurveInput[],
  options: FunctionalPcaOptions = {},
): Promise<FunctionalPca> {
  const run = new Run(options);
  const sample = sampleFrom(run, curves, options);
  const fit = await fitComponents(
    run,
    sample,
    sample.times,
    options,
    TOLERANCE.alone,
  );
  if (!fit.converged) run.warn("The functional PCA did not converge.");
  warnOfSeparation(run, sample, fit.state.functions.at(-1)!);
  return run.finish({
    ids: sample.curves.map(({ id }) => id),
    family: sample.family,
    meanBasis: sample.meanBasis,
    negLogLik: sum(
      lossesOf(sample, fit.pieces, subjectTemplates(fit.state), sample.times),
    ),
    ...describeComponents(sample, fit),
  });
}
