/** The cohort model's log marginal likelihood. */
import type {
  CohortPoint,
  CohortProblem,
} from "../../../kernels/circadian/gibbs.js";
import { convergenceOf, pooled } from "../../../numerics/convergence.js";
import { range, sum } from "../../../numerics/summaries.js";
import { groupRows } from "../../../data/table.js";
import type { Run } from "../../../runtime/run.js";
import { traceDensity } from "../../../trace/density/density.js";
import { bridge, type Evidence } from "../../mcmc/bridge.js";
import { pointFrom } from "../../mcmc/posterior.js";
import { cohortDensity } from "./density.js";
import { type EffectPrior, logSupportPrior, slabScale } from "./prior.js";
import { type Sampled, SUBJECT_SDS } from "./routes.js";
import { SUBJECT_FIELDS } from "./types.js";

/** Beyond it, a Gaussian cannot be fitted to any practical number of draws. */
export const MOST_SUBJECTS_TO_BRIDGE = 250;
const ROUGH = 0.3;

/**
 * Bridges within the most visited support, where the prior is Laplace, and divides
 * by that support's posterior share. Every subject's draws must have been stored.
 */
export async function evidenceOf(
  run: Run,
  problem: CohortProblem,
  priors: EffectPrior[],
  { population, subjects }: Sampled,
): Promise<Evidence | null> {
  const { rows } = problem;
  const q = rows[0].length;
  const all = Object.fromEntries(
    Object.entries({ ...population, ...subjects }).map(([name, x]) => [
      name,
      pooled(x),
    ]),
  );
  const effects = ["etaAmplitude", "etaAcrophase"].map((name) =>
    range(q).map((l) => all[`${name}[${l + 1}]`]),
  );
  const supportAt = (draw: number): number[][] =>
    effects.map((eta) => range(q).filter((l) => eta[l][draw] !== 0));
  const labels = range(all.meanLogBeta.length).map((draw) =>
    supportAt(draw).join("/"),
  );
  const [visits] = [...groupRows(labels).values()].sort(
    (a, b) => b.length - a.length,
  );
  const support = supportAt(visits[0]);

  const { model, data, valuesAt } = cohortDensity(
    { ...problem, contrasts: [] },
    priors.map((prior, k) => ({
      ...prior,
      kind: "lasso",
      tau: slabScale(prior),
      forced: support[k].map((l) => problem.forced[l]),
    })),
    support.map((columns) => rows.map((row) => columns.map((l) => row[l]))),
  );
  const density = traceDensity({ ...model, derived: undefined }, data);
  const columns = rows.map((_, i) =>
    SUBJECT_FIELDS.map((field) => all[`${field}[${i + 1}]`]),
  );
  const pointAt = (draw: number): CohortPoint => ({
    effects: support.map((some, k) => some.map((l) => effects[k][l][draw])),
    means: [all.meanLogMinimum[draw], all.meanLogBeta[draw]],
    sds: [...SUBJECT_SDS, "sdLogMinimum", "sdLogBeta"].map(
      (name) => all[name]?.[draw],
    ),
    widths: { mean: all.meanAtanhAlpha?.[draw], sd: all.sdAtanhAlpha?.[draw] },
    outlierShare: all.outlierShare?.[draw],
    subjects: columns.map((fields) => {
      const [a, phi, m, logBeta, alpha, sigma] = fields.map((x) => x[draw]);
      // In f32, NUTS can round alpha onto its bound.
      const inside = alpha * (1 - 1e-12);
      return {
        theta: [...[a, phi, m].map(Math.log), logBeta],
        alpha: inside,
        sigma,
      };
    }),
  });
  const points = visits.map((draw) =>
    pointFrom(density, valuesAt(pointAt(draw))),
  );
  const within = await bridge(run, density, density.pack(data), points);
  if (
    !within ||
    !(within.se < ROUGH) ||
    visits.length < 4 * density.dimension
  ) {
    run.warn(
      `The marginal likelihood is ${within ? "rough" : "missing"}: ${visits.length} draws share the likeliest set of effects, for about ${density.dimension} parameters. Raise draws.`,
    );
  }
  if (!within) return null;
  const share = visits.length / labels.length;
  const isIn = Float64Array.from(labels, (label) =>
    Number(label === labels[visits[0]]),
  );
  const logPrior = sum(
    priors.map((prior, k) => logSupportPrior(prior, support[k].length, q)),
  );
  return {
    logMarginalLikelihood:
      within.logMarginalLikelihood + logPrior - Math.log(share),
    se: Math.hypot(within.se, (convergenceOf([isIn]).mcse || 0) / share),
  };
}
