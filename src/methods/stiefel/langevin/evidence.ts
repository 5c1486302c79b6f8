/** The Bayes factor for equal Langevin parameters, from the joint prior's constant. */
import { checkChoice, checkNumber } from "../../../data/options.js";
import { Random, streamKey } from "../../../numerics/random.js";
import type { Run } from "../../../runtime/run.js";
import type { Rows } from "../../../numerics/row-matrices.js";
import { range } from "../../../numerics/summaries.js";
import {
  concentrationsFor,
  logLangevinConstant,
  laplaceConstant,
} from "../constants.js";
import { meanMatrix, plus, scaled, svdOf } from "../geometry.js";
import { sampledIntegral, tabulatedConstant } from "./importance.js";
import { checkProper } from "./prior.js";

export interface BayesFactorOptions {
  /** "shared" (default) centres all three fits on the pooled mean; "own", as in the paper, each on its own. */
  comparisonPrior?: "shared" | "own";
  /** Default 1 for "shared", and 1% of each fit's frames for "own". */
  comparisonStrength?: number;
}

export interface BayesFactor {
  /** Positive favours one F for both groups. */
  logB01: number;
  /** Its Monte Carlo standard error; 0 for one or two columns, which take quadrature. */
  error: number;
  /** Of the first group, the second and both. */
  logMarginal: number[];
  prior: { kind: "shared" | "own"; strength: number[] };
}

/**
 * log of the integral of exp(L(singular values of nu Psi V D) - nu L(d)) over d and V.
 * It is even in each d and periodic in V's angle, so midpoints in asinh(d) converge fast.
 */
export function logIntegral(nu: number, psi: Rows): number {
  const n = psi.length;
  const eta = svdOf(psi).values;
  const mode = concentrationsFor(n, eta);
  const width = 1 / Math.sqrt((nu * Math.max(1, n - 1.5)) / 2);
  const step =
    Math.min(0.4, 0.9 * width) / Math.max(1, Math.sqrt(n / (2 + mode[0])) / 2);
  const high = Math.asinh(
    mode[0] + (20 + 9 * Math.sqrt(nu * n)) / (nu * (1 - eta[0])),
  );
  const first = Math.floor(
    Math.max(0, Math.asinh(mode.at(-1)!) - 10 * width * Math.sqrt(n)) / step,
  );
  const grid = range(Math.ceil(high / step) - first).map((i) =>
    Math.sinh((first + i + 0.5) * step),
  );
  const turns =
    eta.length === 1
      ? 1
      : Math.ceil(
          4 + Math.sqrt(nu * (mode[0] - mode[1] + 1) * (eta[0] - eta[1])),
        );
  const points =
    eta.length === 1
      ? grid.map((d) => [d])
      : grid.flatMap((d, i) => grid.slice(0, i + 1).map((e) => [d, e]));
  const terms = points.flatMap((d) => {
    // The half d1 > d2 counts twice.
    const copies = d.length === 2 && d[0] > d[1] ? 2 : 1;
    const weight = d.reduce(
      (total, x) => total * step * Math.hypot(1, x),
      copies / turns,
    );
    const base = Math.log(weight) - nu * logLangevinConstant(n, d).value;
    return range(turns).map((k) => {
      if (d.length === 1) return { base, values: [nu * eta[0] * d[0]] };
      const angle = (Math.PI * (k + 0.5)) / (2 * turns);
      const [c, s] = [Math.cos(angle), Math.sin(angle)];
      const [same, mixed] = [
        [eta[0] * d[0], eta[1] * d[1]],
        [eta[0] * d[1], eta[1] * d[0]],
      ];
      const total = Math.hypot(
        c * (same[0] + same[1]),
        s * (mixed[0] + mixed[1]),
      );
      const gap = Math.hypot(
        c * (same[0] - same[1]),
        s * (mixed[0] - mixed[1]),
      );
      return {
        base,
        values: [(nu * (total + gap)) / 2, (nu * Math.abs(total - gap)) / 2],
      };
    });
  });
  const rough = terms.map(
    ({ base, values }) => base + laplaceConstant(n, values),
  );
  const top = rough.reduce((a, b) => Math.max(a, b));
  let total = 0;
  terms.forEach(({ base, values }, i) => {
    if (rough[i] > top - 18)
      total += Math.exp(base + logLangevinConstant(n, values).value - top);
  });
  return top + Math.log(total);
}

export function bayesFactorOf(
  run: Run,
  one: Rows[],
  two: Rows[],
  options: BayesFactorOptions,
): BayesFactor {
  const [n, p] = [one[0].length, one[0][0].length];
  const kind = checkChoice("comparisonPrior", options.comparisonPrior, [
    "shared",
    "own",
  ]);
  const sets = [one, two, [...one, ...two]];
  const strength = sets.map((frames) =>
    checkNumber(
      "comparisonStrength",
      options.comparisonStrength ?? (kind === "own" ? frames.length / 100 : 1),
      { above: 0 },
    ),
  );
  const random = new Random(streamKey(run.seed, "evidence"));
  const wide = p > 2 ? tabulatedConstant(n, p, 1e7) : undefined;
  const errors: number[] = [];
  const integral = (nu: number, psi: Rows): number => {
    if (!wide) return logIntegral(nu, psi);
    const { log, error } = sampledIntegral(random, nu, psi, wide);
    errors.push(error);
    return log;
  };
  let before: number | undefined;
  const logMarginal = sets.map((frames, i) => {
    const [nu, psi] = [
      strength[i],
      meanMatrix(kind === "own" ? frames : sets[2]),
    ];
    checkProper("The prior of the Bayes factor", psi);
    if (kind === "own" || before === undefined) before = integral(nu, psi);
    const after = nu + frames.length;
    return (
      integral(
        after,
        plus(
          scaled(psi, nu / after),
          meanMatrix(frames),
          frames.length / after,
        ),
      ) - before
    );
  });
  const error = Math.hypot(...errors);
  if (wide)
    run.warn(
      `With ${p} columns the Bayes factor is a Monte Carlo estimate on an approximate constant. Its log has a standard error of ${error.toPrecision(2)}.`,
    );
  return {
    logB01: logMarginal[2] - logMarginal[0] - logMarginal[1],
    error,
    logMarginal,
    prior: { kind, strength },
  };
}
