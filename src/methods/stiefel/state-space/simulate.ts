/** Series from the four models, and their fixed-span variants (22) and (23). */
import { checkInteger, checkNumber } from "../../../data/options.js";
import { Random, streamKey } from "../../../numerics/random.js";
import {
  identity,
  lowerFactor,
  matrixOf,
  product,
  type Rows,
  times,
} from "../../../numerics/row-matrices.js";
import { range } from "../../../numerics/summaries.js";
import { langevinSampler } from "../draws.js";
import {
  checkMatrix,
  checkRank,
  orthonormalised,
  scaled,
  timesDiagonal,
} from "../geometry.js";
import {
  checkModel,
  type FrameSeries,
  meanOf,
  type StateSpaceModel,
} from "./model.js";

export interface FrameSeriesSimulationOptions {
  /** Default 100. */
  times?: number;
  /** Lags of y that lead both x and z, ahead of standard normal columns. Default 0. */
  lags?: number;
  /** The frame only turns within its span. */
  fixedSpan?: boolean;
  seed?: number;
}

/** The design of the paper's Section 6: first columns that alternate in sign. */
export function exampleModel({
  model = 1,
  responses = 3,
  regressors = 3,
  rank = 1,
  noise = 0.1,
  concentration = 50,
} = {}): StateSpaceModel {
  checkRank(
    "rank",
    rank,
    Math.min(
      checkInteger("responses", responses, { min: 1 }),
      checkInteger("regressors", regressors, { min: 1 }),
    ),
    "the responses and the regressors",
  );
  const frame = (n: number): Rows =>
    orthonormalised(
      matrixOf(n, rank, (i, j) =>
        j === 0 ? (-1) ** i : Number(i === j || i === j - 1),
      ),
    );
  const [start, fixed] = (
    model === 2 ? [regressors, responses] : [responses, regressors]
  ).map(frame);
  const omega = scaled(
    identity(responses),
    checkNumber("noise", noise, { above: 0 }),
  );
  return {
    model: model as 1 | 2,
    start,
    fixed,
    omega,
    concentration: Array<number>(rank).fill(concentration),
  };
}

export function simulateFrameSeries(
  given: StateSpaceModel,
  options: FrameSeriesSimulationOptions = {},
): FrameSeries & { path: Rows[] } {
  const random = new Random(
    streamKey(
      checkInteger("seed", options.seed ?? 1, { min: 0 }),
      "simulate series",
    ),
  );
  const p = checkMatrix("Omega", given.omega).length;
  const widths = [
    checkMatrix("Beta", given.model === 2 ? given.start : given.fixed).length,
    given.b?.[0].length,
  ];
  const zeros = (width: number): Rows => matrixOf(1, width, () => 0);
  const model = checkModel(given, {
    y: zeros(p),
    x: zeros(widths[0]!),
    z: given.b && zeros(widths[1]!),
  });
  const lags = checkRank(
    "lags",
    options.lags ?? 0,
    Math.floor(Math.min(widths[0]!, widths[1] ?? Infinity) / p),
    "what fits in x and z",
    0,
  );
  const { start, concentration } = model;
  const factor = lowerFactor(model.omega)!;
  const turn = langevinSampler(
    timesDiagonal(identity(concentration.length), concentration),
  );
  const [y, x, z, path]: [Rows, Rows, Rows, Rows[]] = [[], [], [], []];
  for (const t of range(
    checkInteger("times", options.times ?? 100, { min: 1 }),
  )) {
    const before = t === 0 || model.independent ? start : path[t - 1];
    path.push(
      options.fixedSpan
        ? product(before, turn(random))
        : langevinSampler(timesDiagonal(before, concentration))(random),
    );
    const regressors = (width = 0): number[] =>
      range(width).map((k) =>
        k < lags * p
          ? (y[t - 1 - Math.floor(k / p)]?.[k % p] ?? 0)
          : random.normal(),
      );
    x.push(regressors(widths[0]));
    z.push(regressors(widths[1]));
    const errors = times(
      factor,
      range(p).map(() => random.normal()),
    );
    y.push(
      meanOf(model, path[t], x[t], model.b && z[t]).map(
        (value, i) => value + errors[i],
      ),
    );
  }
  return { y, x, z: model.b && z, path };
}
