/** The report of self-modelling registration. */
import type { SelfModelRegistration } from "../../methods/register/self-model/types.js";
import { curvesFigure, registrationSections } from "../registration.js";
import type { Report } from "../report.js";
import { scoreColumns } from "./common.js";
import { traceFigure } from "../trace.js";

export function selfModelReport(result: SelfModelRegistration): Report {
  const { grid: t, components, baselines, template, classification } = result;
  const figures = [
    curvesFigure(
      "The warp components. A positive score delays what lies under one.",
      1,
      [],
      components.map((value) => ({ t, value })),
    ),
    curvesFigure(
      "The structural mean in orange, and the plain mean.",
      1,
      [{ t, value: baselines.plainMean }],
      [{ t, value: template }],
    ),
    traceFigure("objective", result.trace),
  ];
  return {
    title: "Self-modelling registration",
    result,
    settings: {
      basis: result.basis,
      components: components.length,
      delimiters: result.delimiters.join(", "),
    },
    sections: [
      ...registrationSections(result),
      {
        heading: "Components",
        figures,
        table: result.subjects.map(({ scores, ...rest }) => ({
          ...rest,
          ...scoreColumns(scores),
        })),
      },
      { heading: "Cross-validation", table: result.crossValidation },
      ...(classification
        ? [{ heading: "Classification", table: classification.rules }]
        : []),
    ],
    papers: [
      "Gervini and Gasser (2004). Self-modelling warping functions. Journal of the Royal Statistical Society B 66, 959.",
    ],
  };
}
