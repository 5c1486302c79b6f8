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
  /** Of atanh(alpha), if widths are pooled. */
  widths: { mean: number; sd: number };
  /** If there are outliers. */
  outlierShare: number;
  subjects: {
    theta: number[];
    alpha: number;
    sigma: number;
    isOutlier?: boolean;
  }[];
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
  /** For each column, the Laplace scale of its effects if it is forced in, or else 0. */
  forced: number[];
  hasSubjectEffects: boolean;
  /** Whether some subjects may peak at any hour. Needs subject effects. */
  hasOutliers: boolean;
  /** Whether atanh(alpha) is normal in the population. Otherwise alpha is uniform. */
  poolsWidths: boolean;
  /** The bound on acrophases, in hours. */
  latest: number;
  /** The first so many subjects have their draws stored. */
  storedSubjects: number;
  start(chain: number): CohortPoint;
}

/** Amplitude, acrophase, minimum, log beta, alpha and sigma. */
export const SUBJECT_COLUMNS = 6;
const [WIDTHS, EFFECTS, OUTLIER, SUBJECT, TRIAL] = [20, 26, 45, 46, 29];

function pack({
  days,
  rows,
  contrasts,
  priors,
  forced,
  latest,
}: CohortProblem): Float64Array {
  const rest = [
    ...priors.map(({ scale }) => scale),
    Math.log(latest),
    0,
    ...priors.flatMap(({ logOdds }) => logOdds.map((x) => Math.min(x, 1e4))),
    ...forced,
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
  const { effects, means, sds, widths, outlierShare, subjects } = point;
  const first = EFFECTS + 2 * rows[0].length;
  const state = new Float64Array(first + SUBJECT * rows.length);
  // Until warm-up has learnt better, the subjects count as tied on every axis.
  state.set([0, 0, ...means, ...sds, 1, 1, 1, 1]);
  state.set([widths.mean, widths.sd, outlierShare, 1], WIDTHS);
  state.set(effects.flat(), EFFECTS);
  subjects.forEach(({ theta, alpha, sigma, isOutlier }, i) => {
    const predictors = effects.map((eta) => dot(eta, rows[i]));
    state.set(
      [...theta, ...predictors, ...means, alpha, sigma],
      first + SUBJECT * i,
    );
    state[first + SUBJECT * i + OUTLIER] = isOutlier ? 1 : 0;
  });
  return state;
}

/**
 * The columns are the effects, the two means and four sds; with pooled widths or outliers,
 * the widths' mean and sd and the outliers' share; for each contrast, amplitude, acrophase and their logarithms; and then the subjects.
 */
export async function sampleCohort(
  run: Run,
  problem: CohortProblem,
  schedule: Schedule,
): Promise<ChainResult[]> {
  const { days, rows, contrasts, storedSubjects, hasSubjectEffects } = problem;
  const { hasOutliers, poolsWidths } = problem;
  const [n, q] = [rows.length, rows[0].length];
  const population = 2 * q + (hasOutliers || poolsWidths ? 9 : 6);
  const program = {
    shader,
    constants: {
      COVARIATES: `${q}u`,
      RANDOM: hasSubjectEffects ? "1.0" : "0.0",
      ROBUST: hasOutliers ? "1.0" : "0.0",
      POOLED: poolsWidths ? "1.0" : "0.0",
      ORDER: "5u",
    },
    lanes: n <= 16 ? 16 : n <= 64 ? 64 : 256,
  };
  const target = {
    id: "cohort",
    data: pack(problem),
    start: (chain: number) => stateOf(rows, problem.start(chain)),
    stored:
      population + 4 * contrasts.length + SUBJECT_COLUMNS * storedSubjects,
    tracked: SUBJECT_COLUMNS * (n - storedSubjects),
    workSize: 2 * q * (q + 1) + 1 + TRIAL * n,
    cost: (6 + (hasSubjectEffects ? 0 : q)) * passCost(days) + 20 * n * q * q,
  };
  const [chains] = await runGibbs(run, program, [target], schedule);
  return chains;
}
