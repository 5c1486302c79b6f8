/** Self-modelling warping functions (Gervini and Gasser, 2004). */
import type { Curve, CurveInput } from "../../../data/curves.js";
import { InputError } from "../../../data/errors.js";
import {
  checkChoice,
  checkInteger,
  checkNumber,
} from "../../../data/options.js";
import {
  describeRegistration,
  pointwiseMean,
} from "../../../data/registration.js";
import { evenGrid, interpolate } from "../../../numerics/interpolation.js";
import {
  dot,
  indexOfLeast,
  mean,
  median,
} from "../../../numerics/summaries.js";
import { Run } from "../../../runtime/run.js";
import {
  functionsFrom,
  meanSpan,
  stretch,
  withoutConstant,
} from "../curves.js";
import { landmarkWarp, suppliedTimes } from "../landmarks/warps.js";
import { noiseShare, smoothedCoarsely } from "../rough.js";
import { classifyScores } from "./classify.js";
import { Model } from "./model.js";
import {
  continueFrom,
  crossValidate,
  objectiveWithoutWarping,
  PATIENCE,
  type Search,
  searchDelimiters,
} from "./search.js";
import { describeSpline, fitSplineMean } from "./spline-mean.js";
import type { SelfModelOptions, SelfModelRegistration } from "./types.js";

/** The share of noise in the slopes from which the search runs on smoothed curves. */
const ROUGH = 0.75;

function commonGrid(run: Run, curves: Curve[]): number[] {
  if (curves.every(({ t }) => t === curves[0].t))
    return Array.from(curves[0].t);
  const points = Math.round(median(curves.map(({ t }) => t.length)));
  run.warn(
    `The curves' times differ, so each was interpolated at ${points} even times over its own span.`,
  );
  return evenGrid(...meanSpan(curves), points);
}

/** The pairs (p, q) to compare. */
function sizesFrom(
  { basis, components = 2 }: SelfModelOptions,
  points: number,
): number[][] {
  const sizes = [components].flat().flatMap((given) => {
    const q = checkInteger("components", given, {
      min: 1,
      max: Math.min(12, points - 2),
    });
    return [basis ?? Math.max(4, 3 * q)]
      .flat()
      .map((p) => [checkInteger("basis", p, { min: 3, max: 60 }), q]);
  });
  const usable = sizes.filter(([p, q]) => p >= q + 2);
  if (usable.length === 0)
    throw new InputError("Option basis must be at least components + 2.");
  return usable;
}

/** mean a = 1 needs a mean curve that the curves resemble. */
function refuseMixedSigns(rows: number[][], curves: Curve[]): void {
  const centre = pointwiseMean(rows);
  if (dot(centre, centre) > 0.02 * mean(rows.map((x) => dot(x, x)))) return;
  const opposed = curves[indexOfLeast(rows.map((x) => dot(x, rows[0])))].id;
  throw new InputError(
    `The curves nearly cancel (compare ${curves[0].id} with ${opposed}), so their scales cannot average 1. Give them a common sign.`,
  );
}

function landmarkMean(
  curves: Curve[],
  grid: number[],
  given: Record<string, number[]>,
): number[] | null {
  const marked = suppliedTimes(curves, given).flatMap((times, i) =>
    times.some(Number.isNaN) ? [] : [{ times, ...curves[i] }],
  );
  if (marked.length === 0) return null;
  const centre = pointwiseMean(marked.map(({ times }) => times));
  return pointwiseMean(
    marked.map(({ t, value, times }) =>
      interpolate(
        t,
        value,
        landmarkWarp("linear", grid, centre, t, times)(grid),
      ),
    ),
  );
}

