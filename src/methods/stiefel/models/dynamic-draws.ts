/** The dynamic model's draws, named and in the data's units. */
import type { PathLayout } from "../../../kernels/stiefel/primitives.js";
import { mean, range } from "../../../numerics/summaries.js";
import { elementNames } from "../../../trace/density/density.js";
import type { Draws } from "../../mcmc/summary.js";
import { bandsOf, derivedDraws, type MatrixBands } from "../summaries.js";
import { concentrationNames, concentrationsAt } from "./concentrations.js";
import { type EigenvaluePrior, hyperparametersOf } from "./dynamic-model.js";
import type { FrameChain } from "./nuts.js";

export interface PathDraws {
  ids: string[];
  chains: FrameChain[];
  count: number;
  level: number;
  /** Each factor's s_j. */
  scales: number[];
  layout: PathLayout;
}

type Chains = Float64Array[];

/** lambda[t,j], sigma2[t] and, if they were stored, the loadings u[t,i,j]. */
export function periodDraws({ ids, chains, scales, layout }: PathDraws): Draws {
  const [path, relative, noise] = ["path", "relative", "noise"].map((name) =>
    transposed(chains, name),
  );
  const r = scales.length;
  const p = (layout.betas - layout.frames) / (ids.length * r);
  const draws: Draws = {};
  ids.forEach((_, t) => {
    draws[`sigma2[${t + 1}]`] = noise[t];
    scales.forEach((scale, j) => {
      draws[`lambda[${t + 1},${j + 1}]`] = relative[t * r + j].map((chain) =>
        chain.map((x) => x * scale),
      );
      for (let i = 0; i < p && path.length > layout.frames; i++)
        draws[`u[${t + 1},${i + 1},${j + 1}]`] =
          path[layout.frames + (t * r + j) * p + i];
    });
  });
  return draws;
}

/** For each element of a parameter, its chains. */
export function transposed(chains: FrameChain[], name: string): Chains[] {
  const all = chains.map((chain) => chain.columns(name));
  return all[0].map((_, k) => all.map((columns) => columns[k]));
}

/** Adds the draws of U Lambda U' + sigma^2 I as covariance[t,a,b], for a >= b. */
export function addCovariance(
  draws: Draws,
  t: number,
  p: number,
  r: number,
  level: number,
): MatrixBands {
  const key = (name: string, ...places: number[]): string =>
    `${name}[${[t, ...places].map((k) => k + 1).join()}]`;
  for (const a of range(p))
    for (const b of range(a + 1))
      draws[key("covariance", a, b)] = draws[key("sigma2")].map((noise, c) => {
        const total = noise.map((x) => (a === b ? x : 0));
        for (const j of range(r)) {
          const [lambda, one, two] = [
            key("lambda", j),
            key("u", a, j),
            key("u", b, j),
          ].map((name) => draws[name][c]);
          for (let d = 0; d < total.length; d++)
            total[d] += lambda[d] * one[d] * two[d];
        }
        return total;
      });
  return bandsOf(
    p,
    p,
    level,
    (a, b) => draws[key("covariance", Math.max(a, b), Math.min(a, b))],
  );
}

/** The concentrations, the hyperparameters, and averages over the periods. */
export function overallDraws(
  { ids, chains, count, scales }: PathDraws,
  prior: EigenvaluePrior,
): Draws {
  const r = scales.length;
  const hyper = Object.keys(hyperparametersOf(prior));
  const inUnits = (name: string, x: number, j: number): number => {
    if (prior === "log-ar") return name === "mu" ? x + Math.log(scales[j]) : x;
    return ["mu", "tau", "slope"].includes(name) ? x * scales[j] : x;
  };
  const names = [
    ...concentrationNames(r),
    ...["meanLambda", "meanAlignment", ...hyper].flatMap((name) =>
      elementNames(name, [r]),
    ),
    "meanSigma2",
  ];
  const withPaths = chains.map((chain) => ({
    chain,
    path: chain.columns("path"),
  }));
  return derivedDraws(names, withPaths, count, ({ chain, path }, i) => {
    const at = (name: string): number[] => chain.at(name, i);
    const relative = at("relative");
    return [
      ...concentrationsAt(at, r),
      ...scales.map(
        (scale, j) => scale * mean(ids.map((_, t) => relative[t * r + j])),
      ),
      ...range(r).map((j) =>
        mean(range(ids.length - 1).map((t) => path[(t + 1) * r + j][i])),
      ),
      ...hyper.flatMap((name) => at(name).map((x, j) => inUnits(name, x, j))),
      mean(at("noise")),
    ];
  });
}
