/** Regression of directions on the sphere, Scealy and Wood (2019), Section 4.2. */
import type { RowsInput } from "../../../data/angles.js";
import { buildDesign, encodeRows } from "../../../data/design.js";
import { InputError } from "../../../data/errors.js";
import { checkChoice, checkLevel } from "../../../data/options.js";
import { type TableInput, toTable } from "../../../data/table.js";
import type { SphereModel } from "../../../kernels/direction/refit.js";
import {
  inverseOf,
  matrixOf,
  product,
  type Rows,
  times,
  transpose,
} from "../../../numerics/row-matrices.js";
import { dot, indexOfLeast } from "../../../numerics/summaries.js";
import { type Result, Run } from "../../../runtime/run.js";
import { readDirections } from "../directions.js";
import { axesFor, reflect } from "../frames.js";
import { inNotation, type Notation } from "../notation.js";
import { logCovariate, orthogonalise, rescaler } from "./covariates.js";
import {
  informationAt,
  link,
  maximiseRegression,
  MIDDLE,
} from "./likelihood.js";
import {
  checkSample,
  refit,
  replicatesOf,
  type ScaledOptions,
  type Spread,
  spreadOf,
  tailWeights,
} from "./shared.js";

export interface DirectionRegressionOptions extends ScaledOptions {
  /** Of the errors. Default "svmf". */
  family?: "svmf" | "kent";
  /** The terms of both link coordinates. Default: an intercept. */
  formula?: string;
  /** Other terms for the second coordinate. */
  formula2?: string;
  /** The positive column v on which kappa and V depend, equation (14). */
  varianceBy?: string;
  /** Columns that are first mapped linearly onto 1 to 2. */
  rescale?: string[];
  /** Covariates at which to predict. */
  at?: TableInput;
}

/** A unit vector, and the same written as the data were. */
interface Fitted {
  fitted: number[];
  direction: number[];
}

export interface DirectionRegression extends Result {
  family: "svmf" | "kent";
  n: number;
  notation: Notation;
  a1: number | null;
  converged: boolean;
  /** For Kent, the Gaussian likelihood of the tangent residuals. */
  logLik: number;
  /** With its axes as columns. The coefficients depend on it. */
  frame: Rows;
  /** `se` is from the observed information, and the rest from the pairs bootstrap. */
  parameters: ({
    name: string;
    estimate: number;
    se: number | null;
  } & Spread)[];
  profile: { a1: number; logLik: number }[];
  /** Residuals are on the tangent axes, divided by their powers of v. */
  rows: ({ id: string; vector: number[]; residual: number[] } & Fitted)[];
  predicted: Fitted[];
}

const MOST_TERMS = 40;

