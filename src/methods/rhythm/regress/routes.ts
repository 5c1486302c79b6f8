/** The two ways to the posterior, with their draws in one form. */
import {
  type CohortProblem,
  sampleCohort,
} from "../../../kernels/circadian/gibbs.js";
import type { Schedule } from "../../../kernels/mcmc/chains.js";
import {
  runHamiltonian,
  type Tuning,
} from "../../../kernels/mcmc/hamiltonian.js";
import { mean, range, variance } from "../../../numerics/summaries.js";
import type { Run } from "../../../runtime/run.js";
import { elementNames, traceDensity } from "../../../trace/density/density.js";
import {
  diagnose,
  pointFrom,
  type SamplerDiagnostics,
} from "../../mcmc/posterior.js";
import { type Draws, nameDraws } from "../../mcmc/summary.js";
import { cohortDensity } from "./density.js";
import type { EffectPrior } from "./prior.js";
import { SUBJECT_FIELDS } from "./types.js";

/** One number for each chain. */
export interface Moments {
  means: number[];
  variances: number[];
}

export interface Sampled {
  /** The effects, and the population's means and sds. */
  population: Draws;
  contrasts: Draws;
  /** Of the stored subjects. */
  subjects: Draws;
  /** For every subject, and each of SUBJECT_FIELDS. */
  moments: Moments[][];
  diagnostics: SamplerDiagnostics | null;
}

export const CONTRASTS = [
  "Amplitude",
  "Acrophase",
  "LogAmplitude",
  "LogAcrophase",
];
export const SUBJECT_SDS = ["sdLogAmplitude", "sdLogAcrophase"];
const WIDTHS = ["meanAtanhAlpha", "sdAtanhAlpha"];
/** The population's parameters that come with pooled widths and outliers. */
const EXTENSIONS = [...WIDTHS, "outlierShare"];

/** In the order of the Gibbs kernel's columns. */
function namesOf({
  rows,
  contrasts,
  storedSubjects,
  hasOutliers,
  poolsWidths,
}: CohortProblem): string[][] {
  const byItem = (names: readonly string[], count: number): string[] =>
    range(count).flatMap((i) => names.map((name) => `${name}[${i + 1}]`));
  return [
    [
      ...elementNames("etaAmplitude", [rows[0].length]),
      ...elementNames("etaAcrophase", [rows[0].length]),
      ...[
        "meanLogMinimum",
        "meanLogBeta",
        ...SUBJECT_SDS,
        "sdLogMinimum",
        "sdLogBeta",
      ],
      ...(hasOutliers || poolsWidths ? EXTENSIONS : []),
    ],
    byItem(
      CONTRASTS.map((name) => `contrast${name}`),
      contrasts.length,
    ),
    byItem(SUBJECT_FIELDS, storedSubjects),
  ];
}

/** `tracked` gives the moments of a subject whose draws are not among `all`. */
function gather(
  problem: CohortProblem,
  all: Draws,
  tracked?: (subject: number, field: number) => Moments,
): Omit<Sampled, "diagnostics"> {
  const unused = [
    ...(problem.hasSubjectEffects ? [] : SUBJECT_SDS),
    ...(problem.poolsWidths ? [] : WIDTHS),
    ...(problem.hasOutliers ? [] : ["outlierShare"]),
  ];
  const isUsed = (name: string): boolean => !unused.includes(name);
  // A traced vector of one element has no index.
  const find = (name: string): Float64Array[] =>
    all[name] ?? all[name.replace("[1]", "")];
  const [population, contrasts, subjects] = namesOf(problem).map((names) =>
    Object.fromEntries(names.filter(isUsed).map((name) => [name, find(name)])),
  );
  const moments = problem.rows.map((_, i) =>
    SUBJECT_FIELDS.map((field, f) => {
      const chains = all[`${field}[${i + 1}]`];
      return chains
        ? { means: chains.map(mean), variances: chains.map(variance) }
        : tracked!(i, f);
    }),
  );
  return { population, contrasts, subjects, moments };
}

/** The extensions come last, so that the other columns of a table of draws never move. */
export function drawsOf({ population, subjects }: Sampled): Draws {
  const isLast = ([name]: [string, unknown]): number =>
    Number(EXTENSIONS.includes(name));
  const all = Object.entries({ ...population, ...subjects });
  return Object.fromEntries(all.sort((a, b) => isLast(a) - isLast(b)));
}

export async function byGibbs(
  run: Run,
  problem: CohortProblem,
  schedule: Schedule,
): Promise<Sampled> {
  const chains = await sampleCohort(run, problem, schedule);
  const all = nameDraws(
    namesOf(problem).flat(),
    chains.map(({ draws }) => draws),
  );
  const tracked = (subject: number, field: number): Moments => {
    const at =
      SUBJECT_FIELDS.length * (subject - problem.storedSubjects) + field;
    return {
      means: chains.map((chain) => chain.mean[at]),
      variances: chains.map(
        (chain) => chain.squares[at] / (schedule.draws - 1),
      ),
    };
  };
  return { ...gather(problem, all, tracked), diagnostics: null };
}

export async function byNuts(
  run: Run,
  problem: CohortProblem,
  priors: EffectPrior[],
  settings: Schedule & Tuning,
): Promise<Sampled> {
  const { model, data, valuesAt } = cohortDensity(problem, priors, [
    problem.rows,
    problem.rows,
  ]);
  const density = traceDensity(model, data);
  const posterior = {
    id: "cohort",
    data: density.pack(data),
    start: (chain: number) =>
      pointFrom(density, valuesAt(problem.start(chain))),
  };
  const [chains] = await runHamiltonian(run, density, [posterior], settings);
  const { diagnostics, warnings } = diagnose(chains, settings);
  for (const warning of warnings) run.warn(warning);
  if (warnings.length > 0)
    run.warn("NUTS suits this model poorly: try sampler gibbs.");
  const started = chains.filter(({ status }) => status !== "no-start");
  if (started.length === 0) throw new Error(warnings[0]);
  const all = nameDraws(
    density.names,
    started.map(({ draws }) => draws),
  );
  return { ...gather(problem, all), diagnostics };
}
