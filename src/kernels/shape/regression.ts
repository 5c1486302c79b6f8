/** Chains of the size-and-shape regression: shaders/shape/regression.wesl. */
import shader from "../../../shaders/shape/regression.wesl";
import type { Run } from "../../runtime/run.js";
import type { Schedule } from "../mcmc/chains.js";
import { runGibbs } from "../mcmc/gibbs.js";
import type { Points } from "./points.js";
import type { Turn } from "./procrustes.js";

export interface RegressionProblem {
  planar: boolean;
  /** Helmertized, with sizes near 1. */
  shapes: Points[];
  /** A row a specimen. The columns are orthogonal with mean square 1; the first is 1. */
  design: number[][];
  prior: { shape: number; rate: number; fisher: number[][] };
  /** The paper's sampler. With sd 0 the middle angle's proposal is scaled to its concentration. */
  euler?: { sd: number };
  start: { beta: Points[]; kappa: number; turns: Turn[] };
}

export interface RegressionChain {
  kappa: Float64Array;
  rss: Float64Array;
  accepted: Float64Array;
  /** The draws of each entry, term after term. */
  beta: Float64Array[];
  /** Nine entries a specimen. The draws are empty unless asked for. */
  turnDraws: Float64Array[];
  turnMeans: ArrayLike<number>;
  /** For each specimen: the mean and sum of squares of l_i, and log sum exp l_i. */
  logLik: { mean: Float64Array; squares: Float64Array; logSum: number[] };
}

function padded(list: Points[]): Float64Array {
  const rows = list[0].length / 3;
  const out = new Float64Array(4 * rows * list.length);
  list.forEach((points, i) => {
    for (let e = 0; e < points.length; e++)
      out[4 * (i * rows + Math.floor(e / 3)) + (e % 3)] = points[e];
  });
  return out;
}

function joined(...parts: ArrayLike<number>[]): Float64Array {
  const out = new Float64Array(parts.reduce((n, part) => n + part.length, 0));
  parts.reduce((at, part) => (out.set(part, at), at + part.length), 0);
  return out;
}

export async function sampleRegression(
  run: Run,
  { planar, shapes, design, prior, euler, start }: RegressionProblem,
  schedule: Schedule,
  keepTurns: boolean,
): Promise<RegressionChain[]> {
  const [n, rows, terms] = [
    shapes.length,
    shapes[0].length / 3,
    design[0].length,
  ];
  // The shader turns by R = Gamma', so it takes the transpose of F_0.
  const fisher = [0, 1, 2].flatMap((i) =>
    [0, 1, 2, 3].map((j) => prior.fisher[j]?.[i] ?? 0),
  );
  const header = [
    n,
    rows,
    terms,
    prior.shape,
    prior.rate,
    euler?.sd ?? 0,
    0,
    0,
    ...fisher,
  ];
  const beta = padded(start.beta);
  const state = joined(
    [start.kappa, 0, 0],
    beta,
    new Float64Array(beta.length),
    start.turns.flatMap(({ quaternion }) => [...quaternion, 0, -1e30, 0]),
    Array(terms).fill(0.01),
  );
  const afterBeta = 3 + 3 * rows * terms;
  const [chains] = await runGibbs(
    run,
    {
      shader,
      constants: { PLANAR: String(planar), EULER: String(Boolean(euler)) },
    },
    [
      {
        id: "size and shape",
        data: joined(header, design.flat(), padded(shapes)),
        start: () => state,
        stored: afterBeta + (keepTurns ? 9 * n : 0),
        tracked: keepTurns ? n : 10 * n,
        workSize: 4 * n * rows,
        cost: n * (rows * (100 + 30 * terms) + 3000),
      },
    ],
    schedule,
  );
  return chains.map(({ draws, mean, squares, state: last }) => {
    const turnDraws = draws.slice(afterBeta);
    const logSum = shapes.map((_, i) => {
      const at = 3 + 2 * beta.length + 7 * i;
      return last[at + 5] + Math.log(last[at + 6]);
    });
    return {
      kappa: draws[0],
      rss: draws[1],
      accepted: draws[2],
      beta: draws.slice(3, afterBeta),
      turnDraws,
      turnMeans: keepTurns
        ? turnDraws.map((x) => x.reduce((a, b) => a + b) / x.length)
        : mean,
      logLik: { mean: mean.slice(-n), squares: squares.slice(-n), logSum },
    };
  });
}
