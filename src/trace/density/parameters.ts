/** Kinds of parameter: each a map from unconstrained numbers, with its Jacobian. */
import { checkInteger, checkNumber } from "../../data/options.js";
import type { Operand, Term } from "../term.js";
import { vector } from "./vector.js";

export interface ParameterType {
  /** The number of unconstrained coordinates in each of its vectors. */
  free: number[];
  /** [] for a scalar, [n] for a vector, [rows, columns] for a row-major matrix. */
  shape: number[];
  /** Its draws are summarised around their circular mean. */
  circular?: boolean;
  /** The value, and the terms that the change of variables adds to the density. */
  constrain(...free: Term[]): { value: Term; logJacobian?: Operand[] };
  /** The coordinates of a value, vector after vector; not finite if it is invalid. */
  unconstrain(value: number[]): number[];
}

function sized(size: number | undefined): { free: number[]; shape: number[] } {
  if (size === undefined) return { free: [1], shape: [] };
  return { free: [checkInteger("size", size, { min: 1 })], shape: [size] };
}

function real(size?: number): ParameterType {
  return {
    ...sized(size),
    constrain: (value) => ({ value }),
    unconstrain: (value) => value,
  };
}

function positive(size?: number): ParameterType {
  return {
    ...sized(size),
    constrain: (z) => ({ value: z.exp(), logJacobian: [z] }),
    unconstrain: (value) => value.map(Math.log),
  };
}

function interval(low: number, high: number, size?: number): ParameterType {
  checkNumber("low", low);
  const width = checkNumber("high", high, { above: low }) - low;
  return {
    ...sized(size),
    constrain: (z) => ({
      value: z.expit().mul(width).add(low),
      logJacobian: [z.sub(z.softplus().mul(2)).add(Math.log(width))],
    }),
    unconstrain: (value) => value.map((x) => Math.log((x - low) / (high - x))),
  };
}

function ordered(size: number): ParameterType {
  return {
    ...sized(size),
    constrain(z) {
      const isGap = vector.of(Array(size).fill(1).fill(0, 0, 1));
      const logGaps = z.mul(isGap);
      const steps = z.sub(logGaps).add(logGaps.exp().mul(isGap));
      return { value: vector.cumulativeSum(steps), logJacobian: [logGaps] };
    },
    unconstrain: (value) =>
      value.map((x, i) => (i === 0 ? x : Math.log(x - value[i - 1]))),
  };
}

/** A softmax. The spare coordinate, log of the total, is standard normal. */
function simplex(size: number): ParameterType {
  return {
    ...sized(size),
    constrain(z) {
      const logTotal = vector.sum(z.exp()).log();
      const logShares = z.sub(logTotal);
      return {
        value: logShares.exp(),
        logJacobian: [logShares, logTotal.pow(2).mul(-0.5)],
      };
    },
    unconstrain: (value) => value.map(Math.log),
  };
}

/** A radius near 1 keeps a direction's coordinates from the origin, and leaves no seam. */
function nearUnit(radius: Term): Term {
  return radius.sub(1).pow(2).mul(-50);
}

function angle(size?: number): ParameterType {
  const { free, shape } = sized(size);
  return {
    free: [free[0], free[0]],
    shape,
    circular: true,
    constrain: (x, y) => ({
      value: y.atan2(x),
      logJacobian: [nearUnit(x.pow(2).add(y.pow(2)).sqrt())],
    }),
    unconstrain: (value) => [...value.map(Math.cos), ...value.map(Math.sin)],
  };
}

function unitVector(size: number): ParameterType {
  return {
    ...sized(checkInteger("size", size, { min: 2 })),
    constrain(z) {
      const radius = vector.sum(z.pow(2)).sqrt();
      return { value: z.div(radius), logJacobian: [nearUnit(radius)] };
    },
    unconstrain: (value) => value.map((x) => x / Math.hypot(...value)),
  };
}

/** Without a size, a parameter is a scalar. */
export const parameter = {
  real,
  positive,
  interval,
  /** Rising. */
  ordered,
  /** Positive, with sum 1. */
  simplex,
  /** In radians. The density must have period 2 pi in it. */
  angle,
  unitVector,
};
