/** The regression as the sampler sees it: Helmertized, rescaled, with an orthogonal design. */
import { buildDesign, type Design, INTERCEPT } from "../../../data/design.js";
import { InputError } from "../../../data/errors.js";
import { badOption, checkChoice, checkNumber } from "../../../data/options.js";
import type { Table } from "../../../data/table.js";
import type { Points } from "../../../kernels/shape/points.js";
import { bestTurns } from "../../../kernels/shape/procrustes.js";
import type { RegressionProblem } from "../../../kernels/shape/regression.js";
import {
  columnMeans,
  invertLower,
  lowerFactor,
  product,
  type Rows,
  times,
  transpose,
} from "../../../numerics/row-matrices.js";
import { sum } from "../../../numerics/summaries.js";
import type { Run } from "../../../runtime/run.js";
import { combination, distance, turned } from "../configurations.js";
import { type Frame, minus } from "./frame.js";
import { SAMPLERS, type ShapeRegressionOptions } from "./types.js";

export interface Model extends RegressionProblem {
  given: Design;
  termMeans: number[];
  /** Takes a centred row of the given design to the orthogonal one. */
  whitening: Rows;
}

/** Section 2.3: each distinct row of covariates shows its mean only up to a rotation. */
function checkIdentified(
  run: Run,
  { names, rows }: Design,
  entries: number,
  angles: number,
): void {
  if (names[0] !== INTERCEPT)
    throw new InputError(
      'Size-and-shape regression needs its intercept: drop "0 +" from the formula.',
    );
  const distinct = new Set(rows.map(String)).size;
  const known = distinct * (entries - angles);
  const unknown = names.length * entries - angles;
  const terms = names.slice(1).join(", ");
  if (known < unknown)
    throw new InputError(
      `The effect of ${terms} is not identified: ${distinct} distinct rows of covariates determine ${known} numbers, and the model has ${unknown} (${known} < ${unknown}). Add a covariate with more values, or drop a term.`,
    );
  if (known === unknown && names.length > 1)
    run.warn(
      `The effect of ${terms} is only just identified, by ${distinct} distinct rows of covariates.`,
    );
}

function priorOf(
  options: ShapeRegressionOptions,
  { dimension, size }: Frame,
  rss: number,
): Model["prior"] {
  const fisher = options.priorRotation;
  const isRow = (row: number[]): boolean =>
    row?.length === dimension && row.every(Number.isFinite);
  if (fisher && !(fisher.length === dimension && fisher.every(isRow)))
    throw badOption(
      "priorRotation",
      fisher,
      `a ${dimension} x ${dimension} matrix`,
    );
  const scale = checkNumber("priorScale", options.priorScale ?? 1000, {
    above: 0,
  });
  // The paper's scale is in millimetres. In a large unit it would outweigh the residuals.
  const most = options.priorScale ? Infinity : 1e-4 * Math.max(rss, 1e-10);
  return {
    shape: checkNumber("priorShape", options.priorShape ?? 0.001, { above: 0 }),
    rate: Math.min(most, 1 / (scale * size ** 2)),
    fisher: fisher ?? [],
  };
}

function eulerOf(
  { sampler, proposalSd }: ShapeRegressionOptions,
  planar: boolean,
): Model["euler"] {
  const isEuler = checkChoice("sampler", sampler, SAMPLERS) === "euler";
  if (proposalSd === undefined) return isEuler ? { sd: 0 } : undefined;
  if (!isEuler || planar)
    throw new InputError(
      'Option proposalSd needs sampler "euler" and landmarks in 3 dimensions.',
    );
  return { sd: checkNumber("proposalSd", proposalSd, { above: 0, max: 10 }) };
}

/** Starts from the least-squares regression of the Procrustes fits. */
export async function modelOf(
  run: Run,
  frame: Frame,
  table: Table,
  ids: string[],
  options: ShapeRegressionOptions,
): Promise<Model> {
  const { shapes, dimension } = frame;
  const [n, planar] = [shapes.length, dimension === 2];
  const entries = (dimension * shapes[0].length) / 3;
  if (n < 2) throw new InputError("A regression needs at least 2 specimens.");
  const given = buildDesign(table, options.formula, ids);
  checkIdentified(run, given, entries, planar ? 1 : 3);
  const termMeans = columnMeans(given.rows).with(0, 0);
  const rows = given.rows.map((row) => minus(row, termMeans));
  const moments = product(transpose(rows), rows).map((row) =>
    row.map((x) => x / n),
  );
  const lower = lowerFactor(moments);
  if (!lower)
    throw new InputError(
      `The terms ${given.names.join(", ")} are nearly collinear. Centre them, or drop one.`,
    );
  const whitening = invertLower(lower);
  const design = rows.map((row) => times(whitening, row));
  const turns = await bestTurns(run, shapes, [frame.toHelmert(frame.mean)], {
    planar,
  });
  const aligned = shapes.map((y, i) => turned(y, turns[i].matrix));
  const beta = given.names.map((_, j) =>
    combination(aligned, (i) => design[i][j] / n),
  );
  const rss = sum(
    aligned.map(
      (z, i) =>
        distance(
          z,
          combination(beta, (j) => design[i][j]),
        ) ** 2,
    ),
  );
  const prior = priorOf(options, frame, rss);
  const kappa = (n * entries) / (rss + 2 * prior.rate);
  return {
    planar,
    shapes,
    design,
    prior,
    euler: eulerOf(options, planar),
    start: { beta, kappa, turns },
    given,
    termMeans,
    whitening,
  };
}

/** Coefficients of the orthogonal design as landmarks, for the given terms. */
export function givenCoefficients(
  frame: Frame,
  { whitening }: Model,
  beta: ArrayLike<number>[],
): Points[] {
  return beta.map((_, j) =>
    frame.toLandmarks(combination(beta, (m) => whitening[m][j])),
  );
}
