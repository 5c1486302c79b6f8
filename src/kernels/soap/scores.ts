/** Posteriors of standardised scores, a subject a thread: shaders/soap/scores.wesl. */
import shader from "../../../shaders/soap/scores.wesl";
import { streamKey } from "../../numerics/random.js";
import { type Precision, reals } from "../../runtime/job.js";
import type { Run } from "../../runtime/run.js";
import { runJob } from "../../runtime/scheduler.js";

const CELLS = 1024;
const REACH = 4;
const BATCHES = 40;
/** A thread runs its chain in one submission, so more draws take more chains. */
const LONGEST_CHAIN = 4000;

/** The standardised scores at which a log prior is tabulated. */
export const TABLE_POINTS = Array.from({ length: CELLS + 1 }, (_, cell) => {
  const u = ((2 * cell) / CELLS - 1) * (1 - 1e-6);
  return (REACH * u) / (1 - Math.abs(u));
});

/** All subjects under one model. */
export interface ScoreProblem {
  /** For each point a row of X and then y, where y = X z + N(0, I). */
  rows: Float64Array;
  /** Each score's log prior at TABLE_POINTS. Absent for standard normal priors. */
  tables?: number[];
  replicate: number;
}

export interface ScoreBatch {
  ids: string[];
  starts: Uint32Array;
  order: number;
  problems: ScoreProblem[];
  draws: number;
}

async function solveOnce(
  run: Run,
  { ids, starts, order, problems, draws }: ScoreBatch,
  precision: Precision,
  chain: number,
): Promise<Float64Array[]> {
  const n = ids.length;
  const [length, step] = [order * (order + 1) + 1, order + 1];
  const isSampled = problems[0].tables !== undefined;
  const keys = isSampled
    ? ids.map((id) => streamKey(run.seed, "scores", id))
    : [];
  const schedule = {
    warmup: Math.ceil(draws / 8),
    batch: Math.ceil(draws / BATCHES),
    chain,
  };
  const points = (item: number): number =>
    starts[(item % n) + 1] - starts[item % n];
  const all = new Float64Array(problems.length * n * length);
  const constants = {
    ORDER: `${order}u`,
    CELLS: `${CELLS}u`,
    REACH: `${REACH}.0`,
  };
  await runJob(
    run,
    {
      name: "predicting",
      program: { shader, constants },
      items: problems.length * n,
      cost: (item) =>
        step * (step * (points(item) + step) + (isSampled ? 300 * draws : 0)),
      bytes: (item) => 4 * (length + 8 + step * points(item)),
      tile(first, count, working) {
        const subjects = new Uint32Array(4 * count);
        const firstProblem = Math.floor(first / n);
        const some = problems.slice(
          firstProblem,
          Math.ceil((first + count) / n),
        );
        const rowOf = (item: number): number =>
          (Math.floor(item / n) - firstProblem) * starts[n] + starts[item % n];
        const [from, to] = [rowOf(first), rowOf(first + count)];
        const rows = reals(working, step * Math.max(1, to - from));
        some.forEach((problem, p) => {
          const at = step * (p * starts[n] - from);
          const own = problem.rows.subarray(Math.max(0, -at), rows.length - at);
          rows.set(own, Math.max(0, at));
        });
        for (let i = 0; i < count; i++) {
          const p = Math.floor((first + i) / n) - firstProblem;
          subjects[4 * i] = rowOf(first + i) - from;
          subjects[4 * i + 1] = points(first + i);
          subjects[4 * i + 2] = p * order * (CELLS + 1);
          subjects[4 * i + 3] = some[p].replicate;
        }
        const buffers = {
          subjects,
          rows,
          results: count * length,
          tables: 1,
          keys: 4,
        };
        const entry = isSampled ? "sample" : "exact";
        const stages = [{ entry, count, each: "thread" as const }];
        const tile = { buffers, uniforms: schedule, stages, read: ["results"] };
        if (!isSampled) return tile;
        const each = order * (CELLS + 1);
        const tables = reals(working, some.length * each);
        some.forEach((problem, p) => tables.set(problem.tables!, p * each));
        const own = new Uint32Array(4 * count);
        for (let i = 0; i < count; i++) own.set(keys[(first + i) % n], 4 * i);
        return { ...tile, buffers: { ...buffers, tables, keys: own } };
      },
      collect: (first, _, { results }) => all.set(results, first * length),
    },
    precision,
  );
  return problems.map((_, p) =>
    all.subarray(p * n * length, (p + 1) * n * length),
  );
}

/** For each problem and subject: mean, covariance, and effective sample size or deviance. */
export async function solveScores(
  run: Run,
  batch: ScoreBatch,
  precision: Precision,
): Promise<Float64Array[]> {
  const { order, problems } = batch;
  const chains = problems[0].tables
    ? Math.ceil(batch.draws / LONGEST_CHAIN)
    : 1;
  const each = { ...batch, draws: batch.draws / chains };
  const pooled = await solveOnce(run, each, precision, 0);
  const length = order * (order + 1) + 1;
  for (let chain = 1; chain < chains; chain++) {
    const share = 1 / (chain + 1);
    (await solveOnce(run, each, precision, chain)).forEach((own, p) => {
      const all = pooled[p];
      for (let at = 0; at < all.length; at += length) {
        const gaps = own.slice(at, at + order).map((x, k) => x - all[at + k]);
        for (let k = 0, i = at + order; k < order; k++) {
          all[at + k] += share * gaps[k];
          for (let l = 0; l < order; l++, i++)
            all[i] +=
              share * (own[i] - all[i] + (1 - share) * gaps[k] * gaps[l]);
        }
        all[at + length - 1] += own[at + length - 1];
      }
    });
  }
  return pooled;
}
