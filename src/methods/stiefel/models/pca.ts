/** Bayesian and sparse PCA: the covariance is W diag(lambda) W' + sigma^2 I. */
import { InputError } from "../../../data/errors.js";
import { checkChoice, checkNumber } from "../../../data/options.js";
import { principalAxes } from "../../../kernels/dense/axes.js";
import {
  columnMeans,
  combination,
  matrixOf,
  type Rows,
  transpose,
} from "../../../numerics/row-matrices.js";
import { range, sum } from "../../../numerics/summaries.js";
import { type Result, Run } from "../../../runtime/run.js";
import { elementNames } from "../../../trace/density/density.js";
import { describeDraws } from "../../mcmc/summary.js";
import { centred, compressed, leadingFrame } from "../axes.js";
import { type Centring, countsOf } from "../centring.js";
import { checkMatrix, checkRank, scaled } from "../geometry.js";
import { bandsOf, derivedDraws, type MatrixBands, only } from "../summaries.js";
import {
  alignedTo,
  angleBetween,
  gapsOf,
  type NutsOptions,
  runNuts,
  type Sampled,
  split,
} from "./nuts.js";
import { sparseModel, sparseStart, pcaModel } from "./pca-model.js";

export interface BayesianPcaOptions extends NutsOptions, Centring {
  /** Default 2, or 1 with two variables. */
  components?: number;
  /** Both give the same posterior. Default "polar". */
  map?: "polar" | "givens";
  /** A regularised horseshoe on the Givens angles. It depends on the order of the variables. */
  sparse?: boolean;
  /** The scale of the horseshoe's global shrinkage. Default 0.01. */
  sparseScale?: number;
  names?: string[];
}

export interface BayesianPcaFit extends Sampled, Result {
  names: string[];
  /** Signs follow the sample eigenvectors. */
  loadings: MatrixBands;
  sampleEigenvalues: number[];
}

export async function fitBayesianPca(
  input: Rows,
  options: BayesianPcaOptions = {},
): Promise<BayesianPcaFit> {
  const run = new Run(options);
  const n = checkMatrix("The data", input)[0].length;
  const [count] = countsOf(run, [input.length], n, options);
  // The flat prior on lambda needs more rows than this.
  const most = Math.min(n - 1, count - 3);
  const r = checkRank(
    "components",
    options.components ?? Math.min(2, n - 1),
    most,
    `${n} variables less 1, and ${count} rows less 3`,
  );
  const map = checkChoice("map", options.map, ["polar", "givens"]);
  if (options.sparse && options.map === "polar")
    throw new InputError(
      "The sparse prior is on Givens angles, so it cannot use the polar map.",
    );
  const rows =
    options.center === false ? input : centred(input, columnMeans(input));
  const axes = await principalAxes(run, rows);
  const unit = sum(axes.values) / (count * n);
  const values = range(n).map((j) => (axes.values[j] ?? 0) / (count * unit));
  const noise = sum(values.slice(r)) / (n - r);
  if (!(noise > 1e-10))
    throw new InputError(
      `The data have no variance beyond ${r} components (a share of ${(noise || 0).toPrecision(2)}), so the posterior is improper. Take fewer.`,
    );
  const basis = transpose(leadingFrame(axes, options.sparse ? r : n));
  const start = {
    noise,
    gaps: gapsOf(
      values.slice(0, r).map((x) => x - noise),
      0.1 * noise,
    ),
  };

  const cancelling = (count * values[0]) / noise;
  let found;
  if (options.sparse) {
    const factor = scaled(await compressed(run, rows), (count * unit) ** -0.5);
    const model = sparseModel(
      n,
      r,
      count,
      factor.length,
      checkNumber("sparseScale", options.sparseScale ?? 0.01, { above: 0 }),
    );
    const tuned = {
      ...options,
      targetAcceptance: options.targetAcceptance ?? 0.95,
    };
    found = await runNuts(
      run,
      model,
      { factor },
      () => ({ ...start, ...sparseStart(basis) }),
      tuned,
      { cancelling },
    );
  } else {
    const w = matrixOf(r, n, (j, i) => Number(i === j)).flat();
    const eigenvalues = range(r).flatMap(() => values);
    found = await runNuts(
      run,
      pcaModel(n, r, count, map),
      { eigenvalues },
      () => ({ ...start, w }),
      options,
      { warmup: 500, cancelling },
    );
  }
  const { chains, level, diagnostics } = found;
  found.warnings.forEach((warning) => run.warn(warning));

  const main = [
    ...elementNames("lambda", [r]),
    "sigma2",
    ...elementNames("angle", [r]),
  ];
  const draws = derivedDraws(
    [...main, ...elementNames("w", [n, r])],
    chains,
    found.count,
    (chain, i) => {
      const gaps = chain.at("gaps", i);
      const columns = split(chain.at("w", i), n).map((column, j) =>
        alignedTo(
          options.sparse ? column : combination(basis, column),
          basis[j],
        ),
      );
      return [
        ...gaps.map((_, j) => unit * sum(gaps.slice(j))),
        unit * chain.at("noise", i)[0],
        ...columns.map((column, j) => angleBetween(column, basis[j])),
        ...transpose(columns).flat(),
      ];
    },
  );
  return run.finish({
    names: options.names ?? range(n).map((i) => `${i + 1}`),
    parameters: describeDraws(run, only(draws, main), { level }),
    loadings: bandsOf(n, r, level, (i, j) => draws[`w[${i + 1},${j + 1}]`]),
    sampleEigenvalues: values.map((x) => x * unit),
    draws,
    diagnostics,
    level,
  });
}
