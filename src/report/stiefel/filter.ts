import type { FilteredFrames } from "../../methods/stiefel/state-space/filter.js";
import { diagnosticsSection } from "../diagnostics.js";
import { type Report, thin } from "../report.js";
import { PAPERS, pathFigure } from "./common.js";

export function filteredFramesReport(result: FilteredFrames): Report {
  const { model, independent, concentration, start, level, pluggedIn, series } =
    result;
  const sections = thin(series, 4).map(({ id, steps, smoothed }) => ({
    heading: `Series ${id}`,
    figures: concentration.flatMap((_, j) => {
      const rows = start
        .slice(0, 8)
        .map((_, i) => ({ i, name: `row ${i + 1}` }));
      const modes = steps.flatMap(({ mode }, t) =>
        rows.map(({ i, name }) => ({ t: t + 1, name, mean: mode[i][j] })),
      );
      const bands = smoothed?.flatMap(({ mean, low, high }, t) =>
        rows.map(({ i, name }) => ({
          t: t + 1,
          name,
          mean: mean[i][j],
          low: low[i][j],
          high: high[i][j],
        })),
      );
      return [
        pathFigure(
          `Column ${j + 1}: the filter's modes.`,
          "time",
          "entry",
          modes,
        ),
        ...(bands
          ? [
              pathFigure(
                `Column ${j + 1}: smoothed, with ${100 * level}% bands.`,
                "time",
                "entry",
                bands,
              ),
            ]
          : []),
      ];
    }),
  }));
  const parameters = series.flatMap((each) => each.parameters ?? []);
  return {
    title: "A drifting frame",
    result,
    settings: {
      model,
      independent,
      concentration: concentration.join(", "),
      pluggedIn,
    },
    sections:
      parameters.length > 0
        ? [...sections, diagnosticsSection(parameters)]
        : sections,
    papers: [PAPERS.filter],
  };
}
