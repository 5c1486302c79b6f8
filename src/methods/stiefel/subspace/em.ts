/** The shared subspace by EM, with each group's projected variances floored at its noise. */
import {
  carefulPrecision,
  multiplierOf,
} from "../../../kernels/dense/product.js";
import {
  combination,
  eigenOf,
  matrixOf,
  type Rows,
  transpose,
} from "../../../numerics/row-matrices.js";
import { dot, sum } from "../../../numerics/summaries.js";
import type { Run } from "../../../runtime/run.js";
import { innerOf, normOf, plus, projectedOff } from "../geometry.js";

/** A group is the rows from `first` up to `end`, with n degrees of freedom and sum of squares `total`. */
export interface Block {
  first: number;
  end: number;
  n: number;
  total: number;
}

export interface Projected {
  /** V'S V / n, its eigenvalues and its eigenvectors as rows. */
  covariance: Rows;
  values: number[];
  vectors: Rows;
  noise: number;
  /** Eigenvalues above the noise. */
  spikes: number;
  logLik: number;
}

export interface Ascent {
  /** The columns of V. */
  basis: Rows;
  groups: Projected[];
  trace: number[];
  converged: boolean;
}

interface Point {
  basis: Rows;
  scores: Rows;
  groups: Projected[];
  logLik: number;
}

/** The E-step. `scores` are the columns of Y V. */
function projectGroup(
  scores: Rows,
  { first, end, n, total }: Block,
  p: number,
): Projected {
  const own = scores.map((column) => column.slice(first, end));
  const covariance = matrixOf(
    own.length,
    own.length,
    (a, b) => dot(own[a], own[b]) / n,
  );
  const { values, vectors } = eigenOf(covariance);
  const noiseAt = (h: number): number =>
    (total / n - sum(values.slice(0, h))) / (p - h);
  let spikes = Math.min(values.length, p - 1);
  while (
    spikes > 0 &&
    !(
      values[spikes - 1] > noiseAt(spikes) &&
      noiseAt(spikes) > (1e-10 * total) / (n * p)
    )
  )
    spikes--;
  const noise = noiseAt(spikes);
  const logLik =
    (-n / 2) *
    (sum(values.slice(0, spikes).map(Math.log)) +
      (p - spikes) * Math.log(noise));
  return { covariance, values, vectors, noise, spikes, logLik };
}

/** The polar factor of some columns, through their Gram matrix. */
export function polarOf(columns: Rows): Rows {
  const { values, vectors } = eigenOf(
    columns.map((a) => columns.map((b) => dot(a, b))),
  );
  return columns.map((_, j) =>
    combination(
      columns,
      combination(
        vectors,
        values.map((value, k) => vectors[k][j] / Math.sqrt(value)),
      ),
    ),
  );
}

/** Y'(this) is the gradient: each group's B W, with W = sum over spikes of (1/noise - 1/a) q q'. */
function weightedScores(
  scores: Rows,
  groups: Projected[],
  blocks: Block[],
): Rows {
  const weighted = scores.map((column) => column.slice());
  groups.forEach(({ values, vectors, noise, spikes }, k) => {
    const { first, end } = blocks[k];
    const gains = values.map((a, h) => (h < spikes ? 1 / noise - 1 / a : 0));
    weighted.forEach((column, a) => {
      const weights = combination(
        vectors,
        gains.map((gain, h) => gain * vectors[h][a]),
      );
      for (let i = first; i < end; i++) {
        let total = 0;
        for (let b = 0; b < weights.length; b++)
          total += weights[b] * scores[b][i];
        column[i] = total;
      }
    });
  });
  return weighted;
}

/** `rows` may be coordinates in the span of the data; p is the true number of variables. */
export function ascentOf(
  run: Run,
  rows: Rows,
  blocks: Block[],
  p: number,
): (start: Rows, maxIterations: number) => Promise<Ascent> {
  const [forward, backward] = [
    multiplierOf(run, rows),
    multiplierOf(run, transpose(rows)),
  ];
  const evaluate = async (basis: Rows): Promise<Point> => {
    const scores = await forward(basis);
    const groups = blocks.map((block) => projectGroup(scores, block, p));
    return {
      basis,
      scores,
      groups,
      logLik: sum(groups.map(({ logLik }) => logLik)),
    };
  };
  return async (start, maxIterations) => {
    const work = rows.length * rows[0].length * start.length;
    const [tolerance, rounding] =
      carefulPrecision(run, work) === "f64" ? [1e-8, 1e-14] : [1e-5, 1e-8];
    const slack = rounding * p * sum(blocks.map(({ n }) => n));
    let here = await evaluate(start);
    const trace = [here.logLik];
    // The last plain step's end, and the steps since the momentum was last dropped.
    for (let before = start, streak = 0; ;) {
      const { basis, scores, groups } = here;
      const gradient = await backward(weightedScores(scores, groups, blocks));
      const size = normOf(gradient);
      const across = gradient.map((column) => projectedOff(column, basis));
      const converged = normOf(across) <= tolerance * size;
      if (converged || trace.length > maxIterations)
        return { basis, groups, trace, converged };
      // W is positive semidefinite, so this never lowers the objective. A little of V keeps G's rank.
      const plain = polarOf(plus(gradient, basis, 1e-6 * size));
      // Nesterov's momentum, dropped when it points downhill or loses height.
      const move = plus(plain, before, -1);
      streak = innerOf(across, move) > 0 ? streak + 1 : 0;
      const pushed =
        streak > 0 &&
        (await evaluate(polarOf(plus(plain, move, streak / (streak + 3)))));
      if (pushed && pushed.logLik >= here.logLik - slack) here = pushed;
      else [here, streak] = [await evaluate(polarOf(plain)), 0];
      before = plain;
      trace.push(here.logLik);
      run.progress("fitting", trace.length, maxIterations);
      await run.breathe();
    }
  };
}
