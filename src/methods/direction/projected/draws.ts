/** From the kernel's draws to the paper's parameters. */
import type { Layout } from "../../../kernels/direction/layout.js";
import {
  columnMeans,
  invertLower,
  lowerFactor,
  matrixOf,
  normalised,
  product,
  type Rows,
  times,
  transpose,
} from "../../../numerics/row-matrices.js";
import { range, sum } from "../../../numerics/summaries.js";
import type { Draws } from "../../mcmc/summary.js";
import type { Terms } from "./model.js";

export interface Component {
  weight: number;
  /** A row for each coordinate, and a column for each term. */
  beta: Rows;
  alpha: Rows;
  sigmaStar: Rows;
}

export function componentsIn(layout: Layout, draw: number[]): Component[] {
  const { dimension: k, meanTerms: p, gammaTerms: q, size } = layout;
  const starts = range(layout.components).map((c) => c * size);
  const total = sum(starts.map((at) => draw[at]));
  return starts.map((at) => {
    const entry = (j: number, l: number): number =>
      draw[at + layout.rootAt(j, l)];
    const factor =
      layout.covariance === "full" &&
      invertLower(matrixOf(k - 1, k - 1, (j, l) => (l <= j ? entry(j, l) : 0)));
    return {
      weight: draw[at] / total,
      beta: matrixOf(k, p, (j, t) => draw[at + layout.beta + j * p + t]),
      alpha: matrixOf(k - 1, q, (j, t) => draw[at + layout.alpha + j * q + t]),
      sigmaStar: factor
        ? product(factor, transpose(factor))
        : matrixOf(k - 1, k - 1, (j, l) => (j === l ? entry(j, j) ** -2 : 0)),
    };
  });
}

export function drawOf(layout: Layout, components: Component[]): number[] {
  return components.flatMap(({ weight, beta, alpha, sigmaStar }) => {
    const root = invertLower(lowerFactor(sigmaStar)!);
    const kept = root.flatMap((row, j) =>
      row.slice(layout.covariance === "full" ? 0 : j, j + 1),
    );
    return [weight, ...beta.flat(), ...alpha.flat(), ...kept];
  });
}

export function posteriorMean(layout: Layout, draws: Rows): Component[] {
  const all = draws.map((draw) => componentsIn(layout, draw));
  return range(layout.components).map((c) => {
    const average = (part: "beta" | "alpha" | "sigmaStar"): Rows =>
      all[0][c][part].map((_, j) =>
        columnMeans(all.map((draw) => draw[c][part][j])),
      );
    return {
      weight: sum(all.map((draw) => draw[c].weight)) / all.length,
      beta: average("beta"),
      alpha: average("alpha"),
      sigmaStar: average("sigmaStar"),
    };
  });
}

/** Equation (3). */
export function sigmaOf(sigmaStar: Rows, gamma: number[]): Rows {
  const last = [...gamma, 1];
  return matrixOf(
    last.length,
    last.length,
    (i, j) => (sigmaStar[i]?.[j] ?? 0) + last[i] * last[j],
  );
}

/**
 * Undoes label switching. Each draw's components are matched, closest first, to those
 * of one draw in order of weight, by their weight and their mean direction at `row`.
 */
export function relabel(layout: Layout, chains: Rows[], row: number[]): Rows[] {
  const { components, size } = layout;
  if (components === 1) return chains;
  const marksOf = (draw: number[]): Rows =>
    componentsIn(layout, draw).map(({ weight, beta }) => [
      weight,
      ...normalised(times(beta, row)),
    ]);
  const reference = marksOf(chains[0].at(-1)!).sort((a, b) => b[0] - a[0]);
  return chains.map((chain) =>
    chain.map((draw) => {
      const pairs = marksOf(draw).flatMap((mark, from) =>
        reference.map((other, to) => ({
          from,
          to,
          gap: Math.hypot(...mark.map((x, j) => x - other[j])),
        })),
      );
      const source: number[] = [];
      for (const { from, to } of pairs.sort((a, b) => a.gap - b.gap))
        if (source[to] === undefined && !source.includes(from))
          source[to] = from;
      return source.flatMap((c) => draw.slice(c * size, (c + 1) * size));
    }),
  );
}

/** Indices are the component if there are several, the coordinate, and the term if there are covariates. */
export function namedDraws(
  layout: Layout,
  terms: Terms,
  chains: Rows[],
): Draws {
  const isPlain = (columns: Terms["mean"]): boolean =>
    columns.every(({ factors }) => factors.length === 0);
  const visit = (
    draw: number[],
    take: (
      value: number,
      name: string,
      ...indices: (number | string)[]
    ) => void,
  ): void =>
    componentsIn(layout, draw).forEach(
      ({ weight, beta, alpha, sigmaStar }, c) => {
        const own = layout.components > 1 ? [c + 1] : [];
        const coefficients = (
          values: Rows,
          columns: Terms["mean"],
          plain: string,
          name: string,
        ): void =>
          values.forEach((row, j) =>
            row.forEach((x, t) =>
              isPlain(columns)
                ? take(x, plain, ...own, j + 1)
                : take(x, name, ...own, j + 1, columns[t].name),
            ),
          );
        if (layout.components > 1) take(weight, "weight", c + 1);
        coefficients(beta, terms.mean, "mu", "beta");
        coefficients(alpha, terms.gamma, "gamma", "alpha");
        if (layout.covariance === "identity") return;
        sigmaStar.forEach((row, j) => {
          if (layout.covariance === "diagonal" || row.length === 1)
            take(row[j], "sigma2", ...own, j + 1);
          else
            for (let l = 0; l <= j; l++)
              take(row[l], "sigmaStar", ...own, j + 1, l + 1);
        });
      },
    );
  const named: Draws = {};
  visit(chains[0][0], (_, name, ...indices) => {
    named[`${name}[${indices.join()}]`] = chains.map(
      ({ length }) => new Float64Array(length),
    );
  });
  const columns = Object.values(named);
  chains.forEach((chain, c) =>
    chain.forEach((draw, d) => {
      let column = 0;
      visit(draw, (value) => (columns[column++][c][d] = value));
    }),
  );
  return named;
}
