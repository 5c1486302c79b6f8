/** The log posteriors of Bayesian and sparse PCA. */
import {
  columnTotals,
  givensMap,
  spread,
} from "../../../kernels/stiefel/primitives.js";
import { type Rows, transpose } from "../../../numerics/row-matrices.js";
import { range } from "../../../numerics/summaries.js";
import { type DensityModel } from "../../../trace/density/density.js";
import { distribution } from "../../../trace/density/distributions.js";
import { parameter } from "../../../trace/density/parameters.js";
import { vector } from "../../../trace/density/vector.js";
import type { Term } from "../../../trace/term.js";
import type { Start } from "../../mcmc/posterior.js";
import { anglesFromFrame, planesOf } from "../givens.js";
import { givensColumns, polarColumns } from "../parameter.js";
import { fromGaps } from "./nuts.js";

/** (5.1) to (5.6) of Pourzanjani et al. (2021), at unit mean variance. q_j = w_j'S w_j. */
function spikedLikelihood(
  q: Term,
  gaps: Term,
  noise: Term,
  rows: number,
  n: number,
): Term[] {
  const lambda = fromGaps(gaps);
  const total = lambda.add(noise);
  return [
    total
      .log()
      .sub(q.mul(lambda).div(total).div(noise))
      .mul(-rows / 2),
    noise
      .log()
      .mul(n - vector.size(gaps))
      .add(noise.pow(-1).mul(n))
      .sub(n)
      .mul(-rows / 2),
  ];
}

/** Chains run in the eigenbasis of S, where a gradient costs n r and a diagonal metric fits. */
export function pcaModel(
  n: number,
  r: number,
  rows: number,
  map: string,
): DensityModel {
  return {
    parameters: {
      w: map === "polar" ? polarColumns(n, r) : givensColumns(n, r),
      gaps: parameter.positive(r),
      noise: parameter.positive(),
    },
    logDensity: ({ w, gaps, noise }, { eigenvalues }) =>
      spikedLikelihood(
        columnTotals(w.pow(2).mul(eigenvalues), n),
        gaps,
        noise,
        rows,
        n,
      ),
  };
}

/** (5.8) and (5.9). */
export function sparseModel(
  n: number,
  r: number,
  rows: number,
  factorRows: number,
  scale: number,
): DensityModel {
  const planes = planesOf(n, r);
  const anglesOf = ({ z, local, global, slab }: Record<string, Term>): Term =>
    z.div(local.mul(global).pow(-2).add(slab.pow(-1)).sqrt());
  let w: Term;
  return {
    parameters: {
      z: parameter.real(planes.length),
      local: parameter.positive(planes.length),
      global: parameter.positive(),
      slab: parameter.positive(),
      gaps: parameter.positive(r),
      noise: parameter.positive(),
    },
    logDensity(all, { factor }) {
      const angles = anglesOf(all);
      w = givensMap(angles, n, r);
      const limits = vector.of(
        planes.map(([i, j]) => (j === i + 1 ? Math.PI : Math.PI / 2)),
      );
      return [
        ...spikedLikelihood(
          spread(
            w,
            factor,
            n,
            range(r).map((j) => [j, 0, factorRows]),
          ),
          all.gaps,
          all.noise,
          rows,
          n,
        ),
        distribution.normal(all.z, 0, 1),
        distribution.halfCauchy(all.local, 1),
        distribution.halfCauchy(all.global, scale),
        all.slab
          .log()
          .mul(-6)
          .sub(all.slab.pow(-1).mul(5 * (Math.PI / 4) ** 2)),
        // A steep wall keeps each angle within its range.
        angles.abs().sub(limits).max(0).pow(2).mul(-2000),
      ];
    },
    derived: () => ({ w }),
  };
}

/** Column signs that put every circular angle within a quarter turn of zero. */
export function sparseStart(axes: Rows): Start {
  const [columns, planes] = [
    axes.slice(),
    planesOf(axes[0].length, axes.length),
  ];
  for (const i of range(columns.length)) {
    const circular = anglesFromFrame(transpose(columns))[
      planes.findIndex(([row]) => row === i)
    ];
    if (Math.abs(circular) > Math.PI / 2)
      columns[i] = columns[i].map((x) => -x);
  }
  const angles = anglesFromFrame(transpose(columns));
  const sizes = angles.map((angle) => Math.max(0.03, Math.abs(angle)));
  return {
    z: angles.map((angle, k) => angle * Math.sqrt(sizes[k] ** -2 + 1)),
    local: sizes.map((size) => size / 0.03),
    global: 0.03,
    slab: 1,
  };
}
