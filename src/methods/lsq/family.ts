/** The response families on the host; shaders/lsq/family.wesl is their twin. */
import { InputError } from "../../data/errors.js";
import type { Family } from "../../kernels/lsq/layout.js";

export interface FamilyRules {
  support: string;
  allows(y: number): boolean;
  link(mean: number): number;
  mean(eta: number): number;
  deviance(y: number, mean: number): number;
  /** The derivative of minus half the deviance in eta. */
  score(y: number, mean: number): number;
  /** Whether the dispersion is estimated; otherwise it is 1. */
  hasDispersion: boolean;
}

const xLogRatio = (x: number, other: number): number =>
  x > 0 ? x * Math.log(x / other) : 0;
const residual = (y: number, mean: number): number => y - mean;

export const FAMILY_RULES: Record<Family, FamilyRules> = {
  gaussian: {
    support: "finite",
    allows: Number.isFinite,
    link: (mean) => mean,
    mean: (eta) => eta,
    deviance: (y, mean) => (y - mean) ** 2,
    score: residual,
    hasDispersion: true,
  },
  bernoulli: {
    support: "from 0 to 1",
    allows: (y) => y >= 0 && y <= 1,
    link: (mean) => Math.log(mean / (1 - mean)),
    mean: (eta) => 1 / (1 + Math.exp(-eta)),
    deviance: (y, mean) =>
      2 * (xLogRatio(y, mean) + xLogRatio(1 - y, 1 - mean)),
    score: residual,
    hasDispersion: false,
  },
  poisson: {
    support: "0 or more",
    allows: (y) => y >= 0,
    link: Math.log,
    mean: Math.exp,
    deviance: (y, mean) => 2 * (xLogRatio(y, mean) - (y - mean)),
    score: residual,
    hasDispersion: false,
  },
  gamma: {
    support: "above 0",
    allows: (y) => y > 0,
    link: Math.log,
    mean: Math.exp,
    deviance: (y, mean) => 2 * (y / mean - 1 - Math.log(y / mean)),
    score: (y, mean) => y / mean - 1,
    hasDispersion: true,
  },
};

export function checkSupport(
  family: Family,
  response: Float64Array,
  id: string,
): void {
  const { allows, support } = FAMILY_RULES[family];
  const bad = response.find((y) => !allows(y));
  if (bad !== undefined) {
    throw new InputError(
      `Subject ${id} has the response ${bad}, but the ${family} family needs values that are ${support}.`,
    );
  }
}