/** Registers curves by a few localised warp components that are learned from them. */
export async function registerSelfModel(
  inputs: readonly CurveInput[],
  options: SelfModelOptions = {},
): Promise<SelfModelRegistration> {
  const run = new Run(options);
  const all = functionsFrom(run, inputs);
  const curves = withoutConstant(run, all);
  const grid = commonGrid(run, curves);
  const length = grid.at(-1)! - grid[0];
  const t = stretch(grid, grid, [0, 1]);
  const rows = curves.map((curve) =>
    Array.from(interpolate(curve.t, curve.value, stretch(grid, grid, curve.t))),
  );
  refuseMixedSigns(rows, curves);
  const starts = checkInteger("starts", options.starts ?? 50, {
    min: 1,
    max: 1e5,
  });
  const folds = Math.min(
    curves.length,
    options.folds === "loo"
      ? Infinity
      : checkInteger("folds", options.folds ?? 5, { min: 2 }),
  );
  const estimator = checkChoice("mean", options.mean, ["pointwise", "spline"]);
  const meanBasis = checkInteger(
    "meanBasis",
    options.meanBasis ?? Math.max(6, Math.min(20, Math.round(t.length / 3))),
    { min: 4, max: 100 },
  );
  const threshold = checkNumber("threshold", options.threshold ?? 0);
  const baselines = {
    plainMean: pointwiseMean(rows),
    landmarkMean: options.landmarkTimes
      ? landmarkMean(curves, grid, options.landmarkTimes)
      : null,
  };

  const pilots = noiseShare(curves, 1) > ROUGH && smoothedCoarsely(curves);
  const searchFor = async (model: Model, q: number): Promise<Search> => {
    if (!pilots) return searchDelimiters(run, model, q, starts);
    const pilot = new Model(
      evenGrid(0, 1, pilots[0].t.length),
      pilots.map(({ value }) => Array.from(value)),
      model.basis.size,
    );
    const { best } = await searchDelimiters(run, pilot, q, starts);
    return continueFrom(run, model, best);
  };
  const tried = [];
  for (const [p, q] of sizesFrom(options, t.length)) {
    const model = new Model(t, rows, p);
    const search = await searchFor(model, q);
    const row = {
      basis: p,
      components: q,
      objective: length * search.best.objective,
      error: length * crossValidate(model, search.best, folds),
    };
    tried.push({ model, search, row });
  }
  if (tried.length > 1)
    run.warn(
      "Held-out curves keep their fitted warps, so cross-validation hardly penalises more components. Look for where its error levels off.",
    );
  const { model, search } =
    tried[indexOfLeast(tried.map(({ row }) => row.error))];
  const converged = search.idle >= PATIENCE;
  if (!converged)
    run.warn("The objective was still falling at the last iteration.");
  const spline =
    estimator === "spline"
      ? await fitSplineMean(run, model, search.best, meanBasis)
      : undefined;
  const fit = spline?.fit ?? search.best;

  const warps = model.warped(fit).map(({ w }, i) => ({
    from: grid,
    to: stretch(w.with(0, 0).with(-1, 1), t, curves[i].t),
  }));
  const registration = describeRegistration({
    curves,
    grid,
    warps,
    template: fit.mu,
  });
  const scores = fit.scores.map((s) => s.map((x) => x * length));
  const place = new Map(curves.map(({ id }, i) => [id, i]));
  return run.finish({
    ...registration,
    objective: length * fit.objective,
    objectiveWithoutWarping: length * objectiveWithoutWarping(model),
    trace: (spline ?? search).trace.map((x) => x * length),
    iterations: (spline ?? search).trace.length - 1,
    converged,
    basis: model.basis.size,
    delimiters: fit.delimiters.map((k) => k + 1),
    coefficients: fit.C,
    components: fit.C.map((c) => model.component(c)),
    subjects: all.map(({ id }): SelfModelRegistration["subjects"][number] => {
      const i = place.get(id);
      return i === undefined
        ? { id, status: "constant", scale: null, scores: null }
        : { id, status: "ok", scale: fit.scales[i], scores: scores[i] };
    }),
    crossValidation: tried.map(({ row }) => row),
    baselines,
    splineMean: spline ? describeSpline(model, spline) : null,
    classification: options.groups
      ? classifyScores(registration.ids, scores, options.groups, threshold)
      : null,
  });
}
