/** Posterior means and the information criteria of section 3.2. */
import { groupRows } from "../../../data/table.js";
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
import { turnOnto } from "../superimpose.js";
import { alignedMeans } from "./fitted.js";
import type { Frame } from "./frame.js";
import type { Model } from "./model.js";
import type { ShapeCriteria } from "./types.js";

export interface Posterior {
  chains: RegressionChain[];
  beta: Points[];
  /** Each specimen's fitted Helmert rows, and the Gamma_i' that turns it onto them. */
  fitted: Points[];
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

/** From evenly spaced draws, on the axes of the coefficients' mean. */
async function fittedOf(
  run: Run,
  frame: Frame,
  { design, planar }: Model,
  chains: RegressionChain[],
  beta: Points[],
): Promise<Points[]> {
  const members = [...groupRows(design.map(String)).values()];
  const rows = members.map(([i]) => design[i]);
  const [size, each] = [beta[0].length, chains[0].kappa.length];
  const all = chains.length * each;
  const count = Math.min(all, Math.max(100, Math.ceil(2e4 / rows.length)));
  const draws = range(count).map((k) => {
    const s = Math.floor((k * all) / count);
    const chain = chains[Math.floor(s / each)];
    return beta.map((own, j) =>
      own.map((_, e) => chain.beta[j * size + e][s % each]),
    );
  });
  const means = await turnOnto(
    run,
    await alignedMeans(run, draws, rows, frame.toHelmert(frame.mean), planar),
    rows.map((row) => combination(beta, (j) => row[j])),
    { planar },
  );
  const fitted: Points[] = Array(design.length);
  members.forEach((own, r) => own.forEach((i) => (fitted[i] = means[r])));
  return fitted;
}

/** Each mean of Gamma_i', projected on the rotations: the Procrustes fit of the identity to it. */
function meanTurns(
  run: Run,
  { shapes, planar }: Model,
  chains: RegressionChain[],
): ReturnType<typeof bestTurns> {
  const means = combination(
    chains.map(({ turnMeans }) => turnMeans),
    () => 1 / chains.length,
  );
  const identity = Float64Array.of(1, 0, 0, 0, 1, 0, 0, 0, planar ? 0 : 1);
  return bestTurns(
    run,
    shapes.map(() => identity),
    shapes.map((_, i) => means.subarray(9 * i, 9 * i + 9)),
    { planar },
  );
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
  const fitted = await fittedOf(run, frame, model, chains, beta);
  // Under the uniform prior, a rotation's mean given the fit projects on the Procrustes rotation.
  const nearest = await (model.prior.fisher.flat().some(Boolean)
    ? meanTurns(run, model, chains)
    : bestTurns(run, shapes, fitted, { planar }));
  const turns = nearest.map(({ matrix }) => matrix);
  const rss = sum(
    shapes.map((y, i) => distance(turned(y, turns[i]), fitted[i]) ** 2),
  );
  return {
    chains,
    beta,
    fitted,
    turns,
    criteria: criteriaOf(chains, frame, beta.length, rss),
  };
}
