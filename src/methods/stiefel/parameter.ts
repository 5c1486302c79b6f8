/** An orthonormal matrix as a parameter of any density. */
import { checkChoice, checkInteger, checkNumber } from "../../data/options.js";
import { givensMap, polarMap } from "../../kernels/stiefel/primitives.js";
import { matrixOf } from "../../numerics/row-matrices.js";
import { range } from "../../numerics/summaries.js";
import type { ParameterType } from "../../trace/density/parameters.js";
import { vector } from "../../trace/density/vector.js";
import type { Term } from "../../trace/term.js";
import { byColumns, checkFrame, checkRank } from "./geometry.js";
import { anglesFromFrame, planesOf } from "./givens.js";

/**
 * Polar expansion (Jauch, Hoff and Dunson, 2021). Any law of X'X leaves the frame Q
 * uniform. We take exp(-|X - 4Q|^2 / 2), which keeps X from losing rank even when square.
 */
const RADIUS = 4;

/** `count` frames, column after column. */
export function polarColumns(n: number, r: number, count = 1): ParameterType {
  const length = (RADIUS + Math.sqrt(RADIUS ** 2 + 4 * (n - 1))) / 2;
  return {
    free: [n * r * count],
    shape: [r * count, n],
    constrain(x) {
      const value = polarMap(x, n, r);
      return {
        value,
        logJacobian: [x.sub(value.mul(RADIUS)).pow(2).mul(-0.5)],
      };
    },
    unconstrain: (value) => value.map((x) => x * length),
  };
}

/** Without `measure` the angles are flat, for priors that are stated on them. */
function anglesType(
  n: number,
  r: number,
  epsilon: number,
  measure: boolean,
): ParameterType {
  const planes = planesOf(n, r);
  const isCircular = planes.map(([i, j]) => Number(j === i + 1));
  const circular = range(planes.length).filter((k) => isCircular[k]);
  const reach =
    Math.PI / 2 - checkNumber("epsilon", epsilon, { above: 0, below: 1 });
  return {
    free: [planes.length, circular.length],
    shape: [planes.length],
    constrain(u, y) {
      // (4.6): a circular angle is a point (x, y) near the unit circle, so it has no seam.
      const x = vector.take(u, circular);
      const radius = x.pow(2).add(y.pow(2)).sqrt();
      const round = vector.take(
        y.atan2(x),
        planes.map(([i]) => i),
      );
      const isBounded = vector.of(isCircular.map((each) => 1 - each));
      const bounded = u.mul(0.5).tanh().mul(reach).mul(isBounded);
      const logJacobian = [
        radius.sub(1).pow(2).mul(-50).sub(radius.log()),
        u.sub(u.softplus().mul(2)).mul(isBounded),
      ];
      if (measure)
        logJacobian.push(
          bounded
            .cos()
            .log()
            .mul(vector.of(planes.map(([i, j]) => j - i - 1))),
        );
      return {
        value: bounded.add(round.mul(vector.of(isCircular))),
        logJacobian,
      };
    },
    unconstrain: (angles) => [
      ...angles.map((angle, k) =>
        isCircular[k]
          ? Math.cos(angle)
          : 2 * Math.atanh(Math.max(-0.999, Math.min(0.999, angle / reach))),
      ),
      ...circular.map((k) => Math.sin(angles[k])),
    ],
  };
}

export function givensColumns(
  n: number,
  r: number,
  epsilon = 1e-5,
): ParameterType {
  const angles = anglesType(n, r, epsilon, true);
  return {
    free: angles.free,
    shape: [r, n],
    constrain(...free) {
      const { value, logJacobian } = angles.constrain(...free);
      return { value: givensMap(value, n, r), logJacobian };
    },
    unconstrain: (value) =>
      angles.unconstrain(
        anglesFromFrame(matrixOf(n, r, (i, j) => value[j * n + i])),
      ),
  };
}

function byRows(columns: Term, n: number, r: number): Term {
  return vector.take(columns, matrixOf(n, r, (i, j) => j * n + i).flat());
}

export interface FrameParameterOptions {
  /** Default "polar". */
  map?: "polar" | "givens";
  /** Givens angles stop this far from the poles. Default 1e-5. */
  epsilon?: number;
  /** Of a square frame. Only `sampleWithFlips` changes it. Default 1. */
  determinant?: 1 | -1;
}

/** An n x p frame, row after row, that is uniform unless the density says otherwise. */
export function frameParameter(
  n: number,
  p: number,
  options: FrameParameterOptions = {},
): ParameterType {
  checkRank("columns", p, checkInteger("rows", n, { min: 2 }), "the rows");
  // The polar map would leave each chain with the determinant of its random start.
  const isPolar =
    checkChoice("map", options.map, ["polar", "givens"]) === "polar" && p < n;
  const columns = isPolar
    ? polarColumns(n, p)
    : givensColumns(n, p, options.epsilon);
  const isReflected = n === p && options.determinant === -1;
  const signs = matrixOf(n, p, (_, j) =>
    isReflected && j === p - 1 ? -1 : 1,
  ).flat();
  return {
    free: columns.free,
    shape: [n, p],
    constrain(...free) {
      const { value, logJacobian } = columns.constrain(...free);
      return { value: byRows(value, n, p).mul(vector.of(signs)), logJacobian };
    },
    unconstrain: (value) =>
      columns.unconstrain(
        byColumns(
          checkFrame(
            "The start",
            matrixOf(n, p, (i, j) => value[i * p + j] * signs[i * p + j]),
          ),
        ),
      ),
  };
}

/** The Givens angles of an n x p frame, flat on their ranges, for priors on the angles. */
export function anglesParameter(
  n: number,
  p: number,
  { epsilon = 1e-5 } = {},
): ParameterType {
  checkRank("columns", p, checkInteger("rows", n, { min: 2 }), "the rows");
  return anglesType(n, p, epsilon, false);
}

/** Within a density: the frame of some angles, row after row. */
export function tracedFrame(angles: Term, n: number, p: number): Term {
  return byRows(givensMap(angles, n, p), n, p);
}
