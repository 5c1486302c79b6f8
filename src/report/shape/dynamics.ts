/** The report of an offset-normal model. */
import type { ShapeDynamics } from "../../methods/shape/dynamics/types.js";
import type { Report, Section } from "../report.js";
import { gridFigures, pathFigures } from "./figures.js";

export const PAPERS = [
  "Fontanella, L., Ippoliti, L. and Kume, A. (2019). The offset normal shape distribution for dynamic shape analysis. Journal of Computational and Graphical Statistics 28, 374-385.",
];

export function shapeDynamicsReport(result: ShapeDynamics): Report {
  const {
    labels,
    fitted,
    groups,
    tests,
    trend,
    spatial,
    temporal,
    likelihood,
    logLik,
    aic,
  } = result;
  const path = fitted.map(({ points }) => points);
  const forecasts = result.subjects.flatMap(({ id, forecasts }) =>
    forecasts.map(({ t, rmse }) => ({ id, t, rmse })),
  );
  const sections: Section[] = [
    {
      heading: "Mean shape",
      figures: [
        ...pathFigures(
          "Bookstein coordinates from the first time (open) to the last.",
          path,
          labels,
        ),
        ...(trend === 0
          ? []
          : gridFigures(
              "From the first fitted shape to the last.",
              path[0],
              path.at(-1)!,
              labels,
            )),
        ...(groups ?? [])
          .slice(1, 5)
          .flatMap(({ id, fitted: own }) =>
            gridFigures(
              `From group ${groups![0].id} to group ${id}, at the last time.`,
              groups![0].fitted.at(-1)!.points,
              own.at(-1)!.points,
              labels,
            ),
          ),
      ],
      table: [
        { logLik, aic, ar: result.ar.map((x) => x.toFixed(3)).join(", ") },
      ],
    },
  ];
  if (tests.length > 0)
    sections.push({ heading: "Likelihood ratio tests", table: tests });
  if (forecasts.some(({ rmse }) => rmse !== null))
    sections.push({ heading: "Forecast errors", table: forecasts });
  return {
    title: "Shape dynamics",
    result,
    settings: {
      baseline: result.baseline.join(", "),
      trend,
      spatial,
      temporal,
      likelihood,
    },
    sections,
    papers: PAPERS,
  };
}
