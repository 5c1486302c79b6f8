/** The conjugate priors of Pal et al. (2020), and the posteriors that they give. */
import { InputError } from "../../../data/errors.js";
import { checkChoice, checkNumber } from "../../../data/options.js";
import {
  product,
  type Rows,
  transpose,
} from "../../../numerics/row-matrices.js";
import { logLangevinConstant } from "../constants.js";
import {
  checkFrame,
  checkMatrix,
  checkPositives,
  plus,
  scaled,
  svdOf,
  timesDiagonal,
} from "../geometry.js";

export interface PriorOptions {
  /** Default "belief" if one is given, else "flat". */
  prior?: "flat" | "empirical" | "belief";
  /** What F = M diag(d) V' is thought to be. */
  belief?: Rows | { m: Rows; d: number[]; v: Rows };
  /** The prior's worth in frames, nu. Default 1, and for "empirical" 1% of N. */
  strength?: number;
  /** Independent priors on M, d and V (3.4) in place of the joint one (3.1). */
  independent?: boolean;
  /** With `independent`: the concentration of M and V about the prior's. Default: strength. */
  frameStrength?: number;
}

/** The density etr(V D M'S + G'M + H'V) exp(b'd - nu L(d)). */
export interface Conjugate {
  nu: number;
  s: Rows;
  g: Rows;
  h: Rows;
  b: number[];
  /** The joint prior's S with the same centre, whose mode starts the chains. */
  centre: Rows;
}

export function priorName(
  options: PriorOptions,
): "flat" | "empirical" | "belief" {
  const name = checkChoice(
    "prior",
    options.prior ?? (options.belief ? "belief" : "flat"),
    ["flat", "empirical", "belief"],
  );
  if ((name === "belief") !== Boolean(options.belief))
    throw new InputError(
      'Option belief goes with the prior "belief", which needs it.',
    );
  if (
    name === "flat" &&
    (options.strength ?? options.frameStrength) !== undefined
  )
    throw new InputError(
      "A flat prior has no strength. Choose the prior empirical or belief.",
    );
  return name;
}

/** Theorems 1, 2 and 7. */
export function checkProper(what: string, psi: Rows): void {
  const [largest] = svdOf(psi).values;
  if (largest < 1 - 1e-9) return;
  throw new InputError(
    `${what} is improper: the largest singular value of its modal parameter is ${largest.toPrecision(6)}, and must be below 1. The frames are too few or too alike for this prior: state a belief.`,
  );
}

function centreOf(
  average: Rows,
  { belief }: PriorOptions,
): ReturnType<typeof svdOf> {
  const [n, p] = [average.length, average[0].length];
  if (!belief) return svdOf(average);
  const given = Array.isArray(belief)
    ? svdOf(checkMatrix("The belief", belief, n, p))
    : {
        left: checkFrame(
          "The belief's m",
          checkMatrix("The belief's m", belief.m, n, p),
        ),
        values: checkPositives("belief.d", belief.d, p, true),
        right: checkFrame(
          "The belief's v",
          checkMatrix("The belief's v", belief.v, p, p),
        ),
      };
  return { ...given, values: logLangevinConstant(n, given.values).gradient };
}

/** After `count` frames with this mean. With `priorOnly` they only place an empirical prior. */
export function conjugateOf(
  average: Rows,
  count: number,
  options: PriorOptions,
  priorOnly = false,
): Conjugate {
  const name = priorName(options);
  const strength =
    name === "flat"
      ? 0
      : checkNumber(
          "strength",
          options.strength ?? (name === "belief" ? 1 : count / 100),
          { above: 0 },
        );
  const { left, values, right } = centreOf(average, options);
  const psi = product(timesDiagonal(left, values), transpose(right));
  if (strength > 0) checkProper("The prior", psi);
  const seen = priorOnly ? 0 : count;
  const nu = strength + seen;
  if (nu === 0)
    throw new InputError(
      "The flat prior is improper (its strength is 0, and must be positive), so it has no draws.",
    );
  const centre = plus(scaled(average, seen), psi, strength);
  checkProper("The posterior", scaled(centre, 1 / nu));
  const apart = options.independent ? 1 : 0;
  const pull =
    apart *
    checkNumber("frameStrength", options.frameStrength ?? strength, { min: 0 });
  return {
    nu,
    s: apart ? scaled(average, seen) : centre,
    g: scaled(left, pull),
    h: scaled(right, pull),
    b: values.map((eta) => apart * strength * eta),
    centre,
  };
}
