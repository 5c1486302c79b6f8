/** Bayesian linear size-and-shape regression (Dryden, Kim and Le, 2019). */
import { joinCovariates, type JoinOptions } from "../../../data/covariates.js";
import {
  type Landmarks,
  type LandmarksInput,
  requireSizes,
} from "../../../data/landmarks.js";
import { checkInteger, checkLevel } from "../../../data/options.js";
import {
  findColumn,
  type Table,
  type TableInput,
} from "../../../data/table.js";
import { type Points, sizeOf } from "../../../kernels/shape/points.js";
import type { RegressionChain } from "../../../kernels/shape/regression.js";
import { normalQuantile } from "../../../numerics/distributions.js";
import { matrixOf } from "../../../numerics/row-matrices.js";
import { mean, range } from "../../../numerics/summaries.js";
import { Run } from "../../../runtime/run.js";
import { scheduleFrom } from "../../mcmc/options.js";
import { describeDraws, type Draws } from "../../mcmc/summary.js";
import { checkLandmarks, combination, rowsOf } from "../configurations.js";
import { type Frame, frameOf } from "./frame.js";
import { jointLeastSquares } from "./least-squares.js";
import { givenCoefficients, type Model, modelOf } from "./model.js";
import { posteriorOf } from "./posterior.js";
import { pathOf, predictionsOf } from "./predict.js";
import type { ShapeRegression, ShapeRegressionOptions } from "./types.js";

/** A row for each configuration. Times of visits become the covariate t. */
function covariatesOf(
  { configurations }: Landmarks,
  covariates: TableInput | undefined,
  options: JoinOptions,
): Table {
  const ids = [...new Set(configurations.map(({ id }) => id))];
  const place = new Map(ids.map((id, i) => [id, i]));
  const { source, names, columns, levels } = joinCovariates(
    covariates ?? { id: ids },
    ids,
    options,
  );
  const table = {
    source,
    levels,
    names: [...names],
    columns: columns.map((cells) =>
      configurations.map(({ id }) => cells[place.get(id)!]),
    ),
  };
  if (configurations[0].t !== undefined && findColumn(names, "t") < 0) {
    table.names.push("t");
    table.columns.push(configurations.map(({ t }) => t ?? null));
  }
  return table;
}

function coefficientDraws(
  frame: Frame,
  model: Model,
  { beta, kappa }: RegressionChain,
): Points[][] {
  const size = frame.shapes[0].length;
  return range(kappa.length).map((s) =>
    givenCoefficients(
      frame,
      model,
      model.termMeans.map((_, j) =>
        range(size).map((e) => beta[j * size + e][s]),
      ),
    ),
  );
}

function rotationDraws(chains: RegressionChain[], dimension: number): Draws {
  const draws: Draws = {};
  chains[0].turnDraws.forEach((_, e) => {
    const [i, row, column] = [Math.floor(e / 9), e % 3, Math.floor(e / 3) % 3];
    if (row < dimension && column < dimension)
      draws[`Gamma[${i + 1},${row + 1},${column + 1}]`] = chains.map(
        ({ turnDraws }) => turnDraws[e],
      );
  });
  return draws;
}

export async function regressShapes(
  input: LandmarksInput,
  covariates?: TableInput,
  options: ShapeRegressionOptions = {},
): Promise<ShapeRegression> {
  const schedule = scheduleFrom(options, { thin: 5 });
  checkInteger("draws", schedule.draws, { min: 2 });
  const level = checkLevel(options.level);
  const run = new Run(options);
  requireSizes(input);
  const landmarks = checkLandmarks(input);
  const { labels, dimension, configurations } = landmarks;
  const ids = configurations.map(({ id }) => id);
  const table = covariatesOf(landmarks, covariates, {
    covariateId: options.covariateId,
    warn: (message) => run.warn(message),
  });
  const frame = await frameOf(run, landmarks, options.anchors);
  const model = await modelOf(run, frame, table, ids, options);
  const rivals: Model[] = [];
  for (const formula of options.compare ?? [])
    rivals.push(await modelOf(run, frame, table, ids, { ...options, formula }));
  const path = pathOf(model, table, options);

  const { chains, beta, fitted, turns, criteria } = await posteriorOf(
    run,
    frame,
    model,
    schedule,
    options.keepRotations,
  );
  const terms = model.given.names;
  const sampled = chains.map((chain) => coefficientDraws(frame, model, chain));
  const draws: Draws = {
    kappa: chains.map(({ kappa }) => kappa.map((x) => x / frame.size ** 2)),
  };
  terms.forEach((term, j) =>
    labels.forEach((label, l) => {
      for (let d = 0; d < dimension; d++)
        draws[`beta[${term},${label},${"xyz"[d]}]`] = sampled.map((chain) =>
          Float64Array.from(chain.map((draw) => draw[j][3 * l + d])),
        );
    }),
  );
  const z = normalQuantile((1 + level) / 2);
  const parameters = describeDraws(run, draws, { level }).map((row) => ({
    ...row,
    normalLow: row.sd === null ? null : row.mean - z * row.sd,
    normalHigh: row.sd === null ? null : row.mean + z * row.sd,
  }));

  const formulaOf = ({ given }: Model): string =>
    [...new Set(given.columns.slice(1).map(({ term }) => term))].join(" + ") ||
    "1";
  const comparison = [{ formula: formulaOf(model), ...criteria }];
  for (const rival of rivals)
    comparison.push({
      formula: formulaOf(rival),
      ...(await posteriorOf(run, frame, rival, schedule)).criteria,
    });
  const best = options.leastSquares
    ? await jointLeastSquares(run, model, beta)
    : undefined;
  const means = givenCoefficients(frame, model, beta);
  const asRows = (points: Points): number[][] => rowsOf(points, dimension);
  // The mean coefficients fit a much smaller configuration only if the draws' fits turn.
  const isTurning = fitted.some(
    (points, i) =>
      sizeOf(combination(beta, (j) => model.design[i][j])) <
      0.99 * sizeOf(points),
  );
  if (isTurning)
    run.warn(
      "The data hardly tell how the slopes turn the mean, so single coefficients say little. Use the fitted and predicted configurations, whose sizes have their own R-hat.",
    );
  const result = run.finish({
    labels,
    anchors: frame.anchors.map((l) => labels[l]),
    terms,
    termMeans: model.termMeans,
    parameters,
    coefficients: means.map(asRows),
    procrustesMean: asRows(frame.mean),
    acceptanceRate: (model.euler ? dimension === 3 : terms.length > 1)
      ? mean(chains.map(({ accepted }) => mean(accepted)))
      : null,
    criteria,
    ...(rivals.length > 0 && {
      comparison: comparison.sort((a, b) => a.waic2 - b.waic2),
    }),
    along: path.along,
    predictions: await predictionsOf(run, frame, labels, path, sampled, level),
    specimens: configurations.map(({ id, t }, i) => ({
      id,
      ...(t !== undefined && { t }),
      fitted: asRows(frame.toLandmarks(fitted[i])),
      rotation: matrixOf(dimension, dimension, (a, b) => turns[i][3 * b + a]),
    })),
    ...(best && {
      leastSquares: {
        residualSumOfSquares: best.rss * frame.size ** 2,
        coefficients: givenCoefficients(frame, model, best.beta).map(asRows),
      },
    }),
    draws: { ...draws, ...rotationDraws(chains, dimension) },
  });
  return Object.defineProperty(result, "draws", { enumerable: false });
}
