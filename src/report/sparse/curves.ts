import * as Plot from "@observablehq/plot";
import { Basis } from "../../methods/sparse/curves/basis.js";
import type {
  PredictedCurve,
  SparseCurveFit,
  SparseCurvePrediction,
} from "../../methods/sparse/curves/types.js";
import { evenGrid } from "../../numerics/interpolation.js";
import {
  COLOURS,
  type Figure,
  type Report,
  type Section,
  thin,
} from "../report.js";

const PAPER =
  "Nie, Yang, Wang and Cao (2022). Recovering the underlying trajectory from sparse and irregular longitudinal data. Canadian Journal of Statistics 50, 122-141.";

const AXES = { x: { label: "time" }, y: { label: "value" } };

function componentFigure({ model }: SparseCurvePrediction): Figure {
  const grid = evenGrid(...model.basis.domain, 101);
  const points = new Basis(model.basis)
    .curves(model.coefficients, grid)
    .flatMap((psi, m) =>
      psi.map((y, k) => ({ x: grid[k], y, name: `component ${m + 1}` })),
    );
  return {
    caption:
      "The orthonormal components. The data are not centred, so the first carries most of the mean.",
    plot: {
      ...AXES,
      color: { legend: true },
      marks: [
        Plot.ruleY([0], { stroke: COLOURS.muted }),
        Plot.line(points, { x: "x", y: "y", stroke: "name" }),
      ],
    },
  };
}

function meanFigure({
  subjects,
  at: times,
  mean,
}: SparseCurvePrediction): Figure {
  const points = thin(subjects, 80).flatMap(({ id, fitted }) =>
    fitted.map((y, k) => ({ id, x: times[k], y })),
  );
  return {
    caption: "Fitted curves of up to 80 subjects, and the average of all.",
    plot: {
      ...AXES,
      marks: [
        Plot.line(points, {
          x: "x",
          y: "y",
          z: "id",
          stroke: COLOURS.muted,
          strokeOpacity: 0.4,
          strokeWidth: 1,
        }),
        Plot.line(times, {
          x: times,
          y: mean,
          stroke: COLOURS.main,
          strokeWidth: 3,
        }),
      ],
    },
  };
}

function subjectFigure(
  subject: PredictedCurve,
  { at: x, level, band }: SparseCurvePrediction,
): Figure {
  const { id, t, value, fitted, low, high, bootstrapLow, bootstrapHigh } =
    subject;
  const dashed = bootstrapLow ? [bootstrapLow, bootstrapHigh] : [];
  return {
    caption: `Subject ${id}, with the ${+(100 * level).toFixed(1)}% ${band} band${bootstrapLow ? " and, dashed, the bootstrap band" : ""}.`,
    plot: {
      ...AXES,
      marks: [
        Plot.areaY(x, {
          x,
          y1: low,
          y2: high,
          fill: COLOURS.main,
          fillOpacity: 0.2,
        }),
        ...dashed.map((y) =>
          Plot.line(x, { x, y, stroke: COLOURS.main, strokeDasharray: "4 3" }),
        ),
        Plot.line(x, { x, y: fitted, stroke: COLOURS.main }),
        Plot.dot(t, { x: t, y: value, fill: COLOURS.contrast }),
      ],
    },
  };
}

function choiceSections({
  selection,
  crossValidation,
  folds,
  lastVisit,
}: SparseCurveFit): Section[] {
  const sections: Section[] = [
    { heading: "Number of components", table: selection },
  ];
  if (folds)
    sections.push({
      heading: "Penalties",
      text: `Cross-validation over ${folds} folds of subjects. The paper's criterion is the column error.`,
      table: crossValidation,
    });
  if (lastVisit)
    sections.push({
      heading: "Held-out last visits",
      text: `Mean squared errors for ${lastVisit.subjects} subjects. Carrying the visit before forward gives ${lastVisit.carriedForward.toPrecision(4)}.`,
      table: lastVisit.byComponents,
    });
  return sections;
}

export function sparseCurvesReport(
  result: SparseCurveFit | SparseCurvePrediction,
): Report {
  const { model, subjects, bootstrap, noiseVariance } = result;
  const byPoints = [...subjects].sort((a, b) => a.t.length - b.t.length);
  const shown = new Set([...thin(byPoints, 3), byPoints.at(-1)!]);
  return {
    title: "Sparse curves",
    result,
    settings: {
      basis: `${model.basis.size} (${model.basis.kind})`,
      domain: model.basis.domain.join(".."),
      components: model.priors.length,
      noiseVariance,
      bootstrap: bootstrap
        ? `${bootstrap.replicates} replicates, components ${bootstrap.refit ? "refitted" : "fixed"}`
        : "none",
    },
    sections: [
      {
        heading: "Components and mean",
        figures: [componentFigure(result), meanFigure(result)],
        table: model.priors.map(({ kind, centre, scale }, m) => ({
          component: m + 1,
          prior: kind,
          centre,
          scale,
        })),
      },
      {
        heading: "Trajectories",
        text: "From the subject with the fewest points to the one with the most.",
        figures: [...shown].map((subject) => subjectFigure(subject, result)),
      },
      ...("selection" in result ? choiceSections(result) : []),
    ],
    papers: [PAPER],
  };
}
