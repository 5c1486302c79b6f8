/**
 * The l1-ball prior (Xu and Duan, 2023) as a spike and slab. With rho = 1 / (1 + lambda tau),
 * k of the Q effects are not zero with probability lambda tau rho^k, or rho^(Q - 1) for
 * k = Q. The support is uniform given k, and its effects are Laplace with scale tau rho.
 *
 * Forced columns leave the ball. The others keep the prior that they would have beside
 * one column that is known not to be zero, as an intercept usually is. So all may be zero.
 */
import type { SpikeAndSlab } from "../../../kernels/circadian/gibbs.js";
import { range, sum } from "../../../numerics/summaries.js";

export interface EffectPrior {
  kind: "l1-ball" | "lasso";
  tau: number;
  lambda: number;
  /** For each column, the Laplace scale of its effect if it is forced in, or else 0. */
  forced?: number[];
}

const rhoOf = (tau: number, lambda: number): number => 1 / (1 + lambda * tau);

export function slabScale({ kind, tau, lambda }: EffectPrior): number {
  return kind === "lasso" ? tau : tau * rhoOf(tau, lambda);
}

function logSupportOnBall(
  { kind, tau, lambda }: EffectPrior,
  k: number,
  q: number,
): number {
  if (kind === "lasso") return k === q ? 0 : -Infinity;
  if (k === 0) return -Infinity;
  const logRho = Math.log(rhoOf(tau, lambda));
  const size = k === q ? (q - 1) * logRho : Math.log(lambda * tau) + k * logRho;
  return size - sum(range(k).map((j) => Math.log((q - j) / (j + 1))));
}

const forcedCount = ({ forced = [] }: EffectPrior): number =>
  forced.filter((scale) => scale > 0).length;

/** The log probability of one given support of k columns out of q, forced ones included. */
export function logSupportPrior(
  prior: EffectPrior,
  k: number,
  q: number,
): number {
  const forced = forcedCount(prior);
  if (forced === 0 || prior.kind === "lasso")
    return logSupportOnBall(prior, k, q);
  if (k < forced) return -Infinity;
  const size = q - forced + 1;
  const isNotZero = 1 - priorSparsity(prior.tau, prior.lambda, size);
  return logSupportOnBall(prior, k - forced + 1, size) - Math.log(isNotZero);
}

export function spikeAndSlab(prior: EffectPrior, q: number): SpikeAndSlab {
  const logOdds = range(q).map((k) =>
    prior.kind === "lasso" || k < forcedCount(prior)
      ? Infinity
      : logSupportPrior(prior, k + 1, q) - logSupportPrior(prior, k, q),
  );
  return { scale: slabScale(prior), logOdds };
}

/** The expected share of zeros: 1 - (1 + rho + ... + rho^(Q - 1)) / Q. */
export function priorSparsity(tau: number, lambda: number, q: number): number {
  return 1 - sum(range(q).map((k) => rhoOf(tau, lambda) ** k)) / q;
}
