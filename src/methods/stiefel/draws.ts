/** Exact draws from the uniform and Langevin laws of frames. */
import { InputError } from "../../data/errors.js";
import { checkInteger } from "../../data/options.js";
import { Random, streamKey } from "../../numerics/random.js";
import {
  matrixOf,
  normalised,
  product,
  type Rows,
  transpose,
} from "../../numerics/row-matrices.js";
import { dot, range } from "../../numerics/summaries.js";
import { logSphereConstant } from "./constants.js";
import {
  checkMatrix,
  checkRank,
  orthonormalised,
  projectedOff,
  svdOf,
} from "./geometry.js";

const MOST_TRIES = 100_000;

export function uniformFrame(random: Random, n: number, p: number): Rows {
  return orthonormalised(matrixOf(n, p, () => random.normal()));
}

/** 1 - cosine of a von Mises-Fisher draw in m dimensions (Wood, 1994). */
function drawVersine(random: Random, m: number, k: number): number {
  if (m === 1) return random.uniform() < 1 / (1 + Math.exp(-2 * k)) ? 0 : 2;
  const b = (m - 1) / (2 * k + Math.hypot(2 * k, m - 1));
  const centre = (2 * b) / (1 + b);
  for (let tries = 0; tries < MOST_TRIES; tries++) {
    const [one, two] = [random.gamma((m - 1) / 2), random.gamma((m - 1) / 2)];
    const versine = (2 * b * one) / (two + b * one);
    const ratio =
      (centre + versine - centre * versine) / (centre * (2 - centre));
    if (
      Math.log(random.uniform()) <
      k * (centre - versine) + (m - 1) * Math.log(ratio)
    )
      return versine;
  }
  throw new InputError(
    `No direction of concentration ${k} was accepted in ${MOST_TRIES} tries.`,
  );
}

/** Hoff's (2009) rejection sampler, column after column. */
export function langevinSampler(f: Rows): (random: Random) => Rows {
  const n = f.length;
  const { left, values, right } = svdOf(f);
  const axes = transpose(left);
  return (random) => {
    for (let tries = 0; tries < MOST_TRIES; tries++) {
      const columns: Rows = [];
      const anyOff = (others: Rows): number[] =>
        normalised(
          projectedOff(
            projectedOff(
              range(n).map(() => random.normal()),
              others,
            ),
            others,
          ),
        );
      let slack = -Math.log(random.uniform());
      for (let j = 0; j < axes.length; j++) {
        const axis = projectedOff(projectedOff(axes[j], columns), columns);
        const k = values[j] * Math.sqrt(dot(axis, axis));
        if (j > 0)
          slack +=
            logSphereConstant(n - j, k) - logSphereConstant(n - j, values[j]);
        if (slack < 0) break;
        const centre = k > 0 ? normalised(axis) : anyOff(columns);
        const versine = drawVersine(random, n - j, k);
        const sine = Math.sqrt(Math.max(0, versine * (2 - versine)));
        const tangent = n - j > 1 ? anyOff([...columns, centre]) : centre;
        columns.push(
          centre.map((x, i) => (1 - versine) * x + sine * tangent[i]),
        );
      }
      if (slack >= 0) return product(transpose(columns), transpose(right));
    }
    throw new InputError(
      `No Langevin frame of ${axes.length} columns was accepted in ${MOST_TRIES} tries. Draw it by a chain, with sampleBingham.`,
    );
  };
}

export interface FrameDrawOptions {
  /** Default 100. */
  count?: number;
  seed?: number;
}

/** Independent, exact draws from etr(F'X). */
export function sampleLangevin(
  { f }: { f: Rows },
  { count = 100, seed = 1 }: FrameDrawOptions = {},
): Rows[] {
  checkRank("F's columns", checkMatrix("F", f)[0].length, f.length, "its rows");
  const random = new Random(
    streamKey(checkInteger("seed", seed, { min: 0 }), "frames"),
  );
  const draw = langevinSampler(f);
  return range(checkInteger("count", count, { min: 1 })).map(() =>
    draw(random),
  );
}

export function sampleUniformFrames(
  { rows, columns }: { rows: number; columns: number },
  options: FrameDrawOptions = {},
): Rows[] {
  checkRank(
    "columns",
    columns,
    checkInteger("rows", rows, { min: 1 }),
    "the rows",
  );
  return sampleLangevin({ f: matrixOf(rows, columns, () => 0) }, options);
}
