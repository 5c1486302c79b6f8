/** Reports of variational registration and of forecasts. */
import * as Plot from "@observablehq/plot";
import type {
  CurveForecasts,
  VariationalRegistration,
} from "../../methods/register/variational/types.js";
import { DIAGNOSTICS_PAPER, diagnosticsSection } from "../diagnostics.js";
import { registrationSections } from "../registration.js";
import { COLOURS, type Report, thin } from "../report.js";
import { bandFigure } from "./common.js";
import { traceFigure } from "../trace.js";

const PAPER =
  "Earls and Hooker (2017). Variational Bayes for functional data registration, smoothing, and prediction. Bayesian Analysis 12, 557.";

export function variationalReport(result: VariationalRegistration): Report {
  const { grid, ids, posterior, penalties, noiseVariance } = result;
  const target = posterior?.target ?? result.target;
  const figures = [
    bandFigure(
      posterior
        ? "The target, with its credible band."
        : "The target, with its variational band, which is too narrow.",
      grid,
      target.mean,
      target,
    ),
    traceFigure("bound", result.trace),
    ...(posterior?.warps.slice(0, 2) ?? []).flatMap((warp, i) => [
      bandFigure(`The warp of ${ids[i]}.`, grid, warp.mean, warp),
      bandFigure(
        `${ids[i]}, registered.`,
        grid,
        posterior!.registered[i].mean,
        posterior!.registered[i],
      ),
    ]),
  ];
  return {
    title: "Variational registration",
    result,
    settings: {
      ...penalties,
      gammaW: [...new Set(penalties.gammaW)].join(", "),
      noiseVariance,
    },
    sections: [
      ...registrationSections(result),
      { heading: "Fit", figures, table: result.subjects },
      ...(posterior
        ? [diagnosticsSection(posterior.parameters, posterior.draws)]
        : []),
    ],
    papers: posterior ? [PAPER, DIAGNOSTICS_PAPER] : [PAPER],
  };
}

export function forecastReport(result: CurveForecasts): Report {
  const { grid } = result;
  const rule = (time: number): Plot.Markish[] => [
    Plot.ruleX([time], { stroke: COLOURS.contrast }),
  ];
  const sections = thin(result.forecasts, 8).map(
    ({
      id,
      at: times,
      curve,
      registered,
      warp,
      seenUntil,
      registeredUntil,
    }) => ({
      heading: id,
      figures: [
        bandFigure(
          "The curve, seen up to the orange line.",
          times,
          curve.estimate,
          curve,
          rule(seenUntil),
        ),
        bandFigure(
          "The registered curve.",
          grid,
          registered.estimate,
          registered,
          rule(registeredUntil),
        ),
        bandFigure(
          "The warp.",
          grid,
          warp.estimate,
          warp,
          rule(registeredUntil),
        ),
      ],
    }),
  );
  return {
    title: "Forecasts of curves",
    result,
    settings: { points: grid.length },
    sections,
    papers: [PAPER],
  };
}
