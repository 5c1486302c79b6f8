/** Registration of exponential-family curves (Wrobel et al., 2019). */
import type { Curve, CurveInput } from "../../../data/curves.js";
import { InputError } from "../../../data/errors.js";
import { checkInteger } from "../../../data/options.js";
import { describeRegistration } from "../../../data/registration.js";
import {
  cumulative,
  evenGrid,
  interpolate,
} from "../../../numerics/interpolation.js";
import { firstAtLeast, mean, sum } from "../../../numerics/summaries.js";
import { Run } from "../../../runtime/run.js";
import { functionsFrom, isShort, listed } from "../curves.js";
import {
  fitComponents,
  lossesOf,
  TOLERANCE,
  warnOfSeparation,
} from "./components.js";
import { LAWS, pooledFit } from "./family.js";
import { describeComponents, type Fpca, subjectTemplates } from "./fpca.js";
import type { Pieces } from "./pieces.js";
import { type Sample, sampleFrom, toClock } from "./sample.js";
import type { LikelihoodOptions, LikelihoodRegistration } from "./types.js";
import { Warper } from "./warper.js";

const UNIT_GRID = Float64Array.from(evenGrid(0, 1, 101));
/** The mean squared change of the warps, on [0, 1], that ends the joint fit. */
const SETTLED = 1e-4;

/** The spline fit of each subject's supplied template. */
function suppliedTemplates(
  run: Run,
  sample: Sample,
  pieces: Pieces,
  inputs: readonly CurveInput[],
): number[][] {
  const { family, offset } = sample;
  const fine = Float64Array.from(evenGrid(0, 1, 501));
  const given = functionsFrom(run, inputs, { leastCurves: 1 });
  const fits = new Map(
    given.map(({ id, t, value }) => {
      const bad = value.find((y) => Number.isNaN(LAWS[family].link(y)));
      if (bad !== undefined)
        throw new InputError(
          `Template ${id} has the value ${bad}, which is no mean of the ${family} family.`,
        );
      const means = interpolate(t, value, toClock(sample, fine)).map(
        (y) => y - offset,
      );
      const theta = pooledFit(family, pieces, [fine], [means]);
      return [id, theta];
    }),
  );
  return sample.curves.map(({ id }) => {
    const theta = fits.get(given.length === 1 ? given[0].id : id);
    if (!theta)
      throw new InputError(
        `Subject ${id} has no template. Give one template, or one for each id.`,
      );
    return theta;
  });
}

/** Running means over a twentieth of the span, to draw and score discrete curves. */
function smoothed(curve: Curve): Curve {
  const { t, value } = curve;
  const sums = cumulative(value);
  const reach = (t.at(-1)! - t[0]) / 40;
  const times = Float64Array.from(evenGrid(t[0], t.at(-1)!, 101));
  const means = times.map((x) => {
    const first = Math.max(0, firstAtLeast(t, x - reach) - 1);
    const end = Math.min(t.length, firstAtLeast(t, x + reach) + 1);
    return (sums[end] - sums[first]) / (end - first);
  });
  return { ...curve, t: times, value: means };
}

function meanSquaredChange(before: Float64Array, after: Float64Array): number {
  let total = 0;
  for (let j = 0; j < before.length; j++) total += (after[j] - before[j]) ** 2;
  return total / before.length;
}

/** Registers binary, count, gamma or Gaussian curves, with no smoothing beforehand. */
export async function registerLikelihood(
  curves: readonly CurveInput[],
  options: LikelihoodOptions = {},
): Promise<LikelihoodRegistration> {
  const run = new Run(options);
  const sample = sampleFrom(run, curves, options);
  const { family, offset } = sample;
  const maxIterations = checkInteger(
    "maxIterations",
    options.maxIterations ?? 10,
    {
      min: 1,
    },
  );
  const asked = options.components ?? options.varianceShare;
  const joint =
    asked === undefined
      ? !options.template && ["bernoulli", "gaussian"].includes(family)
      : asked !== 0;
  const warper = new Warper(run, sample, options);

  let pieces = sample.piecesAt(sample.times);
  const pooled = options.template
    ? []
    : pooledFit(family, pieces, sample.times, sample.values);
  let templates = options.template
    ? suppliedTemplates(run, sample, pieces, options.template)
    : sample.times.map(() => pooled);
  const trace = [sum(lossesOf(sample, pieces, templates, sample.times))];
  let minima = await warper.step(pieces, templates);
  let times = warper.times();
  trace.push(sum(lossesOf(sample, pieces, templates, times)));

  let fpca: Fpca | undefined;
  let converged = !joint;
  for (let round = 0; joint; round++) {
    const isLast = converged || round === maxIterations;
    run.progress("registering", isLast ? maxIterations : round, maxIterations);
    fpca = await fitComponents(
      run,
      sample,
      times,
      options,
      isLast ? TOLERANCE.final : TOLERANCE.round,
      fpca,
    );
    [pieces, templates] = [fpca.pieces, subjectTemplates(fpca.state)];
    if (isLast) break;
    minima = await warper.step(pieces, templates);
    const before = times;
    times = warper.times();
    trace.push(sum(lossesOf(sample, pieces, templates, times)));
    converged =
      mean(times.map((h, i) => meanSquaredChange(before[i], h))) <= SETTLED;
  }
  if (!converged)
    run.warn(
      `The warps were still moving after ${maxIterations} rounds. Raise maxIterations.`,
    );
  if (fpca?.converged === false)
    run.warn("The final functional PCA did not converge.");
  const average =
    fpca?.state.functions.at(-1) ??
    templates[0].map((_, j) => mean(templates.map((theta) => theta[j])));
  warnOfSeparation(run, sample, average);

  const losses = lossesOf(sample, pieces, templates, times);
  const subjects = sample.curves.map(
    ({ id, t, value }, i): LikelihoodRegistration["subjects"][number] => ({
      id,
      status:
        sample.held[i] ??
        (minima[i].status === "converged" ? "ok" : "not-converged"),
      negLogLik: losses[i],
      beta: toClock(sample, warper.betas[i]),
      t: Array.from(t),
      value: Array.from(value),
      registeredTime: toClock(sample, times[i]),
    }),
  );
  for (const [wanted, problem] of [
    ["not-converged", "These warps did not converge"],
    ["too-few-points", "Curves of under 4 points are not warped"],
  ]) {
    const some = subjects.filter(({ status }) => status === wanted);
    if (some.length > 0)
      run.warn(`${problem}: ${listed(some.map(({ id }) => id))}.`);
  }
  const warps = sample.curves.map(({ t }, i) => {
    if (isShort({ t })) return { from: [...sample.span], to: [...sample.span] };
    const { basis } = warper.grids[i];
    const h = basis.evaluate(
      warper.betas[i],
      evenGrid(basis.knots[0], basis.knots.at(-1)!, 101),
    );
    for (let j = 1; j < h.length; j++) h[j] = Math.max(h[j], h[j - 1]);
    return { from: toClock(sample, h), to: evenGrid(t[0], t.at(-1)!, 101) };
  });
  return run.finish({
    ...describeRegistration({
      curves:
        family === "gaussian" ? sample.curves : sample.curves.map(smoothed),
      grid: toClock(sample, UNIT_GRID),
      warps,
      template: Array.from(pieces.evaluate(average, UNIT_GRID), (eta) =>
        LAWS[family].mean(eta + offset),
      ),
    }),
    family,
    meanBasis: sample.meanBasis,
    negLogLik: sum(losses),
    trace,
    iterations: trace.length - 2,
    converged,
    subjects,
    fpca: fpca ? describeComponents(sample, fpca) : null,
  });
}
