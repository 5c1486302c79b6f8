/** Simulations I and II of Nie and others (2022), with their errors (6) and (7). */
import type { Curve } from "../../../data/curves.js";
import { InputError } from "../../../data/errors.js";
import {
  checkChoice,
  checkInteger,
  checkNumber,
} from "../../../data/options.js";
import { Random, streamKey } from "../../../numerics/random.js";
import { times, transpose } from "../../../numerics/row-matrices.js";
import { dot, mean, range } from "../../../numerics/summaries.js";
import { Basis } from "./basis.js";
import type { SparseCurvePrediction } from "./types.js";

/** Principal components of Ramsay and Silverman's Canadian temperatures, from R's fda 6.3.0. */
// prettier-ignore
const COMPONENTS = [
  [0.071945, 0.073799, 0.0786, 0.057892, 0.018753, 0.019722, 0.03108, 0.054984, 0.079749, 0.065144],
  [-0.069397, -0.080927, -0.034917, 0.078341, 0.075416, 0.061842, 0.030697, 0.016439, -0.075313, -0.060805],
  [0.054293, -0.03945, -0.089882, -0.056581, -0.01786, 0.071601, 0.005861, 0.117707, 0.068685, -0.006941],
  [0.099004, 0.036675, 0.043799, -0.141286, 0.119551, 0.030514, 0.056167, -0.187429, 0.048988, 0.084143],
  [0.063038, -0.02864, -0.081166, 0.015015, 0.142144, -0.109422, -0.055233, -0.032118, 0.15689, -0.016698],
];
/** Of the gamma scores, which have shape 1. Simulation I centres them. */
const RATES = [0.03, 0.1, 0.2, 0.35, 1.1];
const YEAR = new Basis({ kind: "spline", size: 10, domain: [0, 364] });

export interface SparseCurveSimulationOptions {
  /** "I" (default) has two components and mean zero; "II" has five and a mean. */
  design?: "I" | "II";
  /** Default 300. */
  subjects?: number;
  /** The fewest and the most points of a subject. Default [2, 5]. */
  points?: [number, number];
  scores?: "normal" | "gamma";
  /** The standard deviation of the noise. Default 0.05. */
  noise?: number;
  seed?: number;
}

export interface SimulatedSparseCurve extends Curve {
  scores: number[];
}

/** On the days 0 to 364, at uniform times. */
export function simulateSparseCurves(
  options: SparseCurveSimulationOptions = {},
): SimulatedSparseCurve[] {
  const isFirst = checkChoice("design", options.design, ["I", "II"]) === "I";
  const isGamma =
    checkChoice("scores", options.scores, ["normal", "gamma"]) === "gamma";
  const subjects = checkInteger("subjects", options.subjects ?? 300, {
    min: 1,
  });
  const fewest = checkInteger("points", options.points?.[0] ?? 2, { min: 1 });
  const most = checkInteger("points", options.points?.[1] ?? 5, {
    min: fewest,
  });
  const noise = checkNumber("noise", options.noise ?? 0.05, { min: 0 });
  const seed = checkInteger("seed", options.seed ?? 1, { min: 0 });
  const sds = isFirst ? [30, 10] : [800, 160, 32, 6.4, 1.6].map(Math.sqrt);
  const key = streamKey(seed, "sparse curves");
  return range(subjects).map((i) => {
    const random = new Random(key, i);
    const scores = sds.map((sd, m) =>
      isGamma
        ? (random.gamma(1) - (isFirst ? 1 : 0)) / RATES[m]
        : random.normal(isFirst ? 0 : 1, sd),
    );
    const count = fewest + random.index(most - fewest + 1);
    const t = new Float64Array(count).map(() => random.uniform(0, 364)).sort();
    const value = Float64Array.from(trueSparseCurve({ scores }, t), (y) =>
      random.normal(y, noise),
    );
    return { id: String(i + 1), t, value, dimension: 1, scores };
  });
}

/** A simulated subject's curve without noise. */
export function trueSparseCurve(
  { scores }: { scores: number[] },
  at: ArrayLike<number>,
): number[] {
  const coefficients = COMPONENTS[0].map((_, k) =>
    scores.reduce((total, a, m) => total + a * COMPONENTS[m][k], 0),
  );
  return YEAR.curves([coefficients], at)[0];
}

/** The IMPE of the curves, and the IMSE of each component with its sign aligned. */
export function sparseCurveErrors(
  { model, subjects, predictor }: SparseCurvePrediction,
  truth: Pick<SimulatedSparseCurve, "id" | "scores">[],
): { impe: number; imse: number[] } {
  if (predictor === "law")
    throw new InputError(
      "These errors are of the components' curves, so they cannot score the predictor law.",
    );
  const basis = new Basis(model.basis);
  const { nodes, weights } = basis.rule();
  const distance = (a: number[], b: number[], sign = 1): number =>
    dot(
      weights,
      a.map((x, q) => (x - sign * b[q]) ** 2),
    );
  const [found, real] = [
    basis.curves(model.coefficients, nodes),
    YEAR.curves(COMPONENTS, nodes),
  ];
  const [foundRows, realRows] = [
    transpose(found),
    transpose(real.slice(0, truth[0].scores.length)),
  ];
  const byId = new Map(truth.map(({ id, scores }) => [id, scores]));
  const errors = subjects.map(({ id, scores }) => {
    const own = byId.get(id);
    if (!own) throw new InputError(`Subject ${id} is not in the simulation.`);
    return distance(times(foundRows, scores), times(realRows, own));
  });
  return {
    impe: mean(errors),
    imse: found
      .slice(0, truth[0].scores.length)
      .map((psi, m) =>
        Math.min(distance(psi, real[m]), distance(psi, real[m], -1)),
      ),
  };
}
