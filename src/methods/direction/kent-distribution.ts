/** Kent's (1982) distribution on the sphere: its constant, density and sampler, in f64. */
import { InputError } from "../../data/errors.js";
import { checkInteger, checkNumber } from "../../data/options.js";
import { TWO_PI } from "../../numerics/angles.js";
import { logScaledBesselI } from "../../numerics/bessel.js";
import { compositeGauss } from "../../numerics/quadrature.js";
import { Random, streamKey } from "../../numerics/random.js";
import {
  normalised,
  type Rows,
  times,
  transpose,
} from "../../numerics/row-matrices.js";
import { dot, range } from "../../numerics/summaries.js";
import { unitVector } from "./notation.js";

/** The density is proportional to exp(kappa y1 + beta (y2^2 - y3^2)) on its own axes. */
export interface Kent {
  mean: number[];
  /** Its part along the mean is ignored. */
  majorAxis: number[];
  kappa: number;
  beta: number;
}

/** The log of 2 pi times the integral of exp(kappa t) I0(beta (1 - t^2)), less kappa. */
export function logScaledKentConstant(kappa: number, beta: number): number {
  // In u = 1 - t, on panels that widen away from the integrand's peak.
  const peak = 2 * beta > kappa ? 1 - kappa / (2 * beta) : 0;
  const breaks = [0, peak, 2];
  for (let width = 1 / (1 + kappa + 2 * beta); width < 2; width *= 2)
    breaks.push(...[peak - width, peak + width].filter((u) => u > 0 && u < 2));
  const { nodes, weights } = compositeGauss(
    [...new Set(breaks)].sort((a, b) => a - b),
    12,
  );
  const exponent = (u: number): number => beta * u * (2 - u) - kappa * u;
  const heights = nodes.map((u) =>
    Math.exp(
      exponent(u) - exponent(peak) + logScaledBesselI(0, beta * u * (2 - u)),
    ),
  );
  return exponent(peak) + Math.log(TWO_PI * dot(weights, heights));
}

function cross([a, b, c]: number[], [x, y, z]: number[]): number[] {
  return [b * z - c * y, c * x - a * z, a * y - b * x];
}

function axesOf(model: Kent): Rows {
  checkNumber("kappa", model.kappa, { min: 0, max: 1e15 });
  checkNumber("beta", model.beta, { min: 0, max: 1e15 });
  const mean = unitVector("mean", model.mean, 3);
  const minor = cross(mean, unitVector("majorAxis", model.majorAxis, 3));
  if (Math.hypot(...minor) < 1e-8)
    throw new InputError("majorAxis must not lie along the mean.");
  return [mean, normalised(cross(minor, mean)), normalised(minor)];
}

/** Per unit of surface. */
export function kentLogDensity(
  points: readonly ArrayLike<number>[],
  model: Kent,
): number[] {
  const axes = axesOf(model);
  const { kappa, beta } = model;
  const constant = logScaledKentConstant(kappa, beta);
  return points.map((point, i) => {
    const [y1, y2, y3] = times(axes, unitVector(`Point ${i + 1}`, point, 3));
    return kappa * (y1 - 1) + beta * (y2 ** 2 - y3 ** 2) - constant;
  });
}

/** In equal-area coordinates the density is a product, so each is drawn by rejection. */
export function sampleKent(model: Kent, { count = 100, seed = 1 } = {}): Rows {
  const frame = transpose(axesOf(model));
  const { kappa, beta } = model;
  const random = new Random(
    streamKey(checkInteger("seed", seed, { min: 0 }), "kent"),
  );
  // From exp(-precision x^2 / 2 + logRatio(x)) on -2 to 2, where logRatio is at most 0.
  const draw = (precision: number, logRatio: (x: number) => number): number => {
    for (;;) {
      const isFlat = precision < 0.5;
      const x = isFlat
        ? random.uniform(-2, 2)
        : random.normal(0, precision ** -0.5);
      if (
        Math.abs(x) < 2 &&
        Math.log(random.uniform()) <
          logRatio(x) - (isFlat ? (precision * x * x) / 2 : 0)
      )
        return x;
    }
  };
  const slack = kappa - 2 * beta;
  // The tightest normal envelope along the major axis.
  const lift = (Math.sqrt(slack ** 2 + 4 * beta) - slack) / 2;
  return range(checkInteger("count", count, { min: 1 })).map(() => {
    for (;;) {
      const a = draw(slack + lift, (x) =>
        beta > 0 ? -((beta * x * x - lift) ** 2) / (4 * beta) : 0,
      );
      const b = draw(kappa, (x) => beta * x * x * ((x * x) / 4 - 1));
      const squared = a * a + b * b;
      const shrink = Math.sqrt(1 - squared / 4);
      if (squared < 4)
        return times(frame, [1 - squared / 2, a * shrink, b * shrink]);
    }
  });
}
