import type { LangevinFit } from "../../methods/stiefel/langevin/fit.js";
import type { BinghamFit } from "../../methods/stiefel/models/bingham.js";
import { DIAGNOSTICS_PAPER, diagnosticsSection } from "../diagnostics.js";
import { intervalFigure } from "../intervals.js";
import type { Report } from "../report.js";
import { loadingFigures, PAPERS } from "./common.js";

export function langevinReport(result: LangevinFit): Report {
  const { prior, level, bayesFactor, parameters, draws } = result;
  const sections = [{ ...result, id: "" }, ...result.groups].map((fit) => ({
    heading: fit.id ? `Group ${fit.id}` : "All frames",
    text: `${fit.count} frames. The mode has d = ${fit.mode.d.map((d) => d.toPrecision(4)).join(", ")}.`,
    figures: (fit.parameters.length > 0
      ? [
          ["f", "The parameter F"],
          ["frame", "The modal frame"],
          ["d", "The concentrations"],
        ]
      : []
    ).map(([stem, what]) =>
      intervalFigure(
        `${what}, with ${100 * level}% intervals.`,
        fit.parameters
          .filter(({ name }) => name.startsWith(`${stem}[`))
          .slice(0, 30),
      ),
    ),
  }));
  return {
    title: "The matrix Langevin law",
    result,
    settings: {
      prior,
      ...(bayesFactor && {
        logB01: bayesFactor.logB01,
        comparisonPrior: bayesFactor.prior.kind,
        comparisonStrength: bayesFactor.prior.strength.join(", "),
      }),
    },
    sections:
      parameters.length > 0
        ? [...sections, diagnosticsSection(parameters, draws)]
        : sections,
    papers: [PAPERS.langevin, DIAGNOSTICS_PAPER],
  };
}

export function binghamReport(result: BinghamFit): Report {
  const { model, level, parameters, axes, draws, diagnostics } = result;
  const main = parameters.filter(({ name }) => /^(lambda|ab)\[/.test(name));
  return {
    title: "A Bingham law",
    result,
    settings: { model },
    sections: [
      {
        heading: "Concentrations",
        figures: [
          intervalFigure(
            `Posterior means and ${100 * level}% intervals.`,
            main,
          ),
        ],
      },
      { heading: "Axes", figures: loadingFigures(axes, level) },
      diagnosticsSection(parameters, draws, diagnostics.divergences),
    ],
    papers: [PAPERS.models, DIAGNOSTICS_PAPER],
  };
}
