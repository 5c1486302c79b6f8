/** Markov chains on the Bingham families of frames. */
import { InputError } from "../../data/errors.js";
import { runFrameChains, scanCost } from "../../kernels/stiefel/chains.js";
import { convergenceOf } from "../../numerics/convergence.js";
import { Random, streamKey } from "../../numerics/random.js";
import {
  eigenOf,
  identity,
  matrixOf,
  product,
  type Rows,
  transpose,
} from "../../numerics/row-matrices.js";
import { dot, finiteOrNull, range } from "../../numerics/summaries.js";
import { type Result, Run, type RunOptions } from "../../runtime/run.js";
import { type ChainOptions, scheduleFrom } from "../mcmc/options.js";
import { uniformFrame } from "./draws.js";
import {
  byColumns,
  checkMatrix,
  checkRank,
  matrixAt,
  normOf,
  plus,
} from "./geometry.js";

/** The density etr(C'X + B X'A X). */
export interface BinghamLaw {
  c?: Rows;
  /** Symmetric. */
  a?: Rows;
  /** Symmetric. Default: the identity, which is Bingham's law. */
  b?: Rows;
  /** Needed only without c and b. */
  columns?: number;
}

function checkSymmetric(name: string, a: Rows, size: number): Rows {
  const error = normOf(
    plus(checkMatrix(name, a, size, size), transpose(a), -1),
  );
  if (error > 1e-8 * normOf(a))
    throw new InputError(
      `${name} must be symmetric, but differs from its transpose by ${error.toPrecision(3)}.`,
    );
  return a;
}

/** For each chain, its frames. */
export async function chainsOfFrames(
  run: Run,
  law: BinghamLaw,
  options: ChainOptions,
): Promise<Rows[][]> {
  const n = (law.c ?? law.a)?.length;
  if (!n) throw new InputError("A law of frames needs the matrix c or a.");
  const r = checkRank(
    "columns",
    law.c?.[0]?.length ?? law.b?.length ?? law.columns,
    n,
    "the rows",
  );
  const c = checkMatrix("C", law.c ?? matrixOf(n, r, () => 0), n, r);
  const b = checkSymmetric("B", law.b ?? identity(r), r);
  // The chain runs where A is diagonal.
  const { values, vectors } = eigenOf(
    checkSymmetric("A", law.a ?? matrixOf(n, n, () => 0), n),
  );
  const schedule = scheduleFrom(options, { warmup: 500 });
  const target = {
    id: "law",
    data: [n, r, ...byColumns(product(vectors, c)), ...b.flat(), ...values],
    start: (chain: number) => [
      ...byColumns(
        uniformFrame(new Random(streamKey(run.seed, "start"), chain), n, r),
      ),
      0,
    ],
    stored: n * r,
    workSize: (2 * n + r) * r,
    cost: scanCost(n, r),
  };
  const [chains] = await runFrameChains(run, "law", [target], schedule, n / 2);
  const back = transpose(vectors);
  return chains.map((columns) =>
    range(schedule.draws).map((i) => product(back, matrixAt(columns, i, n, r))),
  );
}

export interface BinghamDraws extends Result {
  chains: Rows[][];
  /** The least over the entries, and over each column's angle to its first draw; null if too short. */
  ess: {
    entrywise: number | null;
    angles: number | null;
    perSecond: number | null;
  };
}

/** Markov chains on the Bingham, generalised Bingham and Bingham-von Mises-Fisher laws. */
export async function sampleBingham(
  law: BinghamLaw,
  options: RunOptions & ChainOptions = {},
): Promise<BinghamDraws> {
  const run = new Run(options);
  const chains = await chainsOfFrames(run, law, options);
  const result = run.finish({ chains });
  const [[first]] = chains;
  const least = (measures: ((frame: Rows) => number)[]): number =>
    measures.reduce(
      (low, measure) =>
        Math.min(
          low,
          convergenceOf(
            chains.map((frames) => Float64Array.from(frames, measure)),
          ).bulkEss,
        ),
      Infinity,
    );
  const entrywise = least(
    first.flatMap((row, i) => row.map((_, j) => (frame: Rows) => frame[i][j])),
  );
  // Ranks decide the ESS, so the absolute cosine stands for the angle.
  const angles = least(
    transpose(first).map(
      (column, j) => (frame) =>
        Math.abs(
          dot(
            column,
            frame.map((row) => row[j]),
          ),
        ),
    ),
  );
  return {
    ...result,
    ess: {
      entrywise: finiteOrNull(entrywise),
      angles: finiteOrNull(angles),
      perSecond: finiteOrNull(entrywise / result.run.seconds.compute),
    },
  };
}
