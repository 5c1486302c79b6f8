/** The maximum of the likelihood (16), and the information there. */
import type { SphereModel } from "../../../kernels/direction/refit.js";
import { bfgs, hessianOf, type Objective } from "../../../numerics/bfgs.js";
import type { Rows } from "../../../numerics/row-matrices.js";
import { dot, mean, range } from "../../../numerics/summaries.js";
import { reflect } from "../frames.js";
import { objectiveOf } from "./likelihood.js";
import { middleOf, slantAt } from "./parameters.js";

export interface Optimum {
  theta: number[];
  logLik: number;
  converged: boolean;
}

/** For each parameter, about the change that one row can detect. */
function scalesAt({ columns, a1 }: SphereModel, theta: number[]): number[] {
  const [m, terms] = [columns.length, columns.flat().length];
  const sd = range(m).map((j) => Math.exp(-theta[terms + j]));
  const scales = theta.map(() => 1);
  columns
    .flatMap((own, j) => own.map(() => Math.min(1, sd[j] / a1)))
    .forEach((scale, t) => (scales[t] = scale));
  for (const j of range(m))
    for (const k of range(j)) scales[terms + slantAt(m, j, k)] = sd[j] / sd[k];
  return scales;
}

/** The objective as a function of scaled moves of the `free` parameters. */
function around(
  model: SphereModel,
  theta: number[],
  free: number[],
  anchor?: number[],
): { scales: number[]; at(x: number[]): number[]; objective: Objective } {
  const [whole, all] = [objectiveOf(model, anchor), scalesAt(model, theta)];
  const scales = free.map((k) => all[k]);
  const at = (x: number[]): number[] => {
    const moved = [...theta];
    free.forEach((k, i) => (moved[k] += scales[i] * x[i]));
    return moved;
  };
  const objective: Objective = (x) => {
    const { value, gradient } = whole(at(x));
    return { value, gradient: free.map((k, i) => gradient[k] * scales[i]) };
  };
  return { scales, at, objective };
}

/** The search is repeated with Kent's new shape values, or if its scales were far off. */
export function maximise(
  model: SphereModel,
  start: number[],
  free = range(start.length),
): Optimum {
  let [theta, converged] = [start, false];
  for (let round = 0; round < (model.kent ? 6 : 2); round++) {
    const anchor = model.kent && round > 0 ? theta : undefined;
    const { at, objective, scales } = around(model, theta, free, anchor);
    const found = bfgs(
      objective,
      free.map(() => 0),
      { tolerance: 1e-14 },
    );
    [theta, converged] = [at(found.x), found.converged];
    const now = scalesAt(model, theta);
    const isScaled = free.every(
      (k, i) => Math.abs(Math.log(now[k] / scales[i])) < 1,
    );
    if (converged && isScaled && !model.kent) break;
  }
  const logLik = -model.centred.length * objectiveOf(model)(theta).value;
  return { theta, converged, logLik };
}

/** Least squares on the link's tangent plane, with the spread about the centre. */
export function regressionStart(model: SphereModel): number[] {
  const { centred, columns, a1, logV } = model;
  const [n, m] = [centred.length, columns.length];
  const rows = centred.map((y) => reflect(middleOf(m + 1), y));
  const beta = columns.flatMap((own, j) => {
    const eta = rows.map((y) => 2 * Math.sqrt(m + 1) * (y[j + 1] - y[0]));
    return own.map((column) => dot(column, eta) / n);
  });
  const variance = (2 * mean(centred.map(([along]) => 1 - along))) / m;
  return [
    ...beta,
    ...Array(m).fill(-Math.log(Math.min(1, variance * a1 ** 2)) / 2),
    ...Array((m * (m - 1)) / 2 + (logV ? m : 0)).fill(0),
  ];
}

/** Of the first `size` parameters. */
export function informationAt(
  model: SphereModel,
  theta: number[],
  size = theta.length,
): Rows {
  const anchor = model.kent ? theta : undefined;
  const { scales, objective } = around(model, theta, range(size), anchor);
  return hessianOf(objective, Array(size).fill(0), 1e-4).map((row, a) =>
    row.map((x, b) => (x * model.centred.length) / (scales[a] * scales[b])),
  );
}
