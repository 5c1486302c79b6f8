/** One target's effects in the traced density: their parameters, their prior and equation (3). */
import { projectOnBall } from "../../../kernels/circadian/primitives.js";
import { range, sum } from "../../../numerics/summaries.js";
import type { DensityModel } from "../../../trace/density/density.js";
import { distribution } from "../../../trace/density/distributions.js";
import { parameter } from "../../../trace/density/parameters.js";
import { vector } from "../../../trace/density/vector.js";
import type { Term } from "../../../trace/term.js";
import type { Start } from "../../mcmc/posterior.js";
import type { EffectPrior } from "./prior.js";

const { exponential, laplace } = distribution;
const { positive, real } = parameter;

export interface EffectDensity {
  parameters: DensityModel["parameters"];
  /** The effects, and the terms of their log prior. */
  trace(p: Record<string, Term>): { eta: Term; logPrior: Term[] };
  /** Values of the parameters that give about these effects. */
  valuesAt(effects: number[]): Start;
}

/** x at the given places of a vector of zeros. */
const placed = (x: Term, places: number[], size: number): Term =>
  vector.sumBy(x, vector.of(places), size);

/**
 * The projection beside one more coordinate that is never zero (see prior.ts). That
 * holds when it exceeds the threshold that the others alone would have, here by `excess`.
 */
function projectBesideOne(
  psi: Term,
  radius: Term,
  excess: Term,
): { eta: Term; spare: Term } {
  const size = vector.size(psi);
  const alone = projectOnBall(psi, radius);
  const threshold = vector
    .sum(psi.sub(alone).mul(alone))
    .div(vector.sum(alone.abs()));
  const spare = threshold.add(excess);
  const all = placed(psi, range(size), size + 1).add(
    placed(spare, [size], size + 1),
  );
  return { eta: vector.take(projectOnBall(all, radius), range(size)), spare };
}

export function effectDensity(
  axis: string,
  { kind, tau, lambda, forced = [] }: EffectPrior,
  q: number,
): EffectDensity {
  const fixed = range(q).filter((l) => forced[l] > 0);
  const free = range(q).filter((l) => !fixed.includes(l));
  const hasBall = kind === "l1-ball" && free.length > 0;
  const [psi, radius, excess, certain] = [
    "psi",
    "radius",
    "excess",
    "forced",
  ].map((name) => name + axis);
  const parameters = {
    ...(free.length > 0 && { [psi]: real(free.length) }),
    ...(hasBall && { [radius]: positive() }),
    ...(hasBall && fixed.length > 0 && { [excess]: positive() }),
    ...(fixed.length > 0 && { [certain]: real(fixed.length) }),
  };
  return {
    parameters,
    trace(p) {
      const logPrior = [
        ...(free.length > 0 ? [laplace(p[psi], 0, tau)] : []),
        ...(hasBall ? [exponential(p[radius], lambda)] : []),
      ];
      // The lasso leaves psi as it is.
      if (fixed.length === 0)
        return {
          eta: hasBall ? projectOnBall(p[psi], p[radius]) : p[psi],
          logPrior,
        };
      logPrior.push(
        laplace(p[certain], 0, vector.of(fixed.map((l) => forced[l]))),
      );
      if (free.length === 0) return { eta: p[certain], logPrior };
      const ball = hasBall
        ? projectBesideOne(p[psi], p[radius], p[excess])
        : undefined;
      if (ball) logPrior.push(laplace(ball.spare, 0, tau));
      const eta = placed(p[certain], fixed, q).add(
        placed(ball?.eta ?? p[psi], free, q),
      );
      return { eta, logPrior };
    },
    valuesAt(effects) {
      const own = free.map((l) => effects[l]);
      return {
        // A point outside the ball that projects on the effects.
        [psi]: own.map((eta) => eta + (hasBall ? 0.1 * Math.sign(eta) : 0)),
        [radius]: sum(own.map(Math.abs)),
        [excess]: 1e-3,
        [certain]: fixed.map((l) => effects[l]),
      };
    },
  };
}
