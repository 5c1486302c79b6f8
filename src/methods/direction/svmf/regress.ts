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
import { dot, mean } from "../../../numerics/summaries.js";
import { type Result, Run } from "../../../runtime/run.js";
import { readDirections } from "../directions.js";
import { axesFor, reflect } from "../frames.js";
import { inNotation, type Notation } from "../notation.js";
import {
  formulasOf,
  logCovariate,
  orthogonalise,
  rescaler,
} from "./covariates.js";
import { informationAt, maximise, regressionStart } from "./maximise.js";
import {
  link,
  middleOf,
  spreadParameters,
  powersIn,
  spreadAt,
} from "./parameters.js";
import {
  checkSample,
  refit,
  replicatesOf,
  type ScaledOptions,
  type Spread,
  spreadOf,
} from "./shared.js";
import { bestWeight, fitTailWeights, tailWeights } from "./tail-weights.js";

export interface DirectionRegressionOptions extends ScaledOptions {
  /** Of the errors. Default "svmf". */
  family?: "svmf" | "kent";
  /** The terms of every link coordinate. Default: an intercept. */
  formula?: string;
  /** Other terms for the coordinates from the second on: one formula for all, or one each. */
  formula2?: string | string[];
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

/** For each link coordinate, on average. */
const MOST_TERMS = 20;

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
  const [p, m] = [rows[0].length, rows[0].length - 1];
  if (p < 3 || (kent && p > 3))
    throw new InputError(
      `This regression takes directions in 3 ${kent ? "" : "or more "}dimensions, not ${p}. Try direction ${p < 3 ? "projected" : "svmf"}.`,
    );
  const rescale = rescaler(directions.table, options.rescale ?? []);
  const table = rescale(directions.table);
  const designs = formulasOf(options, m).map((formula) =>
    buildDesign(table, formula),
  );
  const names = designs.flatMap((design, j) =>
    design.names.map((name) => `beta[${j + 1},${name}]`),
  );
  const terms = names.length;
  if (terms > MOST_TERMS * m)
    throw new InputError(
      `The formulas have ${terms} terms together, and the limit is ${MOST_TERMS * m}.`,
    );
  const wanted =
    options.at &&
    designs.map(({ columns }) =>
      encodeRows(columns, rescale(toTable(options.at!, "option at"))),
    );
  const longest = Math.max(...designs.map(({ names }) => names.length));
  checkSample(run, directions, 2 * longest + m + 3, m);
  const axes = axesFor(rows, options.frame);
  const centred = rows.map((y) => times(axes, y));
  const middle = middleOf(p);
  const inLink = centred.map((y) => reflect(middle, y));
  const outside = inLink.filter((y) => y.some((x) => x <= 0)).length;
  if (outside > 0)
    run.warn(
      `${outside} of ${rows.length} directions lie outside the ${p === 3 ? "octant" : "orthant"} that the fitted mean can reach. Check for mixed polarities, or use direction projected.`,
    );

  const bases = designs.map((design) => orthogonalise(design.rows));
  const logV = options.varianceBy
    ? logCovariate(table, options.varianceBy)
    : undefined;
  // Far from v = 1 the powers would be nearly collinear with kappa.
  const centreOfV = logV ? mean(logV) : 0;
  const fits = await fitTailWeights(run, weights, (a1) => {
    const model: SphereModel = {
      centred,
      columns: bases.map(({ columns }) => columns),
      logV: logV?.map((x) => x - centreOfV),
      stereographic: false,
      kent,
      a1,
      exponent: options.asPrinted ? m : p,
    };
    const found = maximise(model, regressionStart(model));
    return { model, a1, ...found, ...spreadAt(found.theta.slice(terms), m) };
  });
  const { model, theta, logLik, converged } = bestWeight(
    fits,
    fits.map((fit) => -fit.logLik),
  );
  if (!converged)
    run.warn("The fit did not converge. Try fewer terms, or another a1.");

  const places = designs.flatMap(({ names }, j) => names.map((_, t) => [j, t]));
  const back = matrixOf(terms, terms, (a, b) => {
    const [[j, t], [k, u]] = [places[a], places[b]];
    return j === k ? bases[j].back[t][u] : 0;
  });
  const natural = (x: number[]): [string, number][] => [
    ...times(back, x.slice(0, terms)).map((value, k): [string, number] => [
      names[k],
      value,
    ]),
    ...spreadParameters(x.slice(terms), m, -centreOfV),
  ];
  // As in the paper, from the coefficients' block alone.
  const inverse = inverseOf(informationAt(model, theta, terms));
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
  const powers = powersIn(theta.slice(terms), m);
  const betas = designs.map((_, j) =>
    places.flatMap(([axis], k) => (axis === j ? [estimates[k][1]] : [])),
  );
  const meanAt = (encoded: Rows[], i: number): number[] =>
    link(betas.map((beta, j) => dot(encoded[j][i], beta)));
  const frame = transpose(axes);
  const describe = (linked: number[]): Fitted => {
    const fitted = times(frame, reflect(middle, linked));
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
    parameters: estimates.map(([name, estimate], k) => ({
      name,
      estimate,
      se: errors[k] ?? null,
      ...spreadOf(
        estimate,
        refits.map((own) => own[k][1]),
        level,
        k < terms,
      ),
    })),
    profile: kent ? [] : fits.map(({ a1, logLik }) => ({ a1, logLik })),
    rows: ids.map((id, i) => {
      const fitted = meanAt(
        designs.map((design) => design.rows),
        i,
      );
      const residual = reflect(fitted, inLink[i])
        .slice(1)
        .map((x, j) => (logV ? x * Math.exp(-powers[j] * logV[i]) : x));
      return { id, vector: rows[i], ...describe(fitted), residual };
    }),
    predicted: wanted
      ? wanted[0].map((_, i) => describe(meanAt(wanted, i)))
      : [],
  });
}
