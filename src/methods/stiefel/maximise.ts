/** The mode of a traced density, by BFGS in the coordinates that NUTS moves in. */
import { InputError } from "../../data/errors.js";
import { checkInteger } from "../../data/options.js";
import { groupRows } from "../../data/table.js";
import { carefulPrecision } from "../../kernels/dense/product.js";
import { evaluateDensity } from "../../kernels/mcmc/hamiltonian.js";
import { bfgsSteps, type Minimum } from "../../numerics/bfgs.js";
import { Random, streamKey } from "../../numerics/random.js";
import { matrixOf, type Rows } from "../../numerics/row-matrices.js";
import { range } from "../../numerics/summaries.js";
import { type Result, Run, type RunOptions } from "../../runtime/run.js";
import {
  type DensityModel,
  traceDensity,
} from "../../trace/density/density.js";
import type { DataValue } from "../../trace/density/graph.js";
import type { ParameterType } from "../../trace/density/parameters.js";
import { pointFrom, type Start } from "../mcmc/posterior.js";

export interface MaximiseOptions extends RunOptions {
  /** Of the first search. What it leaves out, and every other start, is random. */
  start?: Start;
  /** Default 8. */
  starts?: number;
  /** Default 1000. */
  maxIterations?: number;
}

export interface DensityMaximum extends Result {
  /** Parameters and derived quantities. A matrix is an array of rows. */
  estimates: Record<string, number | number[] | Rows>;
  logDensity: number;
  iterations: number;
  converged: boolean;
  /** What each start reached, highest first. */
  modes: number[];
}

/** BFGS holds a dense matrix of this order. */
const MOST_COORDINATES = 3000;

/** Maximises a density over frames and any other parameters. No Jacobian is added. */
export async function maximiseDensity<
  Parameter extends string,
  Name extends string,
>(
  given: DensityModel<Parameter, Name>,
  data: Record<Name, DataValue> = {} as Record<Name, DataValue>,
  options: MaximiseOptions = {},
): Promise<DensityMaximum> {
  const run = new Run(options);
  const model = given as DensityModel;
  const starts = checkInteger("starts", options.starts ?? 8, { min: 1 });
  const maxIterations = checkInteger(
    "maxIterations",
    options.maxIterations ?? 1000,
    { min: 1 },
  );
  const bare = (type: ParameterType): ParameterType =>
    type?.constrain && {
      ...type,
      constrain: (...free) => ({ value: type.constrain(...free).value }),
    };
  const parameters = Object.fromEntries(
    Object.entries(model.parameters ?? {}).map(([name, type]) => [
      name,
      bare(type),
    ]),
  );
  const density = traceDensity({ ...model, parameters }, data);
  const packed = density.pack(data);
  const places = Object.values(density.coordinates).flat();
  if (places.length > MOST_COORDINATES)
    throw new InputError(
      `The model has ${places.length} free coordinates, and at most ${MOST_COORDINATES} can be maximised.`,
    );
  const precision = carefulPrecision(run);
  const evaluate = (points: number[][]): ReturnType<typeof evaluateDensity> =>
    evaluateDensity(
      run,
      density,
      packed,
      points.map((x) => {
        const point = new Float64Array(density.dimension);
        places.forEach((at, k) => (point[at] = x[k]));
        return point;
      }),
      precision,
    );

  const settings =
    precision === "f64"
      ? { maxIterations }
      : { maxIterations, tolerance: 1e-6, noise: 1e-6 };
  let open = range(starts).map((k) => {
    const point = pointFrom(
      density,
      (k === 0 && options.start) || {},
      new Random(streamKey(run.seed, "start"), k),
    );
    const search = bfgsSteps(
      places.map((at) => point[at]),
      settings,
    );
    return { search, step: search.next() };
  });
  const ends: Minimum[] = [];
  // All searches share each launch of the kernel.
  while (open.length > 0) {
    const found = await evaluate(
      open.map(({ step }) => step.value as number[]),
    );
    open.forEach((each, k) => {
      const { logDensity, gradient } = found[k];
      each.step = each.search.next({
        value: -logDensity,
        gradient: places.map((at) => -gradient[at]),
      });
      if (each.step.done && Number.isFinite(each.step.value.value))
        ends.push(each.step.value);
    });
    open = open.filter(({ step }) => !step.done);
  }
  const [best] = ends.sort((a, b) => a.value - b.value);
  if (!best)
    throw new InputError(
      "The density is not finite at any start. Check the model, or give a start.",
    );
  if (!best.converged)
    run.warn(
      `The search had not converged after ${best.iterations} steps. Raise maxIterations, or give a start.`,
    );

  const [{ values }] = await evaluate([best.x]);
  const members = groupRows(density.names.map((name) => name.split("[")[0]));
  const estimates = Object.fromEntries(
    [...members].map(([name, indices]) => {
      const own = indices.map((i) => values[i]);
      const [rows, columns] = parameters[name]?.shape ?? [];
      if (columns)
        return [name, matrixOf(rows, columns, (i, j) => own[i * columns + j])];
      return [name, density.names[indices[0]] === name ? own[0] : own];
    }),
  );
  return run.finish({
    estimates,
    logDensity: -best.value,
    iterations: best.iterations,
    converged: best.converged,
    modes: ends.map(({ value }) => -value),
  });
}
