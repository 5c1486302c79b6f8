/** The host's side of shaders/lsq/state.wesl. */
import { fromTriangle } from "../../numerics/cholesky.js";
import type {
  Numbers,
  Precision,
  Program,
  Shader,
  Tile,
} from "../../runtime/job.js";
import type { TracedModel } from "../../trace/model.js";
import { rowFunctions } from "../../trace/wgsl.js";

export const FAMILIES = ["gaussian", "bernoulli", "poisson", "gamma"] as const;
export type Family = (typeof FAMILIES)[number];

/** What all the problems of a batch share. */
export interface Method {
  model: TracedModel;
  /** Default "gaussian". The links are identity, logit, log and log. */
  family?: Family;
  /** Passes over the rows from each start. Default 200. */
  maxIterations?: number;
  /** Stop when a step promises less than this share of the loss. */
  tolerance?: number | Record<Precision, number>;
  /** Default 1e-3. */
  firstDamping?: number;
  /** The damping scale is max(memory x its last value, diag J'WJ). Default 0. */
  scaleMemory?: number;
}

export interface Minimum {
  status: "converged" | "not-converged" | "bad-start";
  iterations: number;
  /** Weighted sum of squares or deviance, with the penalty. */
  loss: number;
  parameters: number[];
  /** J'WJ with the penalty, row-major. */
  information(): Float64Array;
}

export const PROBLEM_WORDS = 7;
/** Above this the sums no longer fit a lane's registers. */
const MOST_NARROW = 8;
const CHUNK = 64;
const TOLERANCE = { f32: 2e-8, f64: 1e-12 };
const STATUSES = [
  undefined,
  undefined,
  "converged",
  "not-converged",
  "bad-start",
] as const;

const pairsOf = (size: number): number => (size * (size + 1)) / 2;
const pointLength = (size: number): number => 1 + 2 * size + pairsOf(size);
export const fitLength = (size: number): number => 2 + pointLength(size);
export const mostIterations = (method: Method): number =>
  method.maxIterations ?? 200;

export function programFor(
  shader: Shader,
  method: Method,
  penalised: boolean,
): Program {
  const { parameters, columns, withGradient } = method.model;
  return {
    shader,
    constants: {
      PARAMETERS: `${parameters.length}u`,
      COLUMNS: `${columns.length}u`,
    },
    conditions: {
      [(method.family ?? "gaussian").toUpperCase()]: true,
      WIDE: parameters.length > MOST_NARROW,
      PENALISED: penalised,
    },
    recipes: {
      model: {
        writer: "rows",
        args: [withGradient, parameters.length, columns.length],
      },
    },
    generated: {
      model: rowFunctions(withGradient, parameters.length, columns.length),
    },
  };
}

/** Rough operations in one pass over the rows and one step. */
export function passCost({ model }: Method, rows: number): number {
  const size = model.parameters.length;
  return (
    rows * (2 * model.withGradient.steps.length + size * (size + 3)) +
    size ** 3 +
    500
  );
}

/** Bytes of state for one start. */
export function stateBytes(size: number): number {
  return 12 * pointLength(size) + 16 * jacobianQuads(size);
}

export function stateBuffers(size: number, count: number): Tile["buffers"] {
  return {
    fits: count * fitLength(size),
    searches: count * (2 * pointLength(size) + 2),
  };
}

/** Quads of scratch for one fit's Jacobian. */
export function jacobianQuads(size: number): number {
  return size > MOST_NARROW ? CHUNK * (size + 2) : 0;
}

export function rulesFor(
  method: Method,
  precision: Precision,
): Record<string, number> {
  const { tolerance = TOLERANCE } = method;
  return {
    tolerance: typeof tolerance === "number" ? tolerance : tolerance[precision],
    firstDamping: method.firstDamping ?? 1e-3,
    scaleMemory: method.scaleMemory ?? 0,
    mostIterations: mostIterations(method),
  };
}

/** Lower then upper bounds, with a finite stand-in for none. */
export function boundsOf(
  size: number,
  precision: Precision,
  lower?: ArrayLike<number>,
  upper?: ArrayLike<number>,
): number[] {
  const huge = precision === "f64" ? 1e300 : 1e37;
  const bounds = Array<number>(2 * size);
  for (let j = 0; j < size; j++) {
    bounds[j] = Math.max(lower?.[j] ?? -huge, -huge);
    bounds[size + j] = Math.min(upper?.[j] ?? huge, huge);
  }
  return bounds;
}

export function readMinimum(
  fits: Numbers,
  index: number,
  size: number,
): Minimum {
  const at = index * fitLength(size);
  const status = STATUSES[fits[at]];
  if (!status) throw new Error("The device left a fit unfinished.");
  const parameters = Array<number>(size);
  for (let j = 0; j < size; j++) parameters[j] = fits[at + 3 + j];
  return {
    status,
    iterations: fits[at + 1],
    loss: status === "bad-start" ? Infinity : fits[at + 2],
    parameters,
    information: () => fromTriangle(fits.subarray(at + 3 + 2 * size), size),
  };
}
