/** A density of one frame and some scalars, from formulas such as "k * y[3,1]". */
import { InputError, listSome } from "../../data/errors.js";
import { findColumn } from "../../data/table.js";
import { range } from "../../numerics/summaries.js";
import type { DensityModel } from "../../trace/density/density.js";
import { parameter } from "../../trace/density/parameters.js";
import { vector } from "../../trace/density/vector.js";
import { parseFormula } from "../../trace/formula.js";
import type { Term } from "../../trace/term.js";
import { planesOf } from "./givens.js";
import {
  anglesParameter,
  frameParameter,
  type FrameParameterOptions,
  tracedFrame,
} from "./parameter.js";

export interface FormulaDensity extends FrameParameterOptions {
  rows: number;
  columns: number;
  /** Added once. */
  density?: string;
  /** Added for each row of the data. */
  likelihood?: string;
  real?: string[];
  positive?: string[];
}

/** The parser knows no brackets, so y[1,2] becomes y_1_2. */
const flattened = (formula: string): string =>
  formula.replace(/\[\s*(\d+)\s*,\s*(\d+)\s*\]/g, "_$1_$2");

/** With `theta` in a formula the angles are flat. Without it the frame is uniform. */
export function formulaModel(
  given: FormulaDensity,
  dataNames: string[],
): DensityModel {
  const { rows: n, columns: p, real = [], positive = [] } = given;
  const hasAngles = /\btheta\s*\[/.test(`${given.density} ${given.likelihood}`);
  if (hasAngles && (given.map === "polar" || given.determinant === -1))
    throw new InputError(
      "A formula in theta needs Givens angles, which have determinant 1.",
    );
  const scalars = [...real, ...positive];
  const taken = new Set(["y", "theta", ...dataNames]);
  for (const name of scalars) {
    if (taken.has(name) || !/^[a-z]\w*$/i.test(name))
      throw new InputError(
        `"${name}" cannot name a parameter: it is taken, or is not a plain word.`,
      );
    taken.add(name);
  }
  const parameters = Object.fromEntries([
    hasAngles
      ? ["theta", anglesParameter(n, p, given)]
      : ["y", frameParameter(n, p, given)],
    ...real.map((name) => [name, parameter.real()]),
    ...positive.map((name) => [name, parameter.positive()]),
  ]);
  const places = {
    y: range(n * p).map((k) => `y_${Math.floor(k / p) + 1}_${(k % p) + 1}`),
    theta: planesOf(n, p).map(([i, j]) => `theta_${i + 1}_${j + 1}`),
  };
  let y: Term;
  return {
    parameters,
    logDensity(all, data) {
      y = hasAngles ? tracedFrame(all.theta, n, p) : all.y;
      const entries = new Map<string, Term>();
      const entryOf = (name: string): Term | undefined => {
        const [inY, inTheta] = [places.y, places.theta].map((own) =>
          own.indexOf(name),
        );
        if (inY < 0 && !(hasAngles && inTheta >= 0)) return undefined;
        if (!entries.has(name))
          entries.set(
            name,
            inY < 0 ? vector.take(all.theta, inTheta) : vector.take(y, inY),
          );
        return entries.get(name);
      };
      const parse = (option: "density" | "likelihood", seen: string[]): Term =>
        parseFormula(flattened(given[option] ?? "0"), {
          option,
          lookUp(name) {
            if (seen.includes(name)) return data[name];
            if (scalars.includes(name)) return all[name];
            const column = findColumn(seen, name);
            return (
              entryOf(name) ?? (column < 0 ? undefined : data[seen[column]])
            );
          },
          hint: `There are ${listSome([`y[1,1] to y[${n},${p}]`, "theta[i,j] for i < j", ...scalars, ...seen], 20)}. Declare a parameter with --real or --positive.`,
        });
      const terms = [parse("density", [])];
      if (!given.likelihood) return terms;
      // The zeros make a formula that names no column count once a row too.
      const zeros = new Float64Array(vector.size(data[dataNames[0]]));
      return [...terms, parse("likelihood", dataNames).add(vector.of(zeros))];
    },
    derived: () =>
      Object.fromEntries(
        hasAngles
          ? places.y.map((name, k) => [
              name.replace(/_(\d+)_(\d+)/, "[$1,$2]"),
              vector.take(y, k),
            ])
          : [],
      ),
  };
}
