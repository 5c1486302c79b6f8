/** `direction projected`: the general projected normal of Hernandez-Stumpfhauser et al. (2017). */
import type { RowsInput } from "../../../data/angles.js";
import { InputError } from "../../../data/errors.js";
import { checkInteger, checkLevel } from "../../../data/options.js";
import { pickRows, toTable } from "../../../data/table.js";
import { sampleProjected } from "../../../kernels/direction/gibbs.js";
import {
  type CovarianceKind,
  Layout,
} from "../../../kernels/direction/layout.js";
import { Random, streamKey } from "../../../numerics/random.js";
import { columnMeans } from "../../../numerics/row-matrices.js";
import { indexOfLeast, range } from "../../../numerics/summaries.js";
import { type Result, Run } from "../../../runtime/run.js";
import { scheduleFrom } from "../../mcmc/options.js";
import {
  describeDraws,
  type Draws,
  type ParameterSummary,
} from "../../mcmc/summary.js";
import { readDirections, warnIfUniform } from "../directions.js";
import type { Notation } from "../notation.js";
import { describeComponents, type ProjectedComponent } from "./components.js";
import { namedDraws, relabel } from "./draws.js";
import {
  covarianceKind,
  designsOf,
  encode,
  heldOutRows,
  isNearlyCollinear,
  priorOf,
  type ProjectedOptions,
} from "./model.js";
import {
  type Criteria,
  criteriaOf,
  type Predictive,
  predictiveOf,
} from "./predictive.js";
import { latentStart, typicalLength } from "./starts.js";

export interface ProjectedFit extends Result, Omit<Criteria, "components"> {
  n: number;
  notation: Notation;
  covariance: CovarianceKind;
  terms: { mean: string[]; gamma: string[] };
  parameters: ParameterSummary[];
  components: ProjectedComponent[];
  /** For each number of components that was tried. */
  models: Criteria[];
  /** On a circle or a sphere, one for each row of option `at`. */
  predictive: Predictive[];
  /** The fitted rows as unit vectors, with each component's probability. */
  rows: { id: string; vector: number[]; memberships: number[] }[];
  /** Not enumerable, so that JSON leaves them out. */
  draws: Draws;
}

const MOST_COEFFICIENTS = 600;

export async function fitProjectedNormal(
  data: RowsInput,
  options: ProjectedOptions = {},
): Promise<ProjectedFit> {
  const run = new Run(options);
  const level = checkLevel(options.level);
  const covariance = covarianceKind(options);
  const {
    table,
    ids,
    rows: all,
    notation,
  } = readDirections(run, data, options);
  const isHeld = heldOutRows(table, options.holdout);
  const [kept, held] = [false, true].map((flag) =>
    range(all.length).filter((i) => isHeld[i] === flag),
  );
  const [n, k] = [kept.length, all[0].length];
  if (n <= k)
    throw new InputError(
      `A projected normal in ${k} dimensions needs more than ${k} rows, and ${table.source} has ${n}.`,
    );
  const { terms, rows } = designsOf(
    pickRows(table, kept),
    kept.map((i) => all[i]),
    options,
  );
  const heldOut =
    held.length > 0
      ? {
          directions: held.map((i) => all[i]),
          ...encode(terms, pickRows(table, held)),
        }
      : undefined;
  const wanted = options.at && encode(terms, toTable(options.at, "option at"));
  const grid = checkInteger("grid", options.grid ?? (k === 2 ? 360 : 90), {
    min: 8,
    max: 2000,
  });
  if (k > 3 && (options.at || options.grid))
    throw new InputError("Options at and grid need a circle or a sphere.");
  if (k * Math.max(terms.mean.length, terms.gamma.length) > MOST_COEFFICIENTS)
    throw new InputError(
      `The dimension times the number of terms may be at most ${MOST_COEFFICIENTS}. Choose fewer terms.`,
    );
  const counts = [options.components ?? 1]
    .flat()
    .map((count) =>
      checkInteger("components", count, { min: 1, max: Math.min(30, n) }),
    );
  checkInteger("components' length", counts.length, { min: 1 });
  const length = typicalLength(rows.directions);
  if (length >= 1e4)
    throw new InputError(
      `The directions in ${table.source} are all the same to within 0.006 degrees, which is too little spread for this model.`,
    );
  if (Math.max(...counts, terms.mean.length) === 1)
    warnIfUniform(run, rows.directions);

  const needsF64 =
    length > 100 || [rows.meanRows, rows.gammaRows].some(isNearlyCollinear);
  if (needsF64 && run.precision === "f32" && !run.mayRerun)
    run.warn(
      "The covariates are nearly collinear, or the directions nearly equal, which f32 may not resolve. Use precision auto.",
    );
  const precision = needsF64 ? run.finePrecision : run.precision;
  const averages = [columnMeans(rows.meanRows), columnMeans(rows.gammaRows)];
  const fits = [];
  for (const components of counts) {
    const layout = new Layout(
      k,
      terms.mean.length,
      terms.gamma.length,
      components,
      covariance,
    );
    // A sweep yields few effective draws, so where sweeps are cheap there are more.
    const thin = Math.max(
      1,
      Math.min(20, Math.round(6e4 / (n * k * components))),
    );
    const schedule = scheduleFrom(options, {
      thin,
      warmup: Math.max(1000, 250 * thin),
    });
    const chains = await sampleProjected(
      run,
      { layout, rows, prior: priorOf(layout, options) },
      (chain) =>
        latentStart(
          rows.directions,
          components,
          new Random(streamKey(run.seed, "projected start"), chain),
        ),
      schedule,
      precision,
    );
    const posterior = {
      layout,
      precision,
      chains: relabel(layout, chains, averages[0]),
    };
    fits.push({
      posterior,
      ...(await criteriaOf(run, posterior, rows, heldOut)),
    });
  }
  const models = fits.map(({ criteria }) => criteria);
  const { posterior, criteria, memberships } =
    fits[indexOfLeast(models.map(({ plsl, dic }) => plsl ?? dic))];
  const draws = namedDraws(posterior.layout, terms, posterior.chains);
  const places = wanted
    ? wanted.meanRows.map((row, i) => [row, wanted.gammaRows[i]])
    : [[rows.meanRows[0], rows.gammaRows[0]]];
  const predictive: Predictive[] = [];
  for (const place of k <= 3 ? places : [])
    predictive.push(await predictiveOf(run, posterior, place, grid, notation));
  const parameters = describeDraws(run, draws, { level });
  if (
    length > 10 &&
    covariance !== "identity" &&
    parameters.some(({ rhat }) => rhat! > 1.1)
  )
    run.warn(
      "Directions this concentrated hardly tell the mean's length from the covariance, and longer chains help little. Directions and densities mix far better. Covariance identity has no such ridge.",
    );
  const result = run.finish({
    n,
    notation,
    covariance,
    terms: {
      mean: terms.mean.map(({ name }) => name),
      gamma: terms.gamma.map(({ name }) => name),
    },
    parameters,
    ...criteria,
    components: describeComponents(posterior, averages, notation, level),
    models,
    predictive,
    rows: kept.map((row, i) => ({
      id: ids[row],
      vector: all[row],
      memberships: memberships[i],
    })),
    draws,
  });
  return Object.defineProperty(result, "draws", { enumerable: false });
}
