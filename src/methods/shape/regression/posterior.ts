/** Posterior means and the information criteria of section 3.2. */
import type { Schedule } from "../../../kernels/mcmc/chains.js";
import type { Points } from "../../../kernels/shape/points.js";
import { bestTurns } from "../../../kernels/shape/procrustes.js";
import {
  type RegressionChain,
  sampleRegression,
} from "../../../kernels/shape/regression.js";
import { pooled } from "../../../numerics/convergence.js";
import { mean, range, sum, variance } from "../../../numerics/summaries.js";
import type { Run } from "../../../runtime/run.js";
import { combination, distance, turned } from "../configurations.js";
import type { Frame } from "./frame.js";
import type { Model } from "./model.js";
import type { ShapeCriteria } from "./types.js";

export interface Posterior {
  chains: RegressionChain[];
  beta: Points[];
  /** Each mean of Gamma_i', projected on the rotations. */
  turns: number[][];
  criteria: ShapeCriteria;
}

function criteriaOf(
  chains: RegressionChain[],
  { dimension, shapes, size }: Frame,
  terms: number,
  rssAtMean: number,
): ShapeCriteria {
  const n = shapes.length;
  const entries = (dimension * shapes[0].length) / 3;
  // Back from the sampler's unit of length to the user's.
  const shift = entries * Math.log(size);
  const devianceAt = (kappa: number, rss: number): number =>
    kappa * rss - n * entries * Math.log(kappa / (2 * Math.PI)) + 2 * n * shift;
  const deviances = pooled(
    chains.map(({ kappa, rss }) => kappa.map((x, s) => devianceAt(x, rss[s]))),
  );
  const [draws, each] = [deviances.length, chains[0].kappa.length];
  let [lppd, pWaic1, pWaic2] = [0, 0, 0];
  for (let i = 0; i < n; i++) {
    const sums = chains.map(({ logLik }) => logLik.logSum[i]);
    const peak = Math.max(...sums);
    const logMean =
      peak + Math.log(sum(sums.map((x) => Math.exp(x - peak))) / draws);
    const centre = mean(chains.map(({ logLik }) => logLik.mean[i]));
    const squares = chains.map(
      ({ logLik }) => logLik.squares[i] + each * (logLik.mean[i] - centre) ** 2,
    );
    lppd += logMean - shift;
    pWaic1 += 2 * (logMean - centre);
    pWaic2 += sum(squares) / (draws - 1);
  }
  const meanDeviance = mean(deviances);
  const pD1 =
    meanDeviance -
    devianceAt(mean(chains.map(({ kappa }) => mean(kappa))), rssAtMean);
  const pD2 = variance(deviances) / 2;
  const parameterCount =
    terms * entries + (n - 1) * (dimension === 2 ? 1 : 3) + 1;
  const least = deviances.reduce((a, b) => Math.min(a, b));
  return {
    meanDeviance,
    pD1,
    pD2,
    dic1: meanDeviance + pD1,
    dic2: meanDeviance + pD2,
    lppd,
    pWaic1,
    pWaic2,
    // The paper prints lppd + p, which rewards complexity.
    waic1: -2 * (lppd - pWaic1),
    waic2: -2 * (lppd - pWaic2),
    parameterCount,
    aic: least + 2 * parameterCount,
    bic: least + Math.log(n) * parameterCount,
  };
}

export async function posteriorOf(
  run: Run,
  frame: Frame,
  model: Model,
  schedule: Schedule,
  keepTurns = false,
): Promise<Posterior> {
  const { shapes, design, planar } = model;
  const chains = await sampleRegression(run, model, schedule, keepTurns);
  const size = shapes[0].length;
  const beta = design[0].map((_, j) =>
    Float64Array.from(range(size), (e) =>
      mean(chains.map((chain) => mean(chain.beta[j * size + e]))),
    ),
  );
  const means = combination(
    chains.map(({ turnMeans }) => turnMeans),
    () => 1 / chains.length,
  );
  // The nearest rotation to A is the Procrustes fit of the identity to A.
  const identity = Float64Array.of(1, 0, 0, 0, 1, 0, 0, 0, planar ? 0 : 1);
  const nearest = await bestTurns(
    run,
    shapes.map(() => identity),
    shapes.map((_, i) => means.subarray(9 * i, 9 * i + 9)),
    { planar },
  );
  const turns = nearest.map(({ matrix }) => matrix);
  const rss = sum(
    shapes.map(
      (y, i) =>
        distance(
          turned(y, turns[i]),
          combination(beta, (j) => design[i][j]),
        ) ** 2,
    ),
  );
  return {
    chains,
    beta,
    turns,
    criteria: criteriaOf(chains, frame, beta.length, rss),
  };
}
