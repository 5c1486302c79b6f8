/**
 * One subject's density. The uniform acrophase is written as a lag of up to
 * 12 hours from the linear cosinor's peak, so no posterior meets its ends.
 */
import type { Random } from "../../../numerics/random.js";
import type { DensityModel } from "../../../trace/density/density.js";
import { distribution } from "../../../trace/density/distributions.js";
import type { DataSet } from "../../../trace/density/graph.js";
import { parameter } from "../../../trace/density/parameters.js";
import { vector } from "../../../trace/density/vector.js";
import type { Start } from "../../mcmc/posterior.js";
import { logLikelihood } from "./density.js";
import { heightAt } from "./predict.js";
import { ALPHA, BETA, extendedFrom } from "./starts.js";
import {
  type Cosinor,
  cosinorOf,
  dayOf,
  OMEGA,
  PERIOD,
  type Subject,
} from "./subjects.js";

const { halfCauchy, halfNormal } = distribution;
const { interval, positive } = parameter;
const BETA_SCALE = 20;

export function singleModel(isExtended: boolean, scale: number): DensityModel {
  const level = isExtended ? "minimum" : "mesor";
  return {
    parameters: {
      [level]: positive(),
      amplitude: positive(),
      ...(isExtended && { alpha: interval(-1, 1), beta: positive() }),
      lag: interval(-PERIOD / 2, PERIOD / 2),
      sigma: positive(),
    },
    logDensity(p, d) {
      const angle = p.lag.mul(OMEGA);
      const cosine = d.cos.mul(angle.cos()).add(d.sin.mul(angle.sin()));
      const shape = isExtended
        ? cosine.sub(p.alpha).mul(p.beta).expit()
        : cosine;
      const residual = d.mean.sub(p[level]).sub(p.amplitude.mul(shape));
      const rss = vector.sum(d.count.mul(residual.pow(2))).add(d.within);
      return [
        logLikelihood(d.n, rss, p.sigma),
        halfNormal(p[level], scale),
        halfNormal(p.amplitude, scale),
        halfCauchy(p.sigma, 1),
        -Math.log(PERIOD),
        isExtended ? halfNormal(p.beta, BETA_SCALE).sub(Math.LN2) : 0,
      ];
    },
  };
}

/** Irregular times give each subject its own length; padding lets them share a program. */
export function singleData(subject: Subject): DataSet {
  const { turn, count, mean, n, within } = dayOf(
    subject,
    cosinorOf(subject).acrophase,
  );
  const { isBinned, phases } = subject.day;
  const length = isBinned
    ? count.length
    : 2 ** Math.ceil(Math.log2(count.length));
  const padded = (values: ArrayLike<number>): Float64Array =>
    Float64Array.from({ length }, (_, b) => values[b] ?? 0);
  return {
    cos: padded(phases.angle.map((angle) => Math.cos(angle + turn))),
    sin: padded(phases.angle.map((angle) => Math.sin(angle + turn))),
    count: padded(count),
    mean: padded(mean),
    n,
    within,
  };
}

export function singleStart(
  cosinor: Cosinor,
  isExtended: boolean,
  random: Random,
): Start {
  const { mesor, amplitude, sigma } = cosinor;
  const centre = isExtended
    ? { ...extendedFrom(cosinor), alpha: ALPHA, beta: BETA, sigma }
    : { mesor: Math.max(mesor, amplitude / 10), amplitude, sigma };
  const spread = Object.entries(centre).map(([name, x]) => [
    name,
    x * random.uniform(0.8, 1.25),
  ]);
  return { ...Object.fromEntries(spread), lag: random.uniform(-0.5, 0.5) };
}

export function singleCurve(
  draw: Record<string, number>,
  peak: number,
): (hours: number) => number {
  const { mesor, minimum, amplitude, alpha, beta, lag, sigma } = draw;
  const acrophase = peak + lag;
  if (mesor !== undefined)
    return (hours) => mesor + amplitude * Math.cos(OMEGA * (hours - acrophase));
  const rhythm = {
    minimum,
    amplitude,
    alpha,
    logBeta: Math.log(beta),
    acrophase,
    sigma,
  };
  return (hours) => heightAt(rhythm, hours);
}
