/** Reports of registration by likelihood and of functional PCA. */
import type {
  FunctionalComponents,
  FunctionalPca,
  LikelihoodRegistration,
} from "../../methods/register/likelihood/types.js";
import { registrationSections } from "../registration.js";
import { COLOURS, type Report, type Section } from "../report.js";
import { line, scoreColumns } from "./common.js";
import { traceFigure } from "../trace.js";

const papers = [
  "Wrobel, Zipunnikov, Schrack and Goldsmith (2019). Registration for exponential family functional data. Biometrics 75, 48.",
];

function componentsSection({
  grid,
  display,
  eigenvalues,
}: FunctionalComponents): Section {
  const figures = eigenvalues.map((eigenvalue, k) => ({
    caption: `Component ${k + 1} (eigenvalue ${eigenvalue.toPrecision(3)}): the mean in grey, plus (blue) and minus (orange) one standard deviation.`,
    plot: {
      x: { label: "time" },
      y: { label: "mean value", grid: true },
      marks: [
        line(grid, display.mean, COLOURS.muted),
        line(grid, display.plus[k], COLOURS.main),
        line(grid, display.minus[k], COLOURS.contrast),
      ],
    },
  }));
  return {
    heading: "Components",
    text: "Eigenvalues and scores depend on the grid, which has 100 points.",
    figures,
  };
}

export function likelihoodReport(result: LikelihoodRegistration): Report {
  const { family, fpca, subjects, trace } = result;
  return {
    title: "Registration by likelihood",
    result,
    settings: {
      family,
      components: fpca?.eigenvalues.length ?? 0,
      warpBasis: subjects[0].beta.length,
    },
    sections: [
      ...registrationSections(result),
      ...(fpca ? [componentsSection(fpca)] : []),
      {
        heading: "Fit",
        figures: [traceFigure("negative log-likelihood", trace)],
        table: subjects.map(({ id, status, negLogLik }, i) => ({
          id,
          status,
          negLogLik,
          ...scoreColumns(fpca && fpca.scores[i]),
        })),
      },
    ],
    papers,
  };
}

export function functionalPcaReport(result: FunctionalPca): Report {
  const table = result.ids.map((id, i) => ({
    id,
    ...scoreColumns(result.scores[i]),
  }));
  return {
    title: "Functional principal components",
    result,
    settings: { family: result.family },
    sections: [
      componentsSection(result),
      {
        heading: "Fit",
        figures: [traceFigure("bound", result.boundTrace)],
        table,
      },
    ],
    papers,
  };
}
