/** The log posterior of the dynamic covariance model (Meng, 2021, chapters 3 and 4). */
import {
  alignedPath,
  overlaps,
  pathLayout,
  spread,
} from "../../../kernels/stiefel/primitives.js";
import type { Rows } from "../../../numerics/row-matrices.js";
import { range } from "../../../numerics/summaries.js";
import type { DensityModel } from "../../../trace/density/density.js";
import { distribution } from "../../../trace/density/distributions.js";
import {
  parameter,
  type ParameterType,
} from "../../../trace/density/parameters.js";
import { vector } from "../../../trace/density/vector.js";
import type { Term } from "../../../trace/term.js";
import { polarColumns } from "../parameter.js";
import { concentrationTerms, concentrationTypes } from "./concentrations.js";

export const EIGENVALUE_PRIORS = ["ar", "log-ar", "trend", "mixture"] as const;
export type EigenvaluePrior = (typeof EIGENVALUE_PRIORS)[number];

/** A period's count of observations, and its range among the data's rows. */
export interface Period {
  n: number;
  first: number;
  end: number;
}

/** `relative` is lambda over its factor's scale s_j, so one set of hyperpriors serves all. */
function eigenvalueTerms(
  all: Record<string, Term>,
  prior: EigenvaluePrior,
  periods: number,
  r: number,
): Term[] {
  const { normal, gamma, beta } = distribution;
  const later = range((periods - 1) * r);
  const each = (x: Term): Term =>
    vector.take(
      x,
      later.map((k) => k % r),
    );
  const isLog = prior === "log-ar";
  const y = isLog ? all.relative.log() : all.relative;
  const [before, now] = [
    vector.take(y, later),
    vector.take(
      y,
      later.map((k) => k + r),
    ),
  ];
  const [mu, tau] = [each(all.mu), each(all.tau)];
  const terms = [normal(all.mu, isLog ? 0 : 1, 1), gamma(all.tau, 2, 10)];
  if (isLog) terms.push(y.neg());
  if (prior === "trend") {
    const time = vector.of(later.map((k) => Math.floor(k / r) + 2));
    return [
      ...terms,
      normal(all.slope, 0, 1 / periods),
      normal(now, mu.add(each(all.slope).mul(time)), tau),
    ];
  }
  const centre = mu.add(each(all.phi).mul(before.sub(mu)));
  if (prior !== "mixture") return [...terms, normal(now, centre, tau)];
  const calm = normal(now, centre, tau).add(each(all.pi).log());
  const wild = normal(now, centre, tau.mul(each(all.g).exp().add(1))).add(
    each(all.pi).neg().log1p(),
  );
  return [
    ...terms,
    normal(all.g, 1.5, 0.5),
    beta(all.pi, 9, 1),
    wild.add(calm.sub(wild).softplus()),
  ];
}

/** Each prior's hyperparameters, with their starts. */
export function hyperparametersOf(
  prior: EigenvaluePrior,
): Record<string, number> {
  return {
    mu: prior === "log-ar" ? 0 : 1,
    tau: 0.2,
    ...(prior === "trend" ? { slope: 0 } : { phi: 0.5 }),
    ...(prior === "mixture" && { g: 1.5, pi: 0.9 }),
  };
}

/** The last parameter, `path`, is recorded as an aligned path, and starts from one. */
export function dynamicModel(
  periods: Period[],
  scales: number[],
  prior: EigenvaluePrior,
  {
    anchors,
    betas,
    priorMean,
  }: { anchors: Rows; betas?: boolean; priorMean?: number },
): DensityModel {
  const p = anchors[0].length;
  const [r, count] = [scales.length, periods.length];
  const cells = range(count * r);
  const periodOf = cells.map((k) => Math.floor(k / r));
  const [polar, layout] = [
    polarColumns(p, r, count),
    pathLayout(p, r, count, betas),
  ];
  // The density takes the frames before their signs are aligned.
  let u: Term;
  const path: ParameterType = {
    free: polar.free,
    shape: [layout.size],
    constrain(x) {
      const { value, logJacobian } = polar.constrain(x);
      u = value;
      return { value: alignedPath(u, anchors, betas), logJacobian };
    },
    unconstrain: (value) =>
      polar.unconstrain(value.slice(layout.frames, layout.betas)),
  };
  return {
    parameters: {
      relative: parameter.positive(count * r),
      noise: parameter.positive(count),
      ...concentrationTypes(r),
      mu: parameter.real(r),
      tau: parameter.positive(r),
      ...(prior === "trend"
        ? { slope: parameter.real(r) }
        : { phi: parameter.interval(0, 1, r) }),
      ...(prior === "mixture" && {
        g: parameter.real(r),
        pi: parameter.interval(0, 1, r),
      }),
      path,
    },
    logDensity(all, { rows, leading, trailing }) {
      const lambda = all.relative.mul(
        vector.of(cells.map((k) => scales[k % r])),
      );
      const noise = vector.take(all.noise, periodOf);
      const total = lambda.add(noise);
      const q = spread(
        u,
        rows,
        p,
        periodOf.map((t, k) => [k, periods[t].first, periods[t].end]),
      );
      const n = vector.of(periods.map((each) => each.n));
      // (3.16), with |Y|^2 split into its leading and trailing eigenvalues so that little cancels.
      const guess = trailing.div(n.mul(p - r));
      return [
        total
          .log()
          .mul(vector.of(periodOf.map((t) => periods[t].n)))
          .add(q.div(total))
          .add(leading.sub(q).div(noise))
          .mul(-0.5),
        all.noise
          .div(guess)
          .log()
          .add(guess.div(all.noise))
          .sub(1)
          .mul(n.mul((r - p) / 2)),
        ...concentrationTerms(
          all,
          overlaps(u, p, r).pow(2),
          p,
          r,
          count - 1,
          priorMean,
        ),
        ...eigenvalueTerms(all, prior, count, r),
      ];
    },
  };
}
