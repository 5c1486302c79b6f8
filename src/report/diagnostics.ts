/** The section of a report that shows whether the chains can be trusted. */
import * as Plot from "@observablehq/plot";
import type { Draws, ParameterSummary } from "../methods/mcmc/summary.js";
import { range } from "../numerics/summaries.js";
import { type Figure, type Section, thin } from "./report.js";

export const DIAGNOSTICS_PAPER =
  "Vehtari, Gelman, Simpson, Carpenter and Bürkner (2021). Rank-normalization, folding, and localization: an improved R-hat for assessing convergence of MCMC. Bayesian Analysis 16, 667.";

function traceOf(name: string, chains: Float64Array[]): Figure {
  const points = chains.slice(0, 4).flatMap((chain, c) =>
    thin(range(chain.length), 200).map((i) => ({
      draw: i + 1,
      value: chain[i],
      chain: `chain ${c + 1}`,
    })),
  );
  const style = { stroke: "chain", strokeWidth: 1, strokeOpacity: 0.7 };
  return {
    caption: `Draws of ${name}, a colour for each chain. They should overlap.`,
    plot: {
      height: 200,
      y: { label: name },
      marks: [Plot.line(points, { x: "draw", y: "value", ...style })],
    },
  };
}

/** Traces and diagnostics of the parameters that mix worst. */
export function diagnosticsSection(
  parameters: ParameterSummary[],
  draws: Draws = {},
  divergences?: number,
): Section {
  const worst = parameters
    .filter(({ ess }) => ess !== null)
    .sort((a, b) => a.ess! - b.ess!);
  const diverged =
    divergences === undefined ? "" : ` Divergent transitions: ${divergences}.`;
  return {
    heading: "Convergence",
    text: `R-hat should be under 1.01 and the effective sample sizes over 400. The parameters with the fewest effective draws come first.${diverged}`,
    figures: worst
      .filter(({ name }) => draws[name])
      .slice(0, 4)
      .map(({ name }) => traceOf(name, draws[name])),
    table: worst.slice(0, 12).map(({ name, rhat, ess, tailEss, mcse }) => ({
      name,
      rhat,
      ess,
      tailEss,
      mcse,
    })),
  };
}