export async function regressDirections(
  data: RowsInput,
  options: DirectionRegressionOptions = {},
): Promise<DirectionRegression> {
  const run = new Run(options);
  const family = checkChoice("family", options.family, ["svmf", "kent"]);
  const kent = family === "kent";
  if (options.a1 === "ks")
    throw new InputError('Option a1 can be "ks" only without covariates.');
  const [level, replicates, weights] = [
    checkLevel(options.level),
    replicatesOf(options),
    kent ? [1] : tailWeights(options),
  ];
  const directions = readDirections(run, data, options);
  const { rows, ids, notation } = directions;
  if (rows[0].length !== 3)
    throw new InputError(
      `This regression takes directions in 3 dimensions, not ${rows[0].length}. Try direction projected.`,
    );
  const rescale = rescaler(directions.table, options.rescale ?? []);
  const table = rescale(directions.table);
  const designs = [options.formula, options.formula2 ?? options.formula].map(
    (formula) => buildDesign(table, formula ?? "1"),
  );
  const names = designs.flatMap((design, j) =>
    design.names.map((name) => `beta[${j + 1},${name}]`),
  );
  const [split, terms] = [designs[0].names.length, names.length];
  if (terms > MOST_TERMS)
    throw new InputError(
      `The formulas have ${terms} terms together, and the limit is ${MOST_TERMS}.`,
    );
  const wanted =
    options.at &&
    designs.map(({ columns }) =>
      encodeRows(columns, rescale(toTable(options.at!, "option at"))),
    );
  checkSample(run, directions, terms + 5, 2);
  const axes = axesFor(rows, options.frame);
  const centred = rows.map((y) => times(axes, y));
  const inLink = centred.map((y) => reflect(MIDDLE, y));
  const outside = inLink.filter((y) => y.some((x) => x <= 0)).length;
  if (outside > 0)
    run.warn(
      `${outside} of ${rows.length} directions lie outside the octant that the fitted mean can reach. Check for mixed polarities, or use direction projected.`,
    );

  const bases = designs.map((design) => orthogonalise(design.rows));
  const logV = options.varianceBy
    ? logCovariate(table, options.varianceBy)
    : undefined;
  const fits = [];
  for (const a1 of weights) {
    const model: SphereModel = {
      centred,
      columns: bases.map(({ columns }) => columns),
      logV,
      kent,
      a1,
      exponent: options.asPrinted ? 2 : 3,
    };
    fits.push({ model, ...maximiseRegression(model) });
    await run.breathe();
  }
  const { model, theta, logLik, converged } =
    fits[
      indexOfLeast(fits.map((fit) => (fit.converged ? 0 : 1e15) - fit.logLik))
    ];
  if (!converged)
    run.warn("The fit did not converge. Try fewer terms, or another a1.");

  const back = matrixOf(
    terms,
    terms,
    (a, b) =>
      (a < split ? bases[0].back[a][b] : bases[1].back[a - split][b - split]) ??
      0,
  );
  const natural = (x: number[]): number[] => [
    ...times(back, x.slice(0, terms)),
    ...x
      .slice(terms)
      .map((value, k) =>
        k === 1 ? Math.tanh(value) : k < 3 ? Math.exp(value) : value,
      ),
  ];
  // As in the paper, from the coefficients' block alone.
  const inverse = inverseOf(
    informationAt(model, theta)
      .slice(0, terms)
      .map((row) => row.slice(0, terms)),
  );
  const errors = inverse
    ? product(back, inverse, transpose(back)).map((row, k) => Math.sqrt(row[k]))
    : [];
  // A frame that was given is no estimate, so resamples keep it.
  const refits = (
    await refit(run, model, {
      scheme: options.frame ? "pairs" : "reframed",
      replicates,
      theta,
    })
  ).map(natural);
  const estimates = natural(theta);
  const labels = [...names, "sigma3", "c1", "sigma4", "delta3", "delta4"];
  const [delta3 = 0, delta4 = 0] = estimates.slice(terms + 3);
  const meanAt = ([first, second]: Rows[], i: number): number[] =>
    link(dot(first[i], estimates), dot(second[i], estimates.slice(split)));
  const frame = transpose(axes);
  const describe = (mean: number[]): Fitted => {
    const fitted = times(frame, reflect(MIDDLE, mean));
    return { fitted, direction: inNotation(fitted, notation) };
  };
  return run.finish({
    family,
    n: rows.length,
    notation,
    a1: kent ? null : model.a1,
    converged,
    logLik,
    frame,
    parameters: estimates.map((estimate, k) => ({
      name: labels[k],
      estimate,
      se: errors[k] ?? null,
      ...spreadOf(
        estimate,
        refits.map((own) => own[k]),
        level,
        k < terms,
      ),
    })),
    profile: kent
      ? []
      : fits.map((fit) => ({ a1: fit.model.a1, logLik: fit.logLik })),
    rows: ids.map((id, i) => {
      const mean = meanAt(
        designs.map((design) => design.rows),
        i,
      );
      const powers = [delta3 + delta4, delta3 - delta4];
      const residual = reflect(mean, inLink[i])
        .slice(1)
        .map((x, j) => x * Math.exp(-powers[j] * (logV?.[i] ?? 0)));
      return { id, vector: rows[i], ...describe(mean), residual };
    }),
    predicted: wanted
      ? wanted[0].map((_, i) => describe(meanAt(wanted, i)))
      : [],
  });
}
