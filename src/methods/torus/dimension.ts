/** The four rules for the number of components, on unwrapped rows. */
import { chiSquareTail } from "../../numerics/distributions.js";
import {
  columnMeans,
  correlationOf,
  eigenOf,
  type Rows,
  scatterOf,
  times,
} from "../../numerics/row-matrices.js";
import { mean, range, sum } from "../../numerics/summaries.js";

export const RULES = ["type2", "type1", "kaiser", "krzanowski"] as const;
export type Rule = (typeof RULES)[number];

export interface Selection {
  /** Each rule's number of components. */
  chosen: Record<Rule, number>;
  /** A row for each d below the number of angles. */
  candidates: {
    components: number;
    residualSd: number;
    /** The test against the full covariance. */
    u: number;
    uP: number | null;
    /** The test against d + 1. */
    v: number | null;
    vP: number | null;
    press: number;
    w: number;
  }[];
  correlationEigenvalues: number[];
}

/** Krzanowski's PRESS(m) for m = 0 to D - 1. Each SVD comes from a downdate of X'X. */
function predictionErrors(rows: Rows): number[] {
  const centre = columnMeans(rows);
  const [n, size] = [rows.length, centre.length];
  const cross = scatterOf(rows).map((row) => row.map((x) => n * x));
  const whole = eigenOf(cross);
  const without = <Item>(items: Item[], j: number): Item[] =>
    items.filter((_, k) => k !== j);
  const byColumn = range(size).map((j) => {
    const { values, vectors } = eigenOf(
      without(cross, j).map((row) => without(row, j)),
    );
    return { values, vectors: vectors.map((v) => v.toSpliced(j, 0, 0)) };
  });
  const press = Array<number>(size).fill(0);
  for (const row of rows) {
    const x = row.map((value, j) => value - centre[j]);
    const byRow = eigenOf(
      cross.map((line, a) =>
        line.map((value, b) => value - (n / (n - 1)) * x[a] * x[b]),
      ),
    );
    const scores = times(whole.vectors, x);
    byColumn.forEach(({ values, vectors }, j) => {
      const partial = times(vectors, x);
      let error = x[j];
      press[0] += error ** 2;
      for (let t = 0; t < size - 1; t++) {
        const term =
          partial[t] *
          byRow.vectors[t][j] *
          Math.sqrt(Math.sqrt(Math.max(0, byRow.values[t]) / values[t]));
        error -= Math.abs(term) * Math.sign(scores[t] * whole.vectors[t][j]);
        press[t + 1] += error ** 2;
      }
    });
  }
  return press.map((total) => total / (n * size));
}

export function selectDimension(rows: Rows, alpha: number): Selection {
  const scatter = scatterOf(rows);
  const [n, size] = [rows.length, scatter.length];
  const { values } = eigenOf(scatter);
  const statistic = (d: number): number =>
    n *
    ((size - d) * Math.log(mean(values.slice(d))) -
      sum(values.slice(d).map(Math.log)));
  const press = predictionErrors(rows);
  let remaining = (n - 1) * size;
  const candidates = range(size)
    .slice(1)
    .map((d) => {
      const rest = size - d;
      const u = statistic(d);
      const v = rest > 1 ? u - statistic(d + 1) : null;
      const used = n + size - 2 * d;
      remaining -= used;
      return {
        components: d,
        residualSd: Math.sqrt(mean(values.slice(d))),
        u,
        uP: rest > 1 ? chiSquareTail(u, (rest * (rest + 1)) / 2 - 1) : null,
        v,
        vP: v === null ? null : chiSquareTail(v, rest),
        press: press[d],
        w: (press[d - 1] - press[d]) / used / (press[d] / remaining),
      };
    });
  const firstKept = (key: "uP" | "vP"): number =>
    candidates.find((row) => (row[key] ?? 1) > alpha)!.components;
  const correlationEigenvalues = eigenOf(correlationOf(scatter)).values;
  const chosen = {
    type1: firstKept("uP"),
    type2: firstKept("vP"),
    kaiser: correlationEigenvalues.filter((value) => value > 1).length,
    krzanowski: Math.max(
      0,
      ...candidates.map(({ w, components }) => (w > 0.9 ? components : 0)),
    ),
  };
  return { chosen, candidates, correlationEigenvalues };
}
