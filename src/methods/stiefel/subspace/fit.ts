/** Covariances of several groups that differ within one subspace (Franks and Hoff, 2019). */
import { InputError, listSome } from "../../../data/errors.js";
import {
  checkChoice,
  checkInteger,
  checkLevel,
} from "../../../data/options.js";
import { leadingAxes } from "../../../numerics/lanczos.js";
import { Random, streamKey } from "../../../numerics/random.js";
import {
  identity,
  type Rows,
  times,
  transpose,
} from "../../../numerics/row-matrices.js";
import { dot, indexOfLeast, range } from "../../../numerics/summaries.js";
import { Run } from "../../../runtime/run.js";
import { scheduleFrom } from "../../mcmc/options.js";
import { describeDraws } from "../../mcmc/summary.js";
import { uniformFrame } from "../draws.js";
import {
  checkFrame,
  checkMatrix,
  checkRank,
  meanMatrix,
  normOf,
  plus,
  polarFactor,
  scaled,
} from "../geometry.js";
import { logDensityOf } from "./classify.js";
import { type Ascent, ascentOf, polarOf } from "./em.js";
import { completeLinkage, goodnessOf } from "./measures.js";
import { sampleSpikes } from "./posterior.js";
import { prepare } from "./prepare.js";
import { regionOf, viewOf } from "./region.js";
import { sizesOf } from "./sizes.js";
import { spanOf } from "./span.js";
import type { SharedSubspaceFit, SharedSubspaceOptions } from "./types.js";

export async function fitSharedSubspace(
  input: Rows,
  options: SharedSubspaceOptions = {},
): Promise<SharedSubspaceFit> {
  const run = new Run(options);
  const { rows, groups } = prepare(run, input, options);
  const p = rows[0].length;
  const level = checkLevel(options.level);
  const schedule = scheduleFrom(options, { warmup: 200 });
  const most = checkInteger("maxIterations", options.maxIterations ?? 5000, {
    min: 1,
  });
  const starts = checkInteger("starts", options.starts ?? 1, { min: 1 });
  const ids = groups.map(({ id }) => id);
  const viewed = (options.view ?? []).map((id) => ids.indexOf(id));
  if (viewed.length > 2 || viewed.includes(-1))
    throw new InputError(
      `Option view takes one or two of the groups ${listSome(ids)}, not ${options.view!.join(", ")}.`,
    );

  const span = await spanOf(run, rows, options.dimension === p);
  const { coordinates } = span;
  const width = coordinates[0].length;
  const {
    dimension: s,
    rank,
    own,
  } = await sizesOf(run, coordinates, groups, p, options);
  const longest = options.curve
    ? checkRank("curve", options.curve, width, "the rank of the centred data")
    : 0;
  const regionAxis = checkChoice(
    "regionAxis",
    options.regionAxis ?? (rank > 1 ? "ratio" : "first"),
    ["ratio", "first"],
  );

  const stacked = groups.flatMap(({ first, end, spread }) =>
    scaled(coordinates.slice(first, end), spread ** -0.5),
  );
  const pooled =
    s === p && longest === 0
      ? identity(p)
      : leadingAxes(stacked, Math.max(s, longest));
  const ascent = ascentOf(run, coordinates, groups, p);
  const ascend = (start: Rows): Promise<Ascent> =>
    ascent(transpose(start), most);
  const given =
    options.start &&
    transpose(
      checkFrame("The start", checkMatrix("The start", options.start, p, s)),
    );
  const fits = [
    await ascend(
      given
        ? polarFactor(transpose(given.map(span.lower)))
        : transpose(pooled.slice(0, s)),
    ),
  ];
  for (const i of range(starts - 1))
    fits.push(
      await ascend(
        uniformFrame(new Random(streamKey(run.seed, "start"), i), width, s),
      ),
    );
  const heights = fits.map(({ trace }) => trace.at(-1)!);
  const best = fits[indexOfLeast(heights.map((x) => -x))];
  if (!best.converged)
    run.warn(
      `The EM had not converged after ${most} steps. Raise maxIterations.`,
    );

  const goodness = (fit: Ascent): ReturnType<typeof goodnessOf>[] =>
    fit.groups.map(({ values, noise }, k) =>
      goodnessOf(
        values,
        own[k].map((x) => x / groups[k].n),
        noise,
        p / groups[k].n,
      ),
    );
  const curve: SharedSubspaceFit["curve"] = [];
  for (let dimension = 1; dimension <= longest; dimension++)
    curve.push(
      ...goodness(await ascend(transpose(pooled.slice(0, dimension)))).map(
        ({ gamma }, k) => ({ dimension, id: ids[k], gamma }),
      ),
    );

  const sufficient = groups.map((group, k) => ({
    ...group,
    ...best.groups[k],
  }));
  const posteriors =
    options.sample === false
      ? undefined
      : await sampleSpikes(run, sufficient, p, rank, schedule);
  const signals = best.groups.map(({ covariance, noise }) =>
    plus(covariance, identity(s), -noise),
  );
  const shown = posteriors?.map(({ signal }) => signal) ?? signals;
  const view = viewOf(
    viewed.length === 2
      ? plus(shown[viewed[0]], shown[viewed[1]], -1)
      : (shown[viewed[0]] ?? meanMatrix(shown)),
  );
  const densities = best.groups.map((group) =>
    logDensityOf(group, group.noise),
  );
  const assigned = coordinates
    .map((row) => times(best.basis, row))
    .map((scores) =>
      indexOfLeast(densities.map((density) => -density(scores))),
    );
  const distances = signals.map((a) =>
    signals.map((b) => normOf(plus(a, b, -1))),
  );
  const basis = transpose(
    width === p ? best.basis : polarOf(best.basis.map(span.lift)),
  );
  const draws = posteriors?.flatMap((each, k) =>
    Object.entries(each.draws).map(
      ([name, chains]) => [`${name} of ${ids[k]}`, chains] as const,
    ),
  );
  const fitness = goodness(best);
  return run.finish({
    dimension: s,
    rank,
    basis,
    centerRows: Boolean(options.centerRows),
    groups: sufficient.map(
      ({ id, n, noise, covariance, values, means, first, end }, k) => ({
        id,
        df: n,
        noiseVariance: noise,
        covariance,
        eigenvalues: values,
        ...fitness[k],
        means,
        correct: assigned.slice(first, end).filter((each) => each === k).length,
        signal: posteriors?.[k].signal,
        stein: posteriors?.[k].stein,
        region:
          posteriors && s > 1
            ? regionOf(posteriors[k].viewed(view), regionAxis, level)
            : undefined,
      }),
    ),
    profileLogLik: best.trace.at(-1)!,
    trace: best.trace,
    iterations: best.trace.length - 1,
    converged: best.converged,
    modes: heights
      .sort((a, b) => b - a)
      .filter((x, i) => i === 0 || heights[i - 1] - x > 0.01),
    curve,
    distances,
    tree: completeLinkage(distances),
    parameters: describeDraws(run, Object.fromEntries(draws ?? []), { level }),
    level,
    regionAxis,
    loadings: basis
      .map((row, i) => ({
        name: options.names?.[i] ?? `${i + 1}`,
        x: dot(row, view[0]),
        y: s > 1 ? dot(row, view[1]) : 0,
      }))
      .sort((a, b) => b.x ** 2 + b.y ** 2 - a.x ** 2 - a.y ** 2),
  });
}
