/** The circadian model's Gibbs sampler: shaders/circadian/sweep.wesl. */
import shader from "../../../shaders/circadian/sweep.wesl";
import { dot } from "../../numerics/summaries.js";
import type { Run } from "../../runtime/run.js";
import type { Schedule } from "../mcmc/chains.js";
import { runGibbs } from "../mcmc/gibbs.js";
import type { ChainResult } from "../mcmc/storage.js";
import { aligned, type Day, packDays, passCost } from "./days.js";

/** Fours are (log amplitude, log acrophase, log minimum, log beta). */
export interface CohortPoint {
  /** For amplitude, then for acrophase. */
  effects: number[][];
  /** Of log minimum and log beta. */
  means: number[];
  sds: number[];
  subjects: { theta: number[]; alpha: number; sigma: number }[];
}

export interface SpikeAndSlab {
  /** Of the Laplace distribution of an effect that is not zero. */
  scale: number;
  /** For one given effect, beside 0, 1, ... others; Infinity if it cannot be zero. */
  logOdds: number[];
}

export interface CohortProblem {
  days: Day[];
  rows: number[][];
  /** Each is a weight for every subject. */
  contrasts: number[][];
  priors: SpikeAndSlab[];
  hasSubjectEffects: boolean;
  /** The bound on acrophases, in hours. */
  latest: number;
  /** The first so many subjects have their draws stored. */
  storedSubjects: number;
  start(chain: number): CohortPoint;
}

/** Amplitude, acrophase, minimum, log beta, alpha and sigma. */
export const SUBJECT_COLUMNS = 6;
const [EFFECTS, SUBJECT, TRIAL] = [20, 45, 29];

function pack({
  days,
  rows,
  contrasts,
  priors,
  latest,
}: CohortProblem): Float64Array {
  const rest = [
    ...priors.map(({ scale }) => scale),
    Math.log(latest),
    0,
    ...priors.flatMap(({ logOdds }) => logOdds.map((x) => Math.min(x, 1e4))),
    ...rows.flat(),
    ...contrasts.flat(),
  ];
  const [daysAt, packed] = [aligned(4 + rest.length), packDays(days)];
  const data = new Float64Array(daysAt + packed.length);
  data.set([days.length, daysAt, contrasts.length]);
  data.set(rest, 4);
  data.set(packed, daysAt);
  return data;
}

function stateOf(rows: number[][], point: CohortPoint): Float64Array {
  const { effects, means, sds, subjects } = point;
  const first = EFFECTS + 2 * rows[0].length;
  const state = new Float64Array(first + SUBJECT * rows.length);
  // Until warm-up has learnt better, the subjects count as tied on every axis.
  state.set([0, 0, ...means, ...sds, 1, 1, 1, 1]);
  state.set(effects.flat(), EFFECTS);
  subjects.forEach(({ theta, alpha, sigma }, i) => {
    const predictors = effects.map((eta) => dot(eta, rows[i]));
    state.set(
      [...theta, ...predictors, ...means, alpha, sigma],
      first + SUBJECT * i,
    );
  });
  return state;
}

/**
 * The columns are the effects, the two means and four sds; for each contrast,
 * amplitude, acrophase and their logarithms; and then the subjects.
 */
export async function sampleCohort(
  run: Run,
  problem: CohortProblem,
  schedule: Schedule,
): Promise<ChainResult[]> {
  const { days, rows, contrasts, storedSubjects, hasSubjectEffects } = problem;
  const [n, q] = [rows.length, rows[0].length];
  const program = {
    shader,
    constants: {
      COVARIATES: `${q}u`,
      RANDOM: hasSubjectEffects ? "1.0" : "0.0",
      ORDER: "5u",
    },
    lanes: n <= 16 ? 16 : n <= 64 ? 64 : 256,
  };
  const target = {
    id: "cohort",
    data: pack(problem),
    start: (chain: number) => stateOf(rows, problem.start(chain)),
    stored: 2 * q + 6 + 4 * contrasts.length + SUBJECT_COLUMNS * storedSubjects,
    tracked: SUBJECT_COLUMNS * (n - storedSubjects),
    workSize: 2 * q * (q + 1) + 1 + TRIAL * n,
    cost: (6 + (hasSubjectEffects ? 0 : q)) * passCost(days) + 20 * n * q * q,
  };
  const [chains] = await runGibbs(run, program, [target], schedule);
  return chains;
}
