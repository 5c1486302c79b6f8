/** The diagonal A and B of the generalised Bingham law (Meng, 2021), with our proper priors. */
import { range } from "../../../numerics/summaries.js";
import { elementNames } from "../../../trace/density/density.js";
import {
  parameter,
  type ParameterType,
} from "../../../trace/density/parameters.js";
import { vector } from "../../../trace/density/vector.js";
import type { Term } from "../../../trace/term.js";
import type { Run } from "../../../runtime/run.js";
import type { Start } from "../../mcmc/posterior.js";
import type { ParameterSummary } from "../../mcmc/summary.js";

/** a = sqrt(w) alpha and b = sqrt(w) beta, each falling from 1 by ratios below 1. */
export function concentrationTypes(r: number): Record<string, ParameterType> {
  const ratios = (): ParameterType => parameter.interval(0, 1, r - 1);
  return {
    w: parameter.positive(),
    ...(r > 1 && { ratiosA: ratios(), ratiosB: ratios() }),
  };
}

export function concentrationStart(w: number, r: number): Start {
  return { w, ...(r > 1 && { ratiosA: 0.5, ratiosB: 0.5 }) };
}

function shapeOf(ratios: Term | undefined, r: number): Term {
  if (!ratios) return vector.of([1]);
  const logs = vector.take(
    ratios.log(),
    range(r).map((j) => Math.max(0, j - 1)),
  );
  return vector
    .cumulativeSum(logs.mul(vector.of(range(r).map(Math.sign))))
    .exp();
}

/**
 * The log density of `count` draws with these squared cosines, in the order draw (or
 * `merged` draws summed), i, j. The constant is (3.21); w is exponential with `priorMean`,
 * and alpha and beta are uniform on their ordered sets.
 */
export function concentrationTerms(
  all: Record<string, Term>,
  squares: Term,
  p: number,
  r: number,
  count: number,
  priorMean = 100 * p,
): Term[] {
  const { w } = all;
  const [alpha, beta] = ["ratiosA", "ratiosB"].map((name) =>
    shapeOf(r > 1 ? all[name] : undefined, r),
  );
  const cells = range(vector.size(squares));
  const merged = (count * r * r) / cells.length;
  const [rows, columns] = [
    cells.map((k) => Math.floor(k / r) % r),
    cells.map((k) => k % r),
  ];
  const weights = vector
    .take(alpha, rows)
    .mul(vector.take(beta, columns))
    .mul(w);
  const terms = [
    weights.mul(
      squares.sub(
        vector.of(cells.map((k) => (rows[k] === columns[k] ? merged : 0))),
      ),
    ),
    alpha
      .mul(beta)
      .mul(w)
      .log()
      .mul((count * (p - r)) / 2),
    w.div(-priorMean),
  ];
  if (r === 1) return terms;
  const pairs = range(r).flatMap((j) => range(j).map((i) => [i, j]));
  const gaps = (x: Term): Term =>
    vector
      .take(
        x,
        pairs.map(([i]) => i),
      )
      .sub(
        vector.take(
          x,
          pairs.map(([, j]) => j),
        ),
      );
  return [
    ...terms,
    gaps(alpha)
      .mul(gaps(beta))
      .mul(w)
      .log()
      .mul(count / 2),
    vector.take(alpha.mul(beta), range(r - 1)).log(),
  ];
}

/** The products come first, for the data fix only those. */
export function concentrationNames(r: number): string[] {
  return ["ab", "a", "b"].flatMap((name) => elementNames(name, [r]));
}

export function concentrationsAt(
  at: (name: string) => number[],
  r: number,
): number[] {
  const [a, b] = ["ratiosA", "ratiosB"].map((name) => {
    const values = [Math.sqrt(at("w")[0])];
    for (const ratio of r > 1 ? at(name) : [])
      values.push(values.at(-1)! * ratio);
    return values;
  });
  return [...a.map((x, j) => x * b[j]), ...a, ...b];
}

export function warnIfDiffuse(
  run: Run,
  parameters: ParameterSummary[],
  p: number,
  r: number,
): void {
  const least = parameters.find(({ name }) => name === `ab[${r}]`)!.mean;
  if (least < 0.75 * (p - r))
    run.warn(
      `ab[${r}] is ${least.toPrecision(3)}, under 0.75 (p - r) = ${0.75 * (p - r)}. The normalising constant fails there, so the frames may be less alike than this says.`,
    );
}
